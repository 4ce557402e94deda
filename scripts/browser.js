// Chrome or Chromium for tests and benchmarks. Packages are imported on demand: this file loads before npm ci has run.
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { isRoot, root } from "./shell.js";
import { installPackages } from "./system-packages.js";

const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];

const OFFLINE_FLAGS = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** Even headless, Chromium renders pages for its own address bar, which takes over a second at every start. */
const WITHOUT_OWN_PAGES =
  "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI,InitialWebUI,WebUIReloadButton";

/**
 * The path of a Chrome or Chromium: `CHROME_PATH`, else one that is installed, else one that this call obtains.
 * @returns {Promise<string>}
 */
export async function findBrowser() {
  const chosen = process.env.CHROME_PATH;
  if (chosen) {
    if (!existsSync(chosen)) throw new Error(`CHROME_PATH names ${chosen}, which does not exist.`);
    return chosen;
  }
  return installedBrowser() ?? installFromDebian() ?? (await download());
}

/**
 * Starts a headless browser with WebGPU on. The caller closes it.
 * @param {import("puppeteer-core").LaunchOptions} [options] Their `args` are added to the default ones.
 * @returns {Promise<import("puppeteer-core").Browser>}
 */
export async function launchBrowser({ args = [], ...options } = {}) {
  const { launch } = await import("puppeteer-core");
  // Chromium's sandbox refuses to start as root; everyone else keeps its protection.
  const sandboxFlags = isRoot ? ["--no-sandbox"] : [];
  return launch({
    executablePath: await findBrowser(),
    args: ["--enable-unsafe-webgpu", WITHOUT_OWN_PAGES, ...OFFLINE_FLAGS, ...sandboxFlags, ...args],
    ...options,
  });
}

function installedBrowser() {
  const suffix = process.platform === "win32" ? ".exe" : "";
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command + suffix)));
  return [...onPath, ...usualPlaces()].find((path) => existsSync(path));
}

function usualPlaces() {
  if (process.platform === "darwin") {
    return ["/Applications", join(homedir(), "Applications")].flatMap((folder) =>
      ["Google Chrome", "Chromium"].map((name) => join(folder, `${name}.app`, "Contents", "MacOS", name)),
    );
  }
  if (process.platform === "win32") {
    const folders = ["PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"].map((name) => process.env[name]);
    return folders
      .filter(Boolean)
      .flatMap((folder) =>
        ["Google\\Chrome", "Chromium"].map((name) => join(folder, name, "Application", "chrome.exe")),
      );
  }
  return ["/usr/bin/chromium", "/opt/google/chrome/chrome", "/snap/bin/chromium"];
}

function installFromDebian() {
  // Not on derivatives: Ubuntu's package only points to a snap.
  const isDebian = existsSync("/etc/os-release") && /^ID=debian$/m.test(readFileSync("/etc/os-release", "utf8"));
  return isDebian && installPackages(["chromium"]) ? installedBrowser() : undefined;
}

/** The Chrome for Testing that puppeteer-core was released with, kept in .cache/. */
async function download() {
  const { Browser, computeExecutablePath, install } = await import("@puppeteer/browsers");
  const { PUPPETEER_REVISIONS } = await import("puppeteer-core");
  const build = { browser: Browser.CHROME, buildId: PUPPETEER_REVISIONS.chrome, cacheDir: join(root, ".cache") };
  const path = computeExecutablePath(build);
  if (existsSync(path)) return path;
  console.error(`No Chrome or Chromium found. Downloading Chrome ${build.buildId} into .cache/.`);
  try {
    return (await install(build)).executablePath;
  } catch (cause) {
    throw new Error("Could not download Chrome. Install Chrome or Chromium, or set CHROME_PATH to one.", { cause });
  }
}

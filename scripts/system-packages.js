// Debian packages that the tests need.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { isRoot, TO_STDERR } from "./shell.js";

const usesApt = existsSync("/etc/debian_version");

/** Installs what is missing where it can, and else says what to install. The tests that need it then fail. */
export function requirePackages(packages, need) {
  if (!usesApt) {
    console.error(`${need}. If they fail, install this system's counterparts of Debian's ${packages.join(" ")}.`);
    return;
  }
  const missing = packages.filter((name) => !isInstalled(name));
  if (missing.length === 0 || installPackages(missing)) return;
  console.error(`${need}, and will fail until you run:\n\n    sudo apt-get install ${missing.join(" ")}\n`);
}

/** Whether it worked. It takes root, on Debian or a derivative. */
export function installPackages(packages) {
  if (!usesApt || !isRoot) return false;
  console.error(`Installing ${packages.join(" ")} with apt-get.`);
  const options = { ...TO_STDERR, env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } };
  // One unreachable source fails the update, yet the others may hold the packages.
  spawnSync("apt-get", ["update", "-qq"], options);
  return spawnSync("apt-get", ["install", "-y", "-qq", "--no-install-recommends", ...packages], options).status === 0;
}

function isInstalled(name) {
  const { stdout } = spawnSync("dpkg-query", ["--show", "--showformat=${Status}\n", name], { encoding: "utf8" });
  return /ok installed$/m.test(stdout);
}

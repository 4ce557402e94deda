// Takes a clone in any state to one that is installed and built.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { readJson, root, run, runNode, TO_STDERR } from "./shell.js";

/** @param {{ declarations: boolean }} options */
export function installAndBuild({ declarations }) {
  if (!isInstalled()) install();
  runNode(["scripts/build.js", ...(declarations ? [] : ["--no-declarations"])], TO_STDERR);
}

/** Whether node_modules matches the lock file. Optional packages depend on the platform and may be absent. */
function isInstalled() {
  return Object.entries(readJson("package-lock.json").packages).every(([folder, { version, optional }]) => {
    if (folder === "") return true;
    if (!existsSync(join(root, folder, "package.json"))) return optional;
    return readJson(folder, "package.json").version === version;
  });
}

function install() {
  console.error("Installing the dependencies with npm ci.");
  const args = [
    "ci",
    // NODE_ENV=production, and the flags of an enclosing npm command, reach this one through the environment.
    "--include=dev",
    "--dry-run=false",
    "--global=false",
    "--json=false",
    // No dependency needs its install script, and this package's own would build a second time.
    "--ignore-scripts",
    "--no-audit",
    "--no-fund",
  ];
  // On Windows npm is a batch file, which only a shell can start.
  if (process.platform === "win32") run(`npm ${args.join(" ")}`, [], { ...TO_STDERR, shell: true });
  else run("npm", args, TO_STDERR);
}

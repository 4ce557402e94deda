// What the other scripts share. It imports no package, because it runs before any is installed.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

export const isRoot = process.getuid?.() === 0;

/** Reads a JSON file of the repository. */
export function readJson(...path) {
  return JSON.parse(readFileSync(join(root, ...path), "utf8"));
}

/** Spawn options for a preparatory step: standard output stays free for the result of what follows. */
export const TO_STDERR = { stdio: ["ignore", 2, 2] };

/** Runs a program in the repository's root. If it fails, this process exits with its status. */
export function run(program, args, options = {}) {
  const { status, signal, error } = spawnSync(program, args, { cwd: root, stdio: "inherit", ...options });
  if (error) throw error;
  if (signal) console.error(`${program} was ended by ${signal}.`);
  if (status !== 0) process.exit(status ?? 1);
}

export function runNode(args, options) {
  run(process.execPath, args, options);
}

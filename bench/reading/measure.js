import { execSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CHILD = fileURLToPath(new URL("child.js", import.meta.url));

/**
 * The time and the growth of peak memory of a new process that uses an input.
 * @param write Writes the input into a folder, and gives its path.
 */
export async function measure(write) {
  const folder = mkdtempSync(join(tmpdir(), "porogpu-"));
  try {
    const words = [process.execPath, "--max-old-space-size=2048", CHILD, await write(folder)];
    // On Linux a process starts with its parent's peak memory, so a small shell stands between.
    return JSON.parse(execSync(`${words.map((word) => `"${word}"`).join(" ")} && exit`, { encoding: "utf8" }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The entries whose names hold one of the words on the command line, or all. */
export function chosen(inputs) {
  const words = process.argv.slice(2);
  return Object.entries(inputs).filter(([name]) => words.length === 0 || words.some((word) => name.includes(word)));
}

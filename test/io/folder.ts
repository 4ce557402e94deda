// A new folder for each test, and what a results folder holds after some steps.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach } from "vitest";
import { makeStep, SQUARE } from "./steps.js";

export let root: string;

/** Each file calls it, since files share this module and hooks at its top would serve only the first. */
export function useNewFolders(): void {
  beforeEach(() => {
    root = mkdtempSync(join(tmpdir(), "porogpu-"));
  });
  afterEach(() => rmSync(root, { recursive: true }));
}

export const step = (index: number) => makeStep(SQUARE, index, { a: { displacement: [index, 2], pressure: 3 } });
export const text = (...path: string[]) => readFileSync(join(root, ...path), "utf8");
export const table = (steps: number) =>
  ["time,a.ux,a.uy,a.p\n", "0,0,2,3\n", "0.1,1,2,3\n", "0.2,2,2,3\n"].slice(0, steps + 1).join("");

export function collection(stem: string, steps: number): string {
  const entry = (i: number) => `  <DataSet timestep="${i / 10}" part="0" file="${stem}_000${i}.vtu"/>\n`;
  const entries = Array.from({ length: steps }, (_, i) => entry(i)).join("");
  return `<?xml version="1.0"?>\n<VTKFile type="Collection" version="1.0">\n<Collection>\n${entries}</Collection>\n</VTKFile>\n`;
}

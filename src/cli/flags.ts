// What several commands share.
import { createRequire } from "node:module";
import { InvalidArgumentError, Option } from "commander";

export const { version } = createRequire(import.meta.url)("porogpu/package.json") as { version: string };

export const backendOption = (): Option =>
  new Option("--backend <name>", "auto takes a hardware GPU, else the CPU; gpu takes a software adapter too")
    .choices(["auto", "gpu", "cpu"])
    .default("auto");

export const precisionOption = (): Option =>
  new Option("--precision <mode>", "mixed corrects an f64 state in f32; f64 is the CPU's reference mode")
    .choices(["mixed", "f64"])
    .default("mixed");

export const rowsOption = (): Option =>
  new Option("--rows <file>", "a CSV file instead, with keys as headings and a line for each run")
    .argParser(parsePath)
    .conflicts(["vary", "samples", "seed"]);

export function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number, 1 or more.");
  return Number(text);
}

/** `--out --json` and `--out "$UNSET"` are slips, not paths. */
export function parsePath(text: string): string {
  if (text === "" || text.startsWith("--")) throw new InvalidArgumentError("It must be a path.");
  return text;
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function parseIndex(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number, 0 or more.");
  return Number(text);
}

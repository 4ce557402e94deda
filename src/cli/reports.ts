// What the commands print on standard output.
import type { Result, Sample, SchemeSummary } from "../run/results.js";
import { formatCount, formatDuration, formatNumber, formatTable } from "./text.js";

const AXES = ["x", "y", "z"];

export function formatJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** @param folder Where the files went, if any were written. */
export function formatResult(result: Omit<Result, "final">, folder?: string): string {
  const { total, setup } = result.seconds;
  const facts = [
    ["backend", `${result.backend} (${result.adapter})`],
    ["unknowns", formatCount(result.unknowns)],
    ["scheme", describeScheme(result.scheme)],
    ["took", `${formatDuration(total)}, of which set-up ${formatDuration(setup)}`],
    ["final time", formatNumber(result.time)],
    ...(folder === undefined ? [] : [["files", folder]]),
  ];
  return formatTable(facts, "left") + formatProbes(result.probes);
}

function describeScheme({ name, order, iterations, omega, relaxation }: SchemeSummary): string {
  const parts = [name, `order ${order}`];
  if (iterations !== null) parts.push(`${iterations} ${iterations === 1 ? "sweep" : "sweeps"} a step`);
  if (omega !== null) parts.push(`omega ${formatNumber(omega)}`);
  if (relaxation !== undefined) parts.push(`${relaxation} relaxation`);
  return parts.join(", ");
}

function formatProbes(probes: Record<string, Sample>): string {
  const entries = Object.entries(probes);
  if (entries.length === 0) return "";
  const header = ["probe", ...entries[0][1].displacement.map((_, axis) => `u${AXES[axis]}`), "pressure"];
  const rows = entries.map(([name, { displacement, pressure }]) => [
    name,
    ...[...displacement, pressure].map(formatNumber),
  ]);
  return `\n${formatTable([header, ...rows], "right")}`;
}

// What the commands print on standard output.
import type { Balance, Result, Sample, SchemeSummary } from "../run/results.js";
import { formatCount, formatDuration, formatNumber } from "../io/numbers.js";
import { formatTable } from "./text.js";

const AXES = ["x", "y", "z"];

export function formatJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** @param folder Where the files went, if any were written. */
export function formatReport(result: Omit<Result, "final"> & { balance?: Balance }, folder?: string): string {
  const { total, setup } = result.seconds;
  const facts = [
    ["backend", `${result.backend} (${result.adapter})`],
    ["unknowns", formatCount(result.unknowns)],
    ...describeStages(result),
    ["took", `${formatDuration(total)}, of which set-up ${formatDuration(setup)}`],
    ["final time", formatNumber(result.time)],
    ...(folder === undefined ? [] : [["files", folder]]),
  ];
  const balance = result.balance ? formatBalance(result.balance, result.time) : "";
  return formatTable(facts, "left") + formatProbes(result.probes) + balance;
}

function describeStages({ scheme, stages }: Pick<Result, "scheme" | "stages">): string[][] {
  if (stages.length === 0) return [["scheme", scheme.name]];
  return stages.flatMap(({ end, scheme }, k) => [
    [k === 0 ? "scheme" : "", (stages.length > 1 ? `to t = ${formatNumber(end)}: ` : "") + describeScheme(scheme)],
    ...(scheme.reason === undefined ? [] : [["", `(${scheme.reason})`]]),
  ]);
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

/** At t = 0 no fluid has moved yet, so the rates stand in for the volumes. */
function formatBalance({ boundaries, fluid }: Balance, time: number): string {
  const entries = Object.entries(boundaries);
  const header = [
    "boundary",
    ...entries[0][1].reaction.map((_, axis) => `reaction ${AXES[axis]}`),
    "outflow",
    "drained",
  ];
  const rows = entries.map(([name, { reaction, outflow, drained }]) => [
    name,
    ...[...reaction, outflow, drained].map(formatNumber),
  ]);
  const terms =
    time > 0 ? (["injected", "drained", "stored", "imbalance"] as const) : (["injection", "outflow"] as const);
  const totals = terms.map((term) => `${term} ${formatNumber(fluid[term])}`);
  return `\n${formatTable([header, ...rows], "right")}\nfluid: ${totals.join(", ")}\n`;
}

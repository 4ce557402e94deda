// `porogpu/sweep`: one case, solved for many values.
export { applyRow } from "./apply-row.js";
export { type Design, type Row, rowsOf, type Value } from "./design.js";
export type { Range } from "./ranges.js";
export { type Outcome, sweep, type SweepOptions, type SweepRun } from "./sweep.js";

// Examples 1 and 2 of F. Ballarin, S. Lee and S.-Y. Yi, "Projection-based reduced order modeling of an iterative scheme
// for linear thermo-poroelasticity". Run it after `npm run build`.
import { simulate } from "porogpu";
import { reduce } from "porogpu/reduced";
import * as paper from "./support/reduced-problems.js";
import { over, short, table } from "./support/tables.js";

const { distances, errorsOf, example1, example2, fieldsOf, FIXED_STRESS, MONOLITHIC, stoppingAt } = paper;
const F64 = { precision: "f64", onNotice() {} };
const list = (values) => values.map(short).join(" ");
const apart = (found, expected) => list(distances(expected.mesh, fieldsOf(found), fieldsOf(expected)));

console.log("1A: the full model's errors of u, p and θ at t = 0.1");
for (const cells of [4, 8, 16]) {
  const grid = { cells, steps: 2.5 * cells ** 2, end: 0.1 };
  const { final } = await simulate(example1(grid), F64);
  const { work } = await simulate(example1({ ...grid, scheme: stoppingAt(1e-10, final) }), F64);
  const [{ L2, H1 }, sweeps] = [errorsOf(final), work.flowSolves / 2 / grid.steps];
  console.log(`  h = 1/${cells}: L² ${list(L2())}, H¹ ${list(H1())}, ${sweeps.toFixed(1)} fixed-stress sweeps a step`);
}

let full;
const grid = { cells: 16, end: 1, steps: 1000, scheme: FIXED_STRESS };
const training = { projection: "L2", ...F64 };
const model = await reduce(example1(grid), { modes: 10, onStep: (step) => (full = step), ...training });
console.log(`\n1B: the full model's L² errors at t = 1 are ${list(errorsOf(full).L2())}. Eigenvalues over the first:`);
for (const [field, [first, ...rest]] of Object.entries(model.singularValues))
  console.log(`  ${field}: ${list(rest.slice(0, 6).map((value) => (value / first) ** 2))}`);
const schemes = [MONOLITHIC, FIXED_STRESS].map((scheme) => [scheme.name, scheme]);
await table("1B: relative H¹ errors against the full model", over("r", [1, 3, 5, 10]), schemes, async (modes, scheme) =>
  apart((await model.run({}, { modes, scheme })).final, full),
);

const early = await reduce(example1({ ...grid, end: 0.1, steps: 100 }), { modes: 7, ...training });
const columns = [
  ["1C: trained to t = 0.1", [early, 1000]],
  ["1D: Δt = 0.01", [model, 100]],
];
await table("L² errors at t = 1", over("r", [5, 7]), columns, async (modes, [own, steps]) =>
  list(errorsOf((await own.run({}, { modes, time: { end: 1, steps } })).final).L2()),
);

const range = (from, to) => ({ from, to, count: 5 });
const design = { grid: { "parameters.w1": range(-3, 0), "parameters.w2": range(-1, 1) } };
const parametric = await reduce(example2(20), { design, modes: 60, checks: 1, ...F64 });
const points = [
  [-2.5, 2 / 3],
  [-0.5, -2 / 3],
  [-4, -2],
].map(([w1, w2]) => [`ω = (${w1}, ${w2.toFixed(2)})`, { "parameters.w1": w1, "parameters.w2": w2 }]);
await table(
  "2, with h = 1/20: H¹ errors against the full model",
  over("r", [10, 30, 60]),
  points,
  async (modes, values) => list(Object.values(await parametric.compare(values, { modes }, { precision: "f64" }))),
);

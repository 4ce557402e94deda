// M. Corti, P. F. Antonietti, L. Dede', A. M. Quarteroni, "Numerical modelling of the brain poromechanics by high-order
// discontinuous Galerkin methods". With --fine the cube is also cut into 6 · 8³ cells, which takes 8 CPU minutes and 4 GB.
import { cube, polygons, PRINTED_PRESSURE_ERRORS, scalarModel, waveSpeed } from "./support/polydg-problems.js";
import { over, short, table } from "./support/tables.js";

const exact = [0.07043744, 1.23134251, -1.60080607];
await table("Newmark-θ on a scalar model", over("steps", [10, 20, 40, 80]), [["error at t = 1"]], async (steps) => {
  const found = await scalarModel({ beta: 0.25, gamma: 0.5, theta: 0.5 }, 1 / steps, steps);
  return short(Math.max(...exact.map((value, k) => Math.abs(found[k] - value))));
});

const rows = [];
for (const [key, printed] of Object.entries(PRINTED_PRESSURE_ERRORS)) {
  const [q, p] = key.split(",").map(Number);
  let before;
  // The highest degrees do not fit on the finest mesh.
  for (const [level, m] of (process.argv.includes("--fine") && q < 3 ? [2, 4, 8] : [2, 4]).entries()) {
    const { strain, jumps, pressure } = await cube(m, [q, p], 10);
    const errors = [strain + jumps, pressure];
    const [u, pressures] = errors.map(
      (error, k) => short(error) + (before ? ` (${Math.log2(before[k] / error).toFixed(2)})` : ""),
    );
    rows.push({ q, p, m, "u, DG norm (order)": u, "p (order)": pressures, "p, printed": short(printed[level]) });
    before = errors;
  }
}
console.log("\nTest 1: four networks in a cube of 6 m³ tetrahedra");
console.table(rows);

const byDegree = {};
for (const degree of [1, 2, 3, 4, 5]) {
  const { strain, jumps, pressure } = await polygons(degree, { cells: 24, steps: 10 });
  byDegree[`degree ${degree}`] = { "u, DG norm": short(strain + jumps), p: short(pressure) };
}
console.log("\nTest 2: two networks on 51 agglomerated polygons");
console.table(byDegree);

await table(
  "A pulse along a bar of 40 polygons",
  over("steps", [150, 300, 600]),
  [["m/s (closed form)"]],
  async (steps) => {
    const { found, exact } = await waveSpeed({ polytopes: 40, displacementDegree: 3 }, steps);
    return `${found.toFixed(1)} (${exact.toFixed(1)})`;
  },
);

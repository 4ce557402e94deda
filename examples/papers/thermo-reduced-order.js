// Example 1 of F. Ballarin, S. Lee and S.-Y. Yi, "Projection-based reduced order modeling of an iterative scheme for
// linear thermo-poroelasticity", on a coarser grid than its 1B. Run it after `npm run build`.
import { reduce } from "porogpu/reduced";
import { example1, FIXED_STRESS, MONOLITHIC } from "./support/reduced-problems.js";

for (const scheme of [MONOLITHIC, FIXED_STRESS]) {
  console.log(`${scheme.name}, h = 1/8, Δt = 0.01: the relative H¹ error against the full model`);
  for (const modes of [5, 7, 10]) {
    const model = await reduce(example1({ cells: 8, end: 1, steps: 100, scheme }), { modes, precision: "f64" });
    const errors = Object.entries(await model.compare()).map(([name, error]) => `${name} ${error.toExponential(1)}`);
    console.log(`  r = ${modes}: ${errors.join(", ")}`);
  }
}

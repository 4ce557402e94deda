// The experiment of J. Wiedemann, "Higher-order exponential integrators for constrained semi-linear parabolic
// problems", and one whose constraint moves. Run it after `npm run build`.
import { difference, dynamicBoundary, energyNorm, exponential, THREE } from "./support/exponential-problems.js";
import { over, short, table } from "./support/tables.js";

const orders = over("order", [1, 2, 3, 4]);
const square = dynamicBoundary();
const reference = await exponential(square, 4, 0.7, 640);
console.log(`Section 4: ‖u(T)‖_A = ${energyNorm(square, reference).toFixed(7)}`);
await table("Its error in that norm", orders, over("N", [10, 20, 40, 80, 160]), async (order, steps) =>
  short(energyNorm(square, difference(await exponential(square, order, 0.7, steps), reference))),
);

const exact = await exponential(THREE, 4, 1, 2560);
await table(
  "Three unknowns whose sum is sin t: the error at T = 1",
  orders,
  over("N", [20, 40, 80]),
  async (order, steps) => short(Math.hypot(...difference(await exponential(THREE, order, 1, steps), exact))),
);

// The experiments of R. Altmann, A. Mujahid and B. Unger, "Higher-order iterative decoupling for poroelasticity",
// arXiv:2311.14400. Run it after `npm run build`; it takes a minute or two.
import { coupled, published, square, toy } from "./support/higher-order-problems.js";
import { over, short, table } from "./support/tables.js";
import { brain, difference } from "./support/three-networks.js";

const ORDERS = [1, 2, 3, 4, 5];
const onSquare = square();

const variants = (order) => [
  [`BDF-${order}, coupled`, coupled(order)],
  [`BDF-${order}, split`, { ...coupled(order), name: "fixed-stress" }],
  [`BDF-${order}, own start`, { name: "fixed-stress", order }],
];
await table(
  "4.1: the largest L² error of p up to T = 10",
  ORDERS.flatMap(variants),
  over("N", [20, 40, 80]),
  async (scheme, steps) => short((await onSquare(scheme, { end: 10, steps })).error),
);

const powers = [1, 2].flatMap((order) =>
  [0, 1, 1.5, 2].map((more) => [`BDF-${order}, TOL = τ^${order + more}`, [order, order + more]]),
);
await table(
  "4.2: that error up to T = 1, and the sweeps per step",
  powers,
  over("N", [16, 64, 256]),
  async ([order, power], steps) => {
    const { error, sweeps } = await onSquare(published(order, 1 / steps, power), { end: 1, steps });
    return `${short(error)} (${sweeps.toFixed(2)})`;
  },
);

const settings = ORDERS.flatMap((order) => [0.5, 0.1].map((gamma) => [`BDF-${order}, γ = ${gamma}`, [order, gamma]]));
await table(
  "4.3: the toy's error at t = 1, and the sweeps per step",
  settings,
  over("N", [8, 16, 32, 64]),
  async ([order, gamma], steps) => {
    const { error, sweeps } = await toy(published(order, 1 / steps), steps, { gamma });
    return `${short(error)} (${sweeps.toFixed(2)})`;
  },
);

const reference = await brain({ name: "implicit" }, 512);
await table(
  "4.4: the error of the brain's pressures at t = 1 under BDF-2, and the elastic solves per step",
  ["fixed-stress", "implicit"].map((name) => [name, name]),
  over("N", [16, 32, 64]),
  async (name, steps) => {
    const result = await brain({ name }, steps);
    return `${short(difference(result, reference))} (${(result.work.elasticSolves / steps).toFixed(1)})`;
  },
);

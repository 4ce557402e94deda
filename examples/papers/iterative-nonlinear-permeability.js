// The experiment of R. Altmann and M. Deiml, "Iterative time integration for poroelasticity with nonlinear
// permeability", PAMM 24(4), on 16 × 16 squares. Run it after `npm run build`.
import { picard, sandstone, sandstoneError, sweeps } from "./support/permeability-problems.js";
import { over, short, table } from "./support/tables.js";

const SCHEMES = [
  ["(3) implicit Euler", picard(1)],
  ...[1, 4, 7].map((K) => [`(4) K = ${K}`, sweeps(1, K)]),
  ["(5) implicit BDF-2", picard(2)],
  ...[1, 2, 4, 7].map((K) => [`(6) K = ${K}`, sweeps(2, K)]),
];

await table(
  "The error of p at T = 1, and the elastic solves per step",
  SCHEMES,
  over("N", [16, 32, 64, 128]),
  async (scheme, steps) => {
    const { work, notices } = await sandstone(scheme, steps);
    const sealed = notices.some((notice) => notice.includes("floor")) ? ", at the floor" : "";
    return `${short(await sandstoneError(scheme, steps))} (${(work.elasticSolves / steps).toFixed(1)})${sealed}`;
  },
);

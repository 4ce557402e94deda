// The experiment of J. J. Lee, "Unconditionally stable second order convergent partitioned methods for
// multiple-network poroelasticity", arXiv:1901.06078, and the orders in time. Run it after `npm run build`.
import { distance, REFERENCE, SCHEMES, square } from "./support/partitioned-problems.js";
import { over, short, table } from "./support/tables.js";

await table(
  "Flow first: the errors in u (H¹), the total pressure (L²) and p₁ (H¹)",
  over("M", [4, 8, 16]),
  over("k", [1, 2, 3]),
  async (cells, k) => (await square(SCHEMES.flowFirst, { cells, k })).errors().map(short).join(" "),
);

for (const poisson of [0.3, 0.499, 0.49999]) {
  const run = (scheme, steps) => square(scheme, { cells: 4, steps, poisson, exchange: 1, isRitz: true });
  const reference = await run(REFERENCE, 64);
  await table(
    `ν = ${poisson}: the pressures' error in time`,
    Object.entries(SCHEMES),
    over("N", [32, 64, 128]),
    async (scheme, steps) => short(distance(await run(scheme, steps), reference)),
  );
}

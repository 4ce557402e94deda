// The experiments of E. Eliseussen, M. E. Rognes and T. B. Thompson, "A posteriori error estimation and adaptivity for
// multiple-network poroelasticity", and four of our own. Run it after `npm run build`, with the names of some parts or none.
import { cellCountOf, corner, lShape, measure, smooth, suddenLoad, waves } from "./support/adaptivity-problems.js";
import { PESSIMISTIC, USUAL } from "./support/efficiency-cases.js";
import { acrossJump, errorOf, LAYOUTS, trueEnergy } from "./support/material-jumps.js";
import { short } from "./support/tables.js";

async function print(title, rows, columnsOf) {
  const lines = {};
  for (const [label, ...row] of rows) lines[label] = await columnsOf(...row);
  console.log(`\n${title}`);
  console.table(lines);
}

const PARTS = {
  tables: () =>
    print(
      "Tables 1 and 2",
      [4, 8, 16, 32, 64].flatMap((N) => [2, 32].map((steps) => [`N = ${N}, τ = ${0.4 / steps}`, N, steps])),
      async (N, steps) => {
        const { errors, estimate } = await measure(smooth(N, { end: 0.4, steps }));
        const { uH1, uSlopes, pL2 } = errors.largest;
        const [u, slopes, p] = [uH1, uSlopes, pL2].map((square) => short(Math.sqrt(square)));
        const [η1, η2, η3, η4] = [estimate.flow, estimate.solid, estimate.solidRate, estimate.time].map(short);
        return {
          "u in H¹": u,
          "∇u": slopes,
          "p in L²": p,
          η1,
          η2,
          η3,
          η4,
          Ĩ: (estimate.total / errors.sums.plain).toFixed(2),
        };
      },
    ),

  parameters: () =>
    print(
      "6.2: efficiency indices at N = 8, τ = 0.1",
      [{}, { lambda: 100 }, { lambda: 1e4 }, { mu: 100 }, { mu: 1e4 }, { mobility: 1e-3 }].map((changes) => [
        JSON.stringify(changes),
        changes,
      ]),
      async (changes) => {
        const run = (weights) => {
          const { problem, ...exact } = smooth(8, { end: 0.4, steps: 4 }, { weights }, changes);
          return measure({ problem: { ...problem, formulation: "displacement" }, ...exact });
        };
        const [{ estimate, errors }, weighted] = [await run("none"), await run("material")];
        const [plain, energy] = Object.values(errors.sums).map((error) => (estimate.total / error).toPrecision(3));
        return { Ĩ: plain, I: energy, "with weights": (weighted.estimate.total / errors.relative).toPrecision(3) };
      },
    ),

  steps: () =>
    print(
      "7.1: Algorithm 1",
      [
        [8, 0],
        [16, 0],
        [16, 0.05],
        [32, 0.05],
      ].map(([N, shortest]) => [`N = ${N}, τ ≥ ${shortest}`, N, shortest]),
      async (N, shortest) => {
        const steps = { control: "balance", margin: 0, longest: 1, shortest };
        const { errors, estimate } = await measure(smooth(N, { end: 1, steps: 5 }, { steps }), { integrates: false });
        const [u, p] = [errors.largest.uH1, errors.largest.pL2].map((square) => short(Math.sqrt(square)));
        return {
          u,
          p,
          η4: short(estimate.time),
          times: errors.times
            .slice(1)
            .map((t) => +t.toPrecision(3))
            .join(" "),
        };
      },
    ),

  firstStep: () =>
    print(
      "7.2: a first step of 1/64, which Algorithm 1 rejects if the ratio reaches 1.3",
      [4, 8, 16, 32].map((N) => [`N = ${N}`, N]),
      async (N) => {
        const { estimate } = await measure(smooth(N, { end: 1 / 64, steps: 1 }), { integrates: false });
        const { time, space } = estimate;
        return { cells: 2 * N * N, time: short(time), space: short(space), ratio: (time / space).toFixed(2) };
      },
    ),

  mesh: () =>
    print(
      "7.2: Algorithm 2",
      [
        [64, 0.3, 5],
        [64, 0.7, 4],
        [64, 1, 3],
        [4, 0.3, 12],
      ].flatMap(([steps, fraction, last]) =>
        [...new Set([2, Math.ceil((2 + last) / 2), last])].map((rounds) => [
          `τ = 1/${steps}, γ = ${fraction}, round ${rounds}`,
          steps,
          fraction,
          rounds,
        ]),
      ),
      async (count, fraction, maxRounds) => {
        const adapt = { maxRounds, mesh: { fraction }, steps: { control: "balance", shortest: 1 / count / 16 } };
        const { errors, estimate, final } = await measure(smooth(4, { end: 1, steps: count }, adapt));
        return {
          cells: cellCountOf(final.mesh),
          steps: final.index,
          η: short(estimate.total),
          error: short(errors.sums.energy),
        };
      },
    ),

  efficiency: () =>
    print("The weighted estimate over the true error", Object.entries({ ...USUAL, ...PESSIMISTIC }), async (given) => {
      const line = {};
      for (const cells of [
        [6, 6],
        [18, 18],
        [4, 4, 4],
      ]) {
        const { estimate, errors } = await measure(waves({ cells, ...given }));
        line[cells.join("×")] =
          `${(estimate.total / errors.relative).toFixed(2)} at ${(100 * errors.relative).toPrecision(2)} %`;
      }
      return line;
    }),

  jumps: () =>
    print(
      "The estimate over the true error, across a jump of the mobility or the moduli",
      ["flow", "solid"].flatMap((field) =>
        Object.keys(LAYOUTS).flatMap((layout) =>
          (layout !== "checkerboard" ? [1e-4, 1e4] : field === "flow" ? [10, 100, 1e4] : [10]).map((contrast) => [
            `${field}, ${layout}, ${contrast}`,
            field,
            layout,
            contrast,
          ]),
        ),
      ),
      async (...given) => {
        const [exact, line] = [await trueEnergy(...given), {}];
        for (const n of [8, 32]) {
          const run = await acrossJump(...given, n);
          const error = errorOf(run, exact);
          line[`${n}×${n}`] = `${(run.estimate / error).toFixed(2)} at ${Number((100 * error).toPrecision(2))} %`;
        }
        return line;
      },
    ),

  tolerances: () =>
    print(
      "What a tolerance leads to",
      [
        ...[0.1, 0.05, 0.02].map((tolerance) => [`a corner, ${tolerance}`, corner(lShape(2), { tolerance })]),
        ...[0.2, 0.1, 0.05].map((tolerance) => [`a sudden load, ${tolerance}`, suddenLoad({ tolerance })]),
      ],
      async (given) => {
        const { adaptation, unknowns, final, estimate, errors } = await measure(given);
        const [rounds, steps] = [adaptation.rounds.length, final.index];
        return { rounds, unknowns, steps, estimate: short(estimate.total), error: short(errors.relative) };
      },
    ),

  async corner() {
    for (const [d, uniform, rounds] of [
      [2, [2, 4, 8, 16, 32, 64], [3, 5, 7, 9, 11]],
      [3, [2, 4, 8, 16], [2, 4, 5, 6]],
    ]) {
      const runs = [
        ...uniform.map((n) => [`uniform, h = 1/${n}`, n, {}]),
        ...rounds.map((maxRounds) => [`adapted, round ${maxRounds}`, 2, { mesh: true, maxRounds }]),
      ];
      await print(`A re-entrant ${d === 2 ? "corner" : "edge"}`, runs, async (n, adapt) => {
        const { unknowns, errors, estimate } = await measure(corner(lShape(n, d), adapt));
        return { unknowns, error: short(errors.joined), estimate: short(estimate.space) };
      });
    }
  },
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) await PARTS[name]();

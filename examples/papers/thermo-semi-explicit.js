// The experiments of R. Altmann, R. Maier and J. Schmeck, "Semi-explicit time discretization for linear
// thermo-poroelasticity". Run it after `npm run build`.
import { over, short, table } from "./support/tables.js";
import { geothermal, geothermalError, SCHEMES, toy } from "./support/thermo-problems.js";

const { implicit, halfDecoupled, fullyDecoupled, sigma, stabilised } = SCHEMES;
const omegaOf = async (scheme) => (await geothermal(scheme, 1)).scheme.omega.toFixed(3);
console.log(`6.2: ω_HD = ${await omegaOf(halfDecoupled)}, ω_FD = ${await omegaOf(fullyDecoupled)}`);

const L = { pressure: 0.025, temperature: 0.025 };
const iterations = { "(4.1)": "together", "(5.2)": "heat-first", "(5.3)": "flow-first" };
await table(
  "6.2: the geothermal problem's error at T = 1",
  [
    ["(2.6) implicit", implicit],
    ["(4.2) half decoupled", halfDecoupled],
    ["(5.4) fully decoupled", fullyDecoupled],
    ...[0.5, 0.77, 200].map((value) => [`(5.1) σ = ${value}`, sigma(value)]),
    ...Object.entries(iterations).flatMap(([number, split]) =>
      [5, 20].map((K) => [`${number} K = ${K}`, stabilised(split, K, L)]),
    ),
  ],
  over("N", [8, 16, 32, 64, 128, 256]),
  async (scheme, steps) => short(await geothermalError(scheme, steps)),
);

const conditions = [
  ["(4.2)", halfDecoupled, (alpha, capacity) => (18 * alpha ** 2) / Math.min(1.5, capacity - 0.5)],
  ["(5.4)", fullyDecoupled, (alpha, capacity) => (18 * alpha ** 2 + 0.5) / Math.min(2, capacity)],
];
for (const [number, scheme, omega] of conditions) {
  await table(
    `6.4: where ${number} is guaranteed to work on the toy, works anyway, and fails`,
    over("c̃₀", [1, 2, 3.5, 5.5]),
    over("α", [0.1, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5]),
    async (capacity, alpha) => {
      if ((await toy(scheme, { alpha, capacity })).error > 1e-2) return "fails";
      return omega(alpha, capacity) <= 1 ? "sure" : "works";
    },
  );
}

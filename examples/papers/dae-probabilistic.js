// The experiments of R. Altmann and A. Moradi, "Probabilistic time integration for semi-explicit PDAEs".
// Run it after `npm run build`. An argument sets the number of paths.
import { calibrate, ensemble } from "porogpu/parabolic";
import {
  distance,
  fitzHughNagumo,
  heatReference,
  noiseFree,
  scatter,
  SCHEMES,
} from "./support/probabilistic-problems.js";
import { over, short, table } from "./support/tables.js";

const paths = Number(process.argv[2] ?? 1000);

await table("1.1: FitzHugh–Nagumo's V(10)", over("σ", [0.1, 0.5, 1.5]), over("τ", [0.04]), async (sigma, tau) => {
  const { mean, spread } = (await ensemble({ ...fitzHughNagumo(tau), noise: { sigma }, paths })).final;
  return `${mean[0].toFixed(5)} ± ${spread[0].toFixed(5)}`;
});
await table("5: σ, calibrated on V", [["σ*"]], over("τ", [0.08, 0.04, 0.02]), async (_, tau) => {
  // The indicator needs an even number of steps.
  const steps = 2 * Math.floor(5 / tau);
  const problem = { ...fitzHughNagumo(tau), time: { end: steps * tau, steps }, paths, entries: [0] };
  return (await calibrate(problem)).sigma.toFixed(3);
});

const schemes = Object.keys(SCHEMES).map((name) => [name, name]);
const [steps, exact] = [over("N", [20, 40, 80]), await heatReference()];
await table("4.5: the heat equation's error without noise", schemes, steps, async (name, N) =>
  short(distance(await noiseFree(name, N), exact)),
);
await table("4.5: the paths' distance from that run, for σ = 4", schemes, steps, async (name, N) =>
  short(await scatter(name, N, paths, await noiseFree(name, N))),
);
await table("4.5: their error if the noise has order ½", schemes, steps, async (name, N) =>
  short(await scatter(name, N, Math.ceil(paths / 10) + 1, exact, 0.5)),
);

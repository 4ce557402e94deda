import type { SchemeSettings } from "../case/types.js";
import { InputError } from "../errors.js";
import { assign, update } from "../linalg/vectors.js";
import { bdf, diffusionWeight } from "./bdf.js";
import { measureCoupling, MEASUREMENT_MARGIN } from "./coupling.js";
import { GrowthWatch } from "./growth.js";
import { instabilityOf, relaxationFactors, sweepsFor } from "./relaxation.js";
import type { Reporter, Scheme, SchemeSummary } from "./scheme.js";
import type { Method } from "./stage.js";
import type { Workspace } from "./workspace.js";

const MOST_SWEEPS = 100_000;

/** The sweeps of Altmann and Deiml's (3.6): elasticity, flow, and a relaxation after all but the last. */
function relaxedSweeps(factors: readonly number[]): Method {
  return async ({ workspace, h }) => {
    const { backend, D, Dt } = workspace.working;
    const elastic = workspace.elastic.working();
    const flow = (await workspace.flowInverse({ C: 1, B: h })).working();
    const force = backend.vector(Dt.rows);
    const [q, rest] = [backend.vector(D.rows), backend.vector(D.rows)];

    return async ({ a, b, u, p, solve }) => {
      assign(backend, q, 1, p);
      for (let k = 0; k <= factors.length; k++) {
        // A u = a + Dᵀq
        Dt.apply(q, force);
        update(backend, force, 1, a);
        await solve("u", elastic, force, u);
        // (C + hB) p = b − D u
        D.apply(u, rest);
        update(backend, rest, 1, b, -1);
        await solve("p", flow, rest, p);
        // q = γ p + (1 − γ) q
        if (k < factors.length) update(backend, q, factors[k], p, 1 - factors[k]);
      }
    };
  };
}

const rounded = (omega: number): number => Number(omega.toPrecision(3));

/** The iterative scheme, and the semi-explicit one, which is its case K = 1. */
export async function iterative(
  workspace: Workspace,
  settings: SchemeSettings & { order: number },
  tau: number,
  reporter: Reporter,
): Promise<Scheme> {
  const { order, relaxation = "constant", extrapolate = true, startSteps } = settings;
  const name = settings.name === "semi-explicit" ? "semi-explicit" : "iterative";
  const bound = workspace.system.bounds?.omega ?? Infinity;
  const summary: SchemeSummary = { name, order, iterations: null, omega: null, relaxation };
  const measure = async (): Promise<number> =>
    (summary.measuredOmega ??= await measureCoupling(workspace, { C: 1, B: diffusionWeight(order, tau) }));

  let omega = settings.omega ?? bound;
  if (omega === "measured" || omega === Infinity) omega = Math.min(MEASUREMENT_MARGIN * (await measure()), bound);
  const predictorOrder = extrapolate ? order : 1;
  const K = name === "semi-explicit" ? 1 : (settings.iterations ?? sweepsFor(omega, order, relaxation));
  if (!(K <= MOST_SWEEPS)) {
    throw new InputError("scheme", `ω = ${rounded(omega)} would take ${K} sweeps a step; use the implicit scheme`);
  }
  const factors = relaxationFactors(K, omega, relaxation);
  Object.assign(summary, { iterations: K, omega });

  const instability = (strength: number): ReturnType<typeof instabilityOf> =>
    instabilityOf(factors, strength, predictorOrder);
  const advice = (strength: number): string =>
    `${name === "iterative" ? `K = ${K} (scheme.iterations)` : "the semi-explicit scheme's single sweep"} is too few for ` +
    `the coupling strength ω = ${rounded(strength)}. Use the iterative scheme with omega: ${rounded(strength * 1.005)} and ` +
    `iterations: ${sweepsFor(rounded(strength * 1.005), order, relaxation)}, or the implicit scheme.`;
  const isProven = bound < Infinity && !instability(bound);
  if (!isProven) {
    // A given ω is taken at its word for a warning, but not for the absence of one.
    const strength = instability(omega) && summary.measuredOmega === undefined ? omega : await measure();
    if (instability(strength)) reporter.notice(`Warning: the run may be unstable: ${advice(strength)}`);
  }

  const scheme = await bdf(workspace, { summary, tau, method: relaxedSweeps(factors), startSteps, extrapolate });
  if (isProven) return scheme;
  const watch = new GrowthWatch();
  return {
    ...scheme,
    async step(history, time) {
      const state = await scheme.step(history, time);
      const growth = watch.observe([state, ...history].map(({ p }) => p));
      if (growth && instability((growth === "alternating" ? MEASUREMENT_MARGIN : 1) * (await measure()))?.[growth]) {
        reporter.diverged(`The run diverged by t = ${time}: ${advice(Math.max(await measure(), omega))}`);
      }
      return state;
    },
  };
}

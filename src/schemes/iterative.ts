import type { SchemeSettings } from "../case/types.js";
import { InputError } from "../errors.js";
import { assign, update } from "../linalg/vectors.js";
import { tightenForSweeps } from "./accuracy.js";
import { bdf, diffusionWeight } from "./bdf.js";
import { measureCoupling, MEASUREMENT_MARGIN } from "./coupling.js";
import { GrowthWatch } from "./growth.js";
import { type Instability, instabilityOf, relaxationFactors, sweepsFor } from "./relaxation.js";
import type { Reporter, Scheme, SchemeSummary } from "./scheme.js";
import type { Method } from "./stage.js";
import type { Workspace } from "./workspace.js";

const MOST_SWEEPS = 100_000;

/** The sweeps of Altmann and Deiml's (3.6): elasticity, flow, and a relaxation after all but the last. */
function relaxedSweeps(factors: readonly number[], omega: number): Method {
  return async ({ workspace, h }) => {
    const { backend, D, Dt } = workspace.working;
    const elastic = workspace.elasticSolver;
    const flow = (await workspace.flowInverse({ C: 1, B: h })).on(backend);
    const force = backend.vector(Dt.rows);
    const [q, rest] = [backend.vector(D.rows), backend.vector(D.rows)];

    return async ({ a, b, u, p, solve, accuracy }) => {
      tightenForSweeps(accuracy, omega);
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

const roundedUp = (omega: number): number => Number((omega * 1.005).toPrecision(3));

/** The iterative scheme, and the semi-explicit one, which is its case K = 1. */
export async function iterative(
  workspace: Workspace,
  settings: SchemeSettings & { order: number },
  tau: number,
  reporter: Reporter,
): Promise<Scheme> {
  const { order, relaxation = "constant", extrapolate = true, startSteps } = settings;
  const name = settings.name === "semi-explicit" ? "semi-explicit" : "iterative";
  const { bounds, freePressure } = workspace.system;
  const flow = { C: 1, B: diffusionWeight(order, tau) };
  if (workspace.flowMatrices.diagonal(flow).some((entry, i) => entry === 0 && freePressure[i] > 0)) {
    throw new InputError("scheme", `"${name}" needs storage or permeability everywhere; use "implicit"`);
  }

  const summary: SchemeSummary = { name, order, iterations: null, omega: null, relaxation };
  const bound = bounds?.omega ?? Infinity;
  const safely = (measured: number): number => Math.min(MEASUREMENT_MARGIN * measured, bound);
  const measure = async (): Promise<number> => (summary.measuredOmega ??= await measureCoupling(workspace, flow));
  const asked = settings.omega ?? bound;
  const omega = asked === "measured" || asked === Infinity ? safely(await measure()) : asked;
  const K = name === "semi-explicit" ? 1 : (settings.iterations ?? sweepsFor(omega, order, relaxation));
  if (!(K <= MOST_SWEEPS)) {
    throw new InputError(
      "scheme",
      `ω = ${omega.toPrecision(3)} would take ${K} sweeps a step; use the implicit scheme`,
    );
  }
  Object.assign(summary, { iterations: K, omega });

  const factors = relaxationFactors(K, omega, relaxation);
  const instability = (strength: number): Instability | undefined =>
    instabilityOf(factors, strength, extrapolate ? order : 1);
  const advice = (strength: number): string =>
    `${name === "iterative" ? `K = ${K} (scheme.iterations)` : "the semi-explicit scheme's single sweep"} is too few for ` +
    `the coupling strength ω = ${Number(strength.toPrecision(3))}. Use the iterative scheme with omega: ` +
    `${roundedUp(strength)} and iterations: ${sweepsFor(roundedUp(strength), order, relaxation)}, or the implicit scheme.`;
  const isProven = bound < Infinity && !instability(bound);
  if (!isProven) {
    // A given ω is taken at its word for a warning, but not for the absence of one.
    const warn = (strength: number): void => reporter.notice(`Warning: the run may be unstable: ${advice(strength)}`);
    if (typeof settings.omega === "number" && instability(omega)) warn(omega);
    else if (instability(await measure())) warn(safely(await measure()));
  }

  const scheme = await bdf(workspace, { summary, tau, method: relaxedSweeps(factors, omega), startSteps, extrapolate });
  if (isProven) return scheme;
  let watch: GrowthWatch | undefined = new GrowthWatch();
  return {
    ...scheme,
    async step(history, time) {
      const state = await scheme.step(history, time);
      const growth = watch?.observe([state, ...history].map(({ p }) => p));
      if (!growth) return state;
      // A load can cause growth too. The scheme is to blame if the mode that grows is one that it amplifies.
      const strength = await measureCoupling(workspace, flow, growth.mode);
      if (instability(strength)?.[growth.kind]) {
        watch = undefined;
        reporter.diverged(`The run diverged by t = ${time}: ${advice(Math.max(safely(strength), omega))}`);
      }
      return state;
    },
  };
}

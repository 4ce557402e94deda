import type { SchemeSettings } from "../case/types.js";
import { InputError } from "../errors.js";
import { assign, update } from "../linalg/vectors.js";
import { bdf, diffusionWeight } from "./bdf.js";
import { measureCoupling, MEASUREMENT_MARGIN } from "./coupling.js";
import { GrowthWatch } from "./growth.js";
import { type Instability, instabilityOf, relaxationFactors, sweepsFor } from "./relaxation.js";
import { divergedBy, type Reporter, type Scheme, type SchemeSummary } from "./scheme.js";
import { schurComplement } from "./schur.js";
import type { Method } from "./stage.js";
import type { Workspace } from "./workspace.js";

/** Beyond these the coupled step is cheaper by far, and Chebyshev's polynomial is too steep for rounded arithmetic. */
const MOST_SWEEPS = { constant: 100_000, chebyshev: 500 };
/** A correction of this share of the pressure's change follows a jump in the data, or too long a step. */
const SURPRISE = 0.03;

/** The sweeps of Altmann and Deiml's (3.6): elasticity, flow, and a relaxation after all but the last. */
function relaxedSweeps(factors: readonly number[], omega: number): Method {
  return async ({ workspace, h, budget }) => {
    budget.allowForSweeps(omega);
    const { backend, D, Dt } = workspace.working;
    const elastic = workspace.elasticSolver;
    const flow = (await workspace.flowInverse({ C: 1, B: h })).on(backend);
    const force = backend.vector(Dt.rows);
    const [q, rest] = [backend.vector(D.rows), backend.vector(D.rows)];

    return async ({ a, b, u, p }) => {
      assign(backend, q, 1, p);
      for (let k = 0; k <= factors.length; k++) {
        // A u = a + Dᵀq
        Dt.apply(q, force);
        update(backend, force, 1, a);
        await budget.solve("u", elastic, force, u);
        // (C + hB) p = b − D u
        D.apply(u, rest);
        update(backend, rest, 1, b, -1);
        await budget.solve("p", flow, rest, p);
        // q = γ p + (1 − γ) q
        if (k < factors.length) update(backend, q, factors[k], p, 1 - factors[k]);
      }
    };
  };
}

/** Sweeps leave up to a tenth of the prediction's error, so where that is large, the coupled method takes over. */
function coupledAfterSurprises(sweeps: Method): Method {
  return async (setting) => {
    const sweep = await sweeps(setting);
    let couple: typeof sweep | undefined;
    const { budget } = setting;
    const isSurprised = (): boolean => budget.found.p > SURPRISE * budget.sizes.p;
    // One surprise is usually followed by another, and sweeping first would then be wasted.
    let wasSurprised = false;
    return async (correction) => {
      if (!wasSurprised) await sweep(correction);
      if (wasSurprised || isSurprised()) await (couple ??= await schurComplement(setting))(correction);
      wasSurprised = isSurprised();
    };
  };
}

const roundedUp = (omega: number): number => Number((omega * 1.005).toPrecision(3));

/** The iterative scheme, and the semi-explicit one, which is its case K = 1. */
export async function iterative(
  workspace: Workspace,
  settings: SchemeSettings & { order: number },
  reporter: Reporter,
): Promise<Scheme> {
  const { order, relaxation = "constant", extrapolate = true, startSteps } = settings;
  const name = settings.name === "semi-explicit" ? "semi-explicit" : "iterative";
  const { bounds, freePressure } = workspace.system;
  const flow = { C: 1, B: diffusionWeight(order, workspace.tau) };
  if (workspace.flowMatrices.isPlainlySingular(flow, freePressure)) {
    throw new InputError("scheme", `"${name}" needs storage, or a way to drain, everywhere; use "implicit"`);
  }

  const summary: SchemeSummary = { name, order, iterations: null, omega: null, relaxation };
  const bound = bounds?.omega ?? Infinity;
  const safely = (measured: number): number => Math.min(MEASUREMENT_MARGIN * measured, bound);
  const measure = async (): Promise<number> => (summary.measuredOmega ??= await measureCoupling(workspace, flow));
  const asked = settings.omega ?? bound;
  const omega = asked === "measured" || asked === Infinity ? safely(await measure()) : asked;
  const K = name === "semi-explicit" ? 1 : (settings.iterations ?? sweepsFor(omega, order, relaxation));
  if (!(K <= MOST_SWEEPS[relaxation])) {
    throw new InputError(
      "scheme",
      `ω = ${omega.toPrecision(3)} would take over ${MOST_SWEEPS[relaxation]} sweeps a step; use the implicit scheme`,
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

  const sweeps = relaxedSweeps(factors, omega);
  const method = settings.name === "auto" ? coupledAfterSurprises(sweeps) : sweeps;
  const scheme = await bdf(workspace, { summary, method, startSteps, extrapolate });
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
        reporter.diverged(`${divergedBy(time)}: ${advice(Math.max(safely(strength), omega))}`);
      }
      return state;
    },
  };
}

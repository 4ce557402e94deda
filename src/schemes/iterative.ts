import type { SchemeSettings } from "../case/settings.js";
import { InputError } from "../errors.js";
import { diffusionWeight } from "./bdf-step.js";
import { bdf } from "./bdf.js";
import { coarsely, measureCoupling, MEASUREMENT_MARGIN, measureResponse } from "./coupling.js";
import { blameByComparison, guarded } from "./guard.js";
import { type Instability, instabilityOf, relaxationFactors, sweepsFor } from "./relaxation.js";
import type { Reporter, Scheme, SchemeSummary } from "./scheme.js";
import { relaxedSweeps } from "./sweeps.js";
import type { Workspace } from "./workspace.js";

/** Beyond these the coupled step is cheaper by far, and Chebyshev's polynomial is too steep for rounded arithmetic. */
const MOST_SWEEPS = { constant: 100_000, chebyshev: 500 };

const roundedUp = (omega: number): number => Number((omega * 1.005).toPrecision(3));

/** Sweeps that leave at most this share of an error are enough, as Chebyshev's are. */
const ENOUGH = 0.1;

/**
 * Beside a total pressure, C holds α²/λ and D A⁻¹ Dᵀ takes some of that back. Each sweep then leaves a share θ < 1 of
 * the error, with its sign: any K is stable, and relaxing would only slow it.
 */
async function plainSweeps(
  workspace: Workspace,
  settings: SchemeSettings & { order: number; name: "iterative" | "semi-explicit" },
  reporter: Reporter,
): Promise<Scheme> {
  const { name, order, extrapolate = true, startSteps, start } = settings;
  const flow = await workspace.flowInverse({ C: 1, B: diffusionWeight(order, workspace.tau) });
  const theta = (workspace.memory.omega ??= await measureResponse(workspace, flow.plain, { sign: -1 }));
  const needed = theta < 1 ? Math.max(Math.ceil(Math.log(ENOUGH) / Math.log(Math.max(theta, 0))), 1) : Infinity;
  const K = name === "semi-explicit" ? 1 : (settings.iterations ?? needed);
  const left = `a sweep leaves ${Number((100 * theta).toPrecision(3))} % of its error`;
  if (!(K >= 1 && K <= MOST_SWEEPS.chebyshev)) throw new InputError("scheme", `${left}; use the implicit scheme`);
  if (theta ** K > 0.5) reporter.notice(`Warning: ${left}, so K = ${K} may be far off. Use the implicit scheme.`);
  const summary = { name, order, iterations: K, omega: null };
  const method = relaxedSweeps(new Array<number>(K - 1).fill(1), 0);
  return bdf(workspace, { summary, method, startSteps, start, lag: extrapolate ? "nothing" : "pressure" });
}

/** The iterative scheme, and the semi-explicit one, which is its case K = 1. */
export async function iterative(
  workspace: Workspace,
  settings: SchemeSettings & { order: number },
  reporter: Reporter,
): Promise<Scheme> {
  const { order, relaxation = "constant", extrapolate = true, startSteps, start } = settings;
  const name = settings.name === "semi-explicit" ? "semi-explicit" : "iterative";
  if (order > 2)
    throw new InputError("scheme.order", `"${name}" has orders 1 and 2; "fixed-stress" and "implicit" go up to 5`);
  const { bounds, freePressure } = workspace.system;
  const flow = { C: 1, B: diffusionWeight(order, workspace.tau) };
  if (workspace.flowMatrices.isPlainlySingular(flow, freePressure)) {
    throw new InputError("scheme", `"${name}" needs storage, or a way to drain, everywhere; use "implicit"`);
  }

  if (workspace.system.totalPressure) return plainSweeps(workspace, { ...settings, name }, reporter);

  const summary: SchemeSummary = { name, order, iterations: null, omega: null, relaxation };
  const bound = bounds?.omega ?? Infinity;
  const safely = (measured: number): number => Math.min(coarsely(MEASUREMENT_MARGIN * measured), bound);
  const measure = async (): Promise<number> =>
    (summary.measuredOmega = workspace.memory.omega ??= await measureCoupling(workspace, flow));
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

  const lag = extrapolate ? "nothing" : "pressure";
  const scheme = await bdf(workspace, { summary, method: relaxedSweeps(factors, omega), startSteps, start, lag });
  const { permeability } = workspace.system;
  if (isProven && !permeability) return scheme;
  const more = `K = ${K} is too few for the permeability's changes. Take more sweeps or shorter steps, or use the implicit scheme.`;
  const byComparison = blameByComparison(workspace, lag, more);
  return guarded(scheme, workspace, reporter, async (growth, past, state) => {
    // The scheme is to blame if the mode that grows is one that it amplifies.
    const strength = await measureCoupling(workspace, flow, growth.mode);
    if (growth.kinds.some((kind) => instability(strength)?.[kind]))
      return advice(Math.max(safely(strength), summary.measuredOmega ? safely(summary.measuredOmega) : omega));
    return permeability && byComparison(growth, past, state);
  });
}

import { diffusionWeight } from "./bdf-step.js";
import { bdf, type StartSettings } from "./bdf.js";
import { estimateCoupling } from "./coupling.js";
import { relaxationFactors, sweepsFor } from "./relaxation.js";
import type { Scheme, SchemeSummary } from "./scheme.js";
import { schurComplement } from "./schur.js";
import type { Method } from "./stage.js";
import { relaxedSweeps } from "./sweeps.js";
import type { Workspace } from "./workspace.js";

/** The elastic solves of a coupled step, on average: measured from 3 at weak coupling to 6 on coarse steps. */
const COUPLED_SOLVES = 4.4;
/** A correction of this share of the pressure's change follows a jump in the data, or too long a step. */
const SURPRISE = 0.03;
/** So do about this many steps at the start of a stage, when the pressure has hardly changed yet. */
const EARLY_SURPRISES = 6;

/** Sweeps leave up to a tenth of the prediction's error, so where that is large, the coupled method takes over. */
function coupledAfterSurprises(sweeps: Method): Method {
  return async (setting) => {
    const sweep = await sweeps(setting);
    let couple: typeof sweep | undefined;
    const { budget } = setting;
    const isSurprised = (): boolean => budget.found.p > SURPRISE * budget.sizes.p;
    // One surprise is usually followed by another, and sweeping first would then be wasted.
    const { memory } = setting.workspace;
    return async (correction) => {
      if (!memory.wasSurprised) await sweep(correction);
      if (memory.wasSurprised || isSurprised()) await (couple ??= await schurComplement(setting))(correction);
      memory.wasSurprised = isSurprised();
    };
  };
}

/** The elastic solves that K sweeps a step save over a stage, less the one set of sweeps that a surprise wastes. */
function savedBy(K: number, steps: number): number {
  return (COUPLED_SOLVES - K) * Math.max(steps - EARLY_SURPRISES, 0) - K;
}

/** Chebyshev's sweeps or the coupled step, whichever is expected to cost less at the measured coupling strength. */
export async function automatic(workspace: Workspace, order: number, starting: StartSettings): Promise<Scheme> {
  const { system, tau, steps } = workspace;
  const coupled = (reason: string, measured?: Partial<SchemeSummary>): Promise<Scheme> => {
    const summary = { name: "implicit", order, iterations: null, omega: null, ...measured, reason } as const;
    return bdf(workspace, { summary, method: schurComplement, ...starting });
  };
  if (order > 2) return coupled("a fixed number of sweeps reaches order 2 at most");
  if (system.totalPressure)
    return coupled("with a total pressure, the coupled step takes hardly more than one solve of the solid");
  if (system.stack) return coupled("what sweeps leave of one field's change could swamp a weaker field");
  if (system.permeability) return coupled("no number of sweeps is known to be enough for a varying permeability");
  if (savedBy(1, steps) <= 0)
    return coupled(`${steps === 1 ? "one step is" : `${steps} steps are`} too few for sweeps to pay`);
  if (!system.bounds) return coupled("measuring the coupling of given matrices would cost more than sweeps could save");

  const omega =
    workspace.memory.omega ??
    Math.min(await estimateCoupling(workspace, diffusionWeight(order, tau)), system.bounds.omega);
  if (omega === Infinity) return coupled("the fluid has too little storage and drainage for sweeps to converge");
  workspace.memory.omega = omega;
  const K = sweepsFor(omega, order, "chebyshev");
  const costs =
    `at the measured coupling strength ω = ${Number(omega.toPrecision(2))}, a step takes ${K} ` +
    `${K === 1 ? "sweep" : "sweeps"}, against about ${COUPLED_SOLVES} elastic solves if coupled`;
  if (savedBy(K, steps) <= 0)
    return coupled(K < COUPLED_SOLVES ? `${costs}, and the stage is short` : costs, { measuredOmega: omega });

  const relaxation = "chebyshev";
  return bdf(workspace, {
    summary: { name: "iterative", order, iterations: K, omega, relaxation, measuredOmega: omega, reason: costs },
    method: coupledAfterSurprises(relaxedSweeps(relaxationFactors(K, omega, relaxation), omega)),
    ...starting,
  });
}

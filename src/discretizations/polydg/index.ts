// porogpu/polydg: for those who study polytopal DG. `simulate` alone runs a case by it.
import { checkCase } from "../../case/check.js";
import type { Case } from "../../case/types.js";
import { InputError, SolverError } from "../../errors.js";
import { combination, innerProduct } from "../../linalg/arrays.js";
import { openBackends } from "../../run/backends.js";
import { Files } from "../../run/files.js";
import { loadInputs } from "../../run/inputs.js";
import { requireFinite } from "../../schemes/scheme.js";
import { Posed } from "../posed.js";
import { PolytopalDg } from "./discretise.js";
import { type Errors, errorsOf, type ExactSolution } from "./errors.js";
import type { PolyMoment } from "./view.js";

export {
  type DynamicState,
  type DynamicSystem,
  NewmarkTheta,
  type NewmarkWeights,
  type StepSolver,
} from "./newmark.js";
export type { Errors, ExactSolution };

export interface PolyDgStudy {
  unknowns: number;
  /** ½ (Zᵀ Mu Z + Uᵀ Ku U + Pᵀ Mp P) at each step from 0, J. */
  energies: number[];
  /** τ P̄ᵀ Kp P̄ for each step from 1, with the mean P̄ of its two ends, J. */
  dissipated: number[];
  /** At the final time, if an exact solution is given. */
  errors?: Errors;
}

/** Runs a case whose discretization is `polydg`, in f64 on the CPU, and measures its energy and its errors. */
export async function studyPolyDg(input: Case, exact?: ExactSolution): Promise<PolyDgStudy> {
  const problem = checkCase(input);
  if (problem.discretization?.name !== "polydg") throw new InputError("discretization.name", 'must be "polydg"');
  const notice = console.warn;
  const discrete = new PolytopalDg(
    new Posed(problem, await loadInputs(problem, new Files({ onNotice: notice }))),
    notice,
  );
  const { unknowns, model } = discrete;
  const { Mu, Ku, Mp, Kp } = model.system;
  const diverged = (message: string): never => {
    throw new SolverError(message);
  };
  const tally = { solves: 0, iterations: 0 };
  const backends = await openBackends({ backend: "cpu", precision: "f64" }, unknowns, () => undefined);
  const marching = { ...backends, reporter: { notice, diverged }, tallies: { elastic: tally, flow: tally } };
  const [energies, dissipated]: number[][] = [[], []];
  let last: PolyMoment | undefined;
  try {
    for await (const moment of discrete.march(marching)) {
      requireFinite(moment.size, moment.time);
      const { U, P, Z } = moment.state;
      energies.push((innerProduct(U, Ku(U)) + innerProduct(P, Mp(P)) + (Mu ? innerProduct(Z, Mu(Z)) : 0)) / 2);
      if (last) {
        const mean = combination([0.5, 0.5], [P, last.state.P]);
        dissipated.push((moment.time - last.time) * innerProduct(mean, Kp(mean)));
      }
      last = moment;
    }
  } finally {
    backends.close();
  }
  return { unknowns, energies, dissipated, errors: exact && errorsOf(model, last!.state, exact, last!.time) };
}

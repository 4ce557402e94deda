import { SolverError } from "../errors.js";
import { allowedError } from "../linalg/solver.js";
import { assign, clear, update } from "../linalg/vectors.js";
import { measureCoupling, MEASUREMENT_MARGIN } from "./coupling.js";
import { TYPICAL_SHARE } from "./flow-matrices.js";
import type { Method } from "./stage.js";

const MOST_SWEEPS = 2000;

/**
 * The fixed-stress split, repeated until it has solved the coupled step to the solver's tolerance.
 * It contracts for any stabilization above 1/2.
 */
export function fixedStress(stabilization = TYPICAL_SHARE): Method {
  return async ({ workspace, h, budget }) => {
    const { working, system } = workspace;
    const { backend, D, Dt } = working;
    const bound = system.bounds ? 1 : MEASUREMENT_MARGIN * (await measureCoupling(workspace, { L: 1 }));
    const flow = workspace.flow(working, { C: 1, B: h });
    const stabilised = (await workspace.flowInverse({ C: 1, B: h, L: stabilization * bound })).on(backend);
    const elastic = workspace.elasticSolver;
    const force = backend.vector(Dt.rows);
    const [rest, image, change] = Array.from({ length: 3 }, () => backend.vector(D.rows));

    return async ({ a, b, u, p }) => {
      clear(backend, p);
      assign(backend, force, 1, a);
      let [size, before] = [0, Infinity];
      for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        // A u = a + Dᵀp
        await budget.solve("u", elastic, force, u);
        // (C + hB + L) (p⁺ − p) = b − D u − (C + hB) p
        D.apply(u, rest);
        flow.apply(p, image);
        update(backend, rest, 1, image);
        update(backend, rest, 1, b, -1);
        const { norm: step } = await budget.solve("p", stabilised, rest, change);
        size ||= step;
        // What is left is a geometric series, at the rate seen so far. Steps stop shrinking at the solves' own error.
        const allowed = allowedError(budget.accuracy("p"), size);
        const noise = 10 * Math.max(allowed, budget.accuracy("u").absolute);
        if (step < before ? step <= (1 - step / before) * allowed : step <= noise) return;
        if (step > 1e3 * size) break;
        before = step;
        update(backend, p, 1, change);
        Dt.apply(p, force);
        update(backend, force, 1, a);
      }
      throw new SolverError(
        "The fixed-stress sweeps do not converge. Try a scheme.stabilization from 0.6 to 1, or use the implicit scheme.",
      );
    };
  };
}

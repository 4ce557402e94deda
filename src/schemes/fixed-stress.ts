import { SolverError } from "../errors.js";
import { allowedError } from "../linalg/solver.js";
import { assign, clear, dot, update } from "../linalg/vectors.js";
import { measureCoupling, MEASUREMENT_MARGIN } from "./coupling.js";
import { TYPICAL_SHARE } from "./flow-matrices.js";
import type { Method } from "./stage.js";

const MOST_SWEEPS = 2000;

export interface FixedStressSettings {
  /** L, as a multiple of the system's. The sweeps contract for any above 1/2. */
  stabilization?: number;
  /** Altmann, Mujahid and Unger's TOL, for the energy of a sweep's change. Default: the solver's tolerance decides. */
  tolerance?: number;
  /** Whether the first flow solve meets the given displacement, instead of one in equilibrium with the given pressure. */
  flowFirst?: boolean;
}

/** The fixed-stress split, repeated until it has solved the coupled step to a tolerance. */
export function fixedStress({ stabilization = TYPICAL_SHARE, tolerance, flowFirst }: FixedStressSettings): Method {
  return async (setting) => {
    const { workspace, h, budget } = setting;
    const { working, system } = workspace;
    const { backend, D, Dt } = working;
    // As published, a step builds on the last sweep as it is, and so loses the fluid that this leaves unbalanced.
    setting.conservesFluid = tolerance === undefined;
    const L =
      stabilization * (system.isLOnlyAShape ? MEASUREMENT_MARGIN * (await measureCoupling(workspace, { L: 1 })) : 1);
    const flow = workspace.flow(working, { C: 1, B: h });
    const stabilised = (await workspace.flowInverse({ C: 1, B: h, L })).on(backend);
    const norm = tolerance === undefined ? undefined : workspace.flow(working, { C: 1, B: h, L: L / 2 });
    const elastic = workspace.elasticSolver;
    const [force, push, moved] = Array.from({ length: norm ? 3 : 1 }, () => backend.vector(Dt.rows));
    const [rest, image, change] = Array.from({ length: 3 }, () => backend.vector(D.rows));

    return async ({ a, b, u, p }) => {
      clear(backend, p);
      if (flowFirst) clear(backend, u);
      else await budget.solve("u", elastic, a, u);
      let [size, before] = [0, Infinity];
      for (let sweep = 1; sweep <= MOST_SWEEPS; sweep++) {
        // (C + hB + L) (p⁺ − p) = b − D u − (C + hB) p
        D.apply(u, rest);
        flow.apply(p, image);
        update(backend, rest, 1, image);
        update(backend, rest, 1, b, -1);
        const { norm: step } = await budget.solve("p", stabilised, rest, change);
        size = Math.max(size, sweep <= 2 ? step : 0);
        // What is left is a geometric series, at the rate seen so far. Steps stop shrinking at the solves' own error.
        const allowed = allowedError(budget.accuracy("p"), size);
        const noise = 10 * Math.max(allowed, budget.accuracy("u").absolute);
        const hasSeenLoad = !flowFirst || sweep > 1;
        if (hasSeenLoad && (step < before ? step <= (1 - step / before) * allowed : step <= noise)) return;
        if (step > 1e3 * size) break;
        before = hasSeenLoad ? step : Infinity;

        // A u⁺ = a + Dᵀp⁺
        update(backend, p, 1, change);
        Dt.apply(p, force);
        update(backend, force, 1, a);
        if (norm) assign(backend, moved, -1, u);
        await budget.solve("u", elastic, force, u);
        if (!norm || sweep === 1) continue;

        // Their (10): ½ δu·A δu + δp·(C + hB + L/2) δp ≤ TOL², where A δu = Dᵀδp.
        update(backend, moved, 1, u);
        Dt.apply(change, push);
        norm.apply(change, image);
        const energy = (await dot(backend, moved, push)) / 2 + (await dot(backend, change, image));
        if (energy <= (tolerance! / budget.scale) ** 2) return;
      }
      throw new SolverError(
        "The fixed-stress sweeps do not converge. Try a scheme.stabilization from 0.6 to 1, or use the implicit scheme.",
      );
    };
  };
}

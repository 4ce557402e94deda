import { assign, update } from "../linalg/vectors.js";
import type { Method } from "./stage.js";

/** The sweeps of Altmann and Deiml's (3.6): elasticity, flow, and a relaxation after all but the last. */
export function relaxedSweeps(factors: readonly number[], omega: number): Method {
  return async (setting) => {
    const { workspace, h, budget } = setting;
    setting.followsPermeability = true;
    budget.allowForSweeps(omega);
    const { backend, D, Dt } = workspace.working;
    const elastic = workspace.elasticSolver;
    const flow = (await workspace.flowInverse({ C: 1, B: h })).on(backend);
    const force = backend.vector(Dt.rows);
    const [q, rest] = [backend.vector(D.rows), backend.vector(D.rows)];

    return async ({ a, b, u, p, follow }) => {
      assign(backend, q, 1, p);
      for (let k = 0; k <= factors.length; k++) {
        // A u = a + Dᵀq
        Dt.apply(q, force);
        update(backend, force, 1, a);
        await budget.solve("u", elastic, force, u);
        // (C + hB(u)) p = b − D u
        await follow?.();
        D.apply(u, rest);
        update(backend, rest, 1, b, -1);
        await budget.solve("p", flow, rest, p);
        // q = γ p + (1 − γ) q
        if (k < factors.length) update(backend, q, factors[k], p, 1 - factors[k]);
      }
    };
  };
}

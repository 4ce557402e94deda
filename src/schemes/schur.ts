import { ConjugateGradient } from "../linalg/cg.js";
import type { AnyOperator } from "../linalg/solver.js";
import { update } from "../linalg/vectors.js";
import { LOOSEST } from "./budget.js";
import { TYPICAL_SHARE } from "./flow-matrices.js";
import type { Method } from "./stage.js";

/** Enough for a preconditioner. */
export const ROUGHLY = { relative: 1e-3, absolute: 0 };

/**
 * The coupled step, by CG on the pressure's Schur complement C + hB + D A⁻¹ Dᵀ. The fixed-stress operator
 * C + hB + L preconditions it, so it needs no storage.
 */
export const schurComplement: Method = async ({ workspace, h, freePressure, budget }) => {
  const { backend, D, Dt } = workspace.working;
  const flow = workspace.working.flow({ C: 1, B: h });
  const elastic = workspace.elasticSolver;
  const stabilised = (await workspace.flowInverse({ C: 1, B: h, L: TYPICAL_SHARE }, freePressure)).on(backend);
  const [force, response] = [backend.vector(Dt.rows), backend.vector(Dt.rows)];
  const [rest, dilation] = [backend.vector(D.rows), backend.vector(D.rows)];
  const size = { rows: D.rows, columns: D.rows };

  const complement: AnyOperator = {
    ...size,
    // Directions shrink as CG converges while the allowed error stays, so later solves are cheap. But CG needs
    // each direction's curvature, however short it is.
    async apply(direction, image) {
      Dt.apply(direction, force);
      await budget.solve("u", elastic, force, response, { loosest: LOOSEST / workspace.surplus });
      D.apply(response, dilation);
      flow.apply(direction, image);
      update(backend, image, 1, dilation);
    },
  };
  const preconditioner: AnyOperator = {
    ...size,
    apply: (r, z) => stabilised.apply(r, z, ROUGHLY),
  };
  const cg = new ConjugateGradient(backend, complement, preconditioner, {
    label: "coupled",
    maximumIterations: 1000,
    nested: true,
  });

  return async ({ a, b, u, p }) => {
    // This solve matters only through the pressure. Where the fluid drives the step, a is little but rounding.
    const { norm } = await stabilised.apply(b, p, ROUGHLY);
    const needed = budget.elasticFor(budget.accuracy("p").relative * norm);
    await budget.solve(
      "u",
      elastic,
      a,
      u,
      needed > budget.accuracy("u").absolute ? { absolute: needed, loosest: 1 } : {},
    );
    D.apply(u, rest);
    update(backend, rest, 1, b, -1);
    await budget.solve("p", cg, rest, p);
    Dt.apply(p, force);
    update(backend, force, 1, a);
    await budget.solve("u", elastic, force, u);
  };
};

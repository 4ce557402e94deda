import { ConjugateGradient } from "../linalg/cg.js";
import type { AnyOperator } from "../linalg/solver.js";
import { update } from "../linalg/vectors.js";
import type { Correction, Method } from "./stage.js";

/** The share of the bound L that stands in best for D A⁻¹ Dᵀ, whose spectrum lies below it. */
export const TYPICAL_STIFFNESS = 0.6;

/**
 * The coupled step, by CG on the pressure's Schur complement C + hB + D A⁻¹ Dᵀ. The fixed-stress operator
 * C + hB + L preconditions it, so it needs no storage.
 */
export const schurComplement: Method = async ({ workspace, h, freePressure }) => {
  const { backend, D, Dt } = workspace.working;
  const flow = workspace.working.flow({ C: 1, B: h });
  const elastic = workspace.elasticSolver;
  const stabilised = (await workspace.flowInverse({ C: 1, B: h, L: TYPICAL_STIFFNESS }, freePressure)).on(backend);
  const force = backend.vector(Dt.rows);
  const [rest, dilation] = [backend.vector(D.rows), backend.vector(D.rows)];
  const size = { rows: D.rows, columns: D.rows };
  let current: Correction;

  const complement: AnyOperator = {
    ...size,
    // Directions shrink as CG converges while the allowed error stays, so later solves are cheap.
    async apply(direction, image) {
      Dt.apply(direction, force);
      await current.solve("u", elastic, force, current.u);
      D.apply(current.u, dilation);
      flow.apply(direction, image);
      update(backend, image, 1, dilation);
    },
  };
  const preconditioner: AnyOperator = {
    ...size,
    apply: (r, z) => stabilised.apply(r, z, { relative: 1e-3, absolute: 0 }),
  };
  const cg = new ConjugateGradient(backend, complement, preconditioner, {
    label: "coupled",
    maximumIterations: 1000,
    nested: true,
  });

  return async (correction) => {
    const { a, b, u, p, solve } = (current = correction);
    await solve("u", elastic, a, u);
    D.apply(u, rest);
    update(backend, rest, 1, b, -1);
    await solve("p", cg, rest, p);
    Dt.apply(p, force);
    update(backend, force, 1, a);
    await solve("u", elastic, force, u);
  };
};

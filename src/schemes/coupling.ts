import type { LinearOperator } from "../../kernels/backend.js";
import { combination, innerProduct, noise } from "../linalg/arrays.js";
import { largestEigenvalue } from "../linalg/lanczos.js";
import type { AnyOperator } from "../linalg/solver.js";
import { dot, update } from "../linalg/vectors.js";
import { type FlowWeights, TYPICAL_SHARE } from "./flow-matrices.js";
import type { Workspace } from "./workspace.js";

/** Lanczos comes from below and stops early, while a spectrum that reaches beyond ω makes the sweeps diverge. */
export const MEASUREMENT_MARGIN = 1.1;

/** Up to two digits, so that rounding in a measurement does not make runs differ, as between backends. */
export function coarsely(omega: number): number {
  if (!(omega > 0 && omega < Infinity)) return omega;
  const unit = 10 ** Math.floor(Math.log10(omega) - 1);
  return Number((unit * Math.ceil(omega / unit)).toPrecision(2));
}

/**
 * The largest eigenvalue of F⁻¹ D A⁻¹ Dᵀ, for a flow operator F. With F = C + hB it is the coupling strength ω.
 * @param suspect A pressure that is thought to be rich in the mode sought.
 */
export async function measureCoupling(
  workspace: Workspace,
  weights: FlowWeights,
  suspect?: Float64Array,
): Promise<number> {
  const load = suspect && workspace.flowMatrices.diagonal(weights).map((entry, i) => entry * suspect[i]);
  return measureResponse(workspace, (await workspace.flowInverse(weights)).plain, { load });
}

/** The largest eigenvalue of `inverse` (`sign` D A⁻¹ Dᵀ + `plus`), on the device, starting from a load. */
export async function measureResponse(
  workspace: Workspace,
  inverse: AnyOperator,
  { plus, load = noise(inverse.rows), sign = 1 }: { plus?: LinearOperator; load?: Float64Array; sign?: 1 | -1 },
): Promise<number> {
  const { backend, D, Dt } = workspace.device;
  const work = [Dt.rows, Dt.rows, D.rows].map((length) => backend.vector(length));
  const [force, u, image] = work;
  const response: AnyOperator = {
    rows: D.rows,
    columns: D.rows,
    async apply(p, dilation) {
      Dt.apply(p, force);
      // Errors in these solves can lift the estimate above the true value, though by far less than their own size.
      await workspace.elastic.plain.apply(force, u, { relative: 1e-3, absolute: 0 });
      D.apply(u, dilation);
      plus?.apply(p, image);
      if (plus || sign < 0) update(backend, dilation, 1, image, sign);
    },
  };
  const start = combination([1 / Math.sqrt(innerProduct(load, load))], [load]);
  const omega = await largestEigenvalue(backend, response, inverse, start, { fewest: 12, most: 40, settled: 2e-3 });
  for (const vector of work) vector.release();
  return omega;
}

/** Beyond this, ω is the reciprocal of little but the estimate's error. */
const LARGEST_ESTIMATE = 100;

/**
 * An estimate of ω from above that takes no elastic solve: the largest eigenvalue of (C + hB)⁻¹ L. It comes from that
 * of (C + hB + sL)⁻¹ L, whose solver the coupled step needs anyway, and which exists without storage too.
 */
export async function estimateCoupling(workspace: Workspace, h: number): Promise<number> {
  const { device, flowMatrices } = workspace;
  const weights = { C: 1, B: h, L: TYPICAL_SHARE };
  const { plain } = await workspace.flowInverse(weights);
  const inverse: AnyOperator = {
    rows: plain.rows,
    columns: plain.rows,
    apply: (r, z) => plain.apply(r, z, { relative: 1e-3, absolute: 0 }),
  };
  // The mode sought is smooth where the fluid drains, and may be confined to a few cells where it does not.
  const random = noise(plain.rows);
  const load = flowMatrices.diagonal({ L: 1 }).map((entry, i) => entry * (1 + random[i]));
  const size = Math.sqrt(innerProduct(load, load));
  if (size === 0) return 0;
  const steps = { fewest: 8, most: 20, settled: 2e-3 };
  const share = await largestEigenvalue(
    device.backend,
    device.flow({ L: 1 }),
    inverse,
    combination([1 / size], [load]),
    steps,
  );
  const omega = share / Math.max(1 - TYPICAL_SHARE * share, 0);
  return omega < LARGEST_ESTIMATE ? coarsely(omega) : Infinity;
}

/** Up to this surplus, the usual tolerances have enough in hand. */
const HARMLESS_SURPLUS = 10;

/**
 * Beside a total pressure, C holds α²/λ, and D A⁻¹ Dᵀ takes back what the solid cannot store. In a body that is held all
 * round and sealed, that is nearly all of it. This is z·F z / z·(F + D A⁻¹ Dᵀ) z for F = C + τB and the smoothest z.
 */
export async function measureSurplus(workspace: Workspace): Promise<number> {
  const { system, host, tau, elastic } = workspace;
  if (system.bounds!.omega <= 1 - 1 / HARMLESS_SURPLUS) return 1;
  const { backend, Dt } = host;
  const [z, load] = [backend.vector(Dt.columns), backend.vector(Dt.columns)];
  const [force, u] = [backend.vector(Dt.rows), backend.vector(Dt.rows)];
  const ones = system.freePressure.map(() => 1);
  const surplusOf = async (weights: FlowWeights, free: Float64Array): Promise<number> => {
    backend.write(z, ones);
    host.flow({ C: 1 }).apply(z, load);
    const { norm } = await (
      await workspace.flowInverse(weights, free)
    )
      .on(backend)
      .apply(load, z, { relative: 1e-10, absolute: 0 });
    Dt.apply(z, force);
    for (const relative of [1e-2, 1e-10]) {
      await elastic.on(backend).apply(force, u, { relative, absolute: 0 });
      const left = 1 + (await dot(backend, force, u)) / norm ** 2;
      if (!(left <= 10 * relative)) return 1 / left || 1;
    }
    return 1e9;
  };
  const surplus = Math.max(
    await surplusOf({ C: 1, B: tau / 2 }, system.freePressure),
    system.initial === "undrained" ? await surplusOf({ C: 1, B: 0 }, ones) : 1,
  );
  for (const vector of [z, load, force, u]) vector.release();
  return surplus > HARMLESS_SURPLUS ? surplus : 1;
}

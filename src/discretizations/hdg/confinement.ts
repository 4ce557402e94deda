import type { Backend, LinearOperator, Vector } from "../../../kernels/backend.js";
import { vectorKernel } from "../../../kernels/vector-kernel.js";
import { innerProduct } from "../../linalg/arrays.js";
import { vectorOf } from "../../linalg/vectors.js";
import type { Backends } from "../../schemes/inverse.js";

/** A uniform pressure gets its own term once the preconditioner overstates its energy this many times. */
const OVERSTATED = 10;

const scalars = ["share"] as const;
const measure = vectorKernel({
  name: "confinement_measure",
  vectors: ["b", "z"],
  scalars,
  each: ({ b, z }) => ({ sum: { share: b.times(z) } }),
});
const add = vectorKernel({
  name: "confinement_add",
  vectors: ["x", "z"],
  scalars,
  each: ({ x, z, share }) => ({ set: { x: x.plus(share.times(z)) } }),
});

async function imageOf(backend: Backend, operator: LinearOperator, values: Float64Array): Promise<Float64Array> {
  const [x, y]: Vector[] = [operator.columns, operator.rows].map((length) => backend.vector(length));
  const padded = new Float64Array(x.length);
  padded.set(values.subarray(0, x.length));
  backend.write(x, padded);
  operator.apply(x, y);
  const image = await backend.read(y);
  for (const vector of [x, y]) vector.release();
  return image;
}

/**
 * The preconditioner takes the solid to yield to every pressure, but one that is held all round does not yield to a uniform
 * one. If it is also hard to compress, MINRES would overlook that pressure's error. This adds z zᵀ/σ, for the
 * preconditioner's response z to a uniform dilation and its true energy σ = zᵀ(C + B A⁻¹Bᵀ)z.
 * @param system On the host. Its first `displacements` entries are the solid's.
 */
export async function withConfinement(
  { host, device }: Backends,
  preconditioner: LinearOperator,
  { system, displacements, dilation }: { system: LinearOperator; displacements: number; dilation: Float64Array },
): Promise<LinearOperator> {
  const response = await imageOf(device, preconditioner, dilation);
  const image = await imageOf(host, system, response);
  const force = image.subarray(0, displacements);
  const energy = innerProduct(force, await imageOf(device, preconditioner, force)) - innerProduct(image, response);
  if (!(energy > 0 && OVERSTATED * energy < innerProduct(dilation, response))) return preconditioner;
  const [z, kept] = [vectorOf(device, response, 1 / Math.sqrt(energy)), device.scalars(scalars)];
  return {
    ...preconditioner,
    apply(b, x) {
      preconditioner.apply(b, x);
      device.run(measure, { b, z }, {}, kept);
      device.run(add, { x, z }, {}, kept);
    },
  };
}

import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect } from "vitest";
import type { Host } from "../../kernels/backend.js";
import { addScaled, innerProduct } from "../../src/linalg/arrays.js";
import type { BiotModel } from "../../src/models/biot.js";
import { Setup } from "../../src/schemes/setup.js";
import { EPSILON, openBackend } from "../support/backends.js";
import { randomValues } from "../support/distorted-mesh.js";
import { largest } from "./answers.js";
import { VIEWS } from "./frames.js";
import { product, randomModel } from "./models.js";
import { boxes, recipes } from "./recipes.js";
import { property } from "./rounds.js";

/** A cycle is a dozen products in a row, and a coarse solve amplifies their rounding. */
const EPSILONS = 1000;
const KRYLOV_VECTORS = 16;

function orthonormalised(vector: Float64Array, basis: readonly Float64Array[]): Float64Array {
  for (const other of [...basis, ...basis]) addScaled(vector, -innerProduct(other, vector), other);
  const norm = Math.sqrt(innerProduct(vector, vector));
  return vector.map((value) => value / norm);
}

/** How far a motion is from being one that the conditions allow: imposing them would then change it. */
function forbiddenShare({ system }: BiotModel, motion: Float64Array): number {
  const [rest, imposed] = [new Float64Array(motion.length), motion.slice()];
  for (const u of [rest, imposed]) system.impose(0, { u });
  return largest([...motion].map((value, i) => imposed[i] - rest[i] - value)) / largest([...motion]);
}

// The larger meshes have a level of aggregates; the smaller ones are solved directly.
const models = fc.tuple(
  recipes({ divisions: fc.oneof(boxes(6, 3, 3), boxes(14, 4, 10)) }),
  fc.record({ numbering: VIEWS.numbering, motion: fc.option(VIEWS.motion, { nil: undefined }) }),
);

for (const [target, runs] of [
  ["f64", 15],
  ["f32", 15],
  ["llvmpipe", 4],
] as const) {
  property(
    `the elastic preconditioner is symmetric and positive, and gives free motions (${target})`,
    runs,
    models,
    async ([recipe, view]) => {
      const model = await randomModel(recipe, view);
      const host = (await openBackend("f64")) as Host;
      const device = target === "f64" ? host : await openBackend(target);
      const setup = await Setup.create(model.system, { host, device }, { preconditioner: recipe.preconditioner });
      const { preconditioner } = await setup.elastic();
      const rounding = EPSILONS * EPSILON[device.precision];
      const apply = async (load: Float64Array) => Float64Array.from(await product(device, preconditioner, load));
      const noise = (k: number): Float64Array => randomValues(preconditioner.columns, recipe.seed + k);
      expect(forbiddenShare(model, await apply(noise(0))), "of a load on all entries").toBeLessThan(rounding);

      // Random loads would miss a few negative eigenvalues. The loads that CG would meet seek them out.
      const [loads, motions]: Float64Array[][] = [[], []];
      let next = noise(1);
      while (loads.length < KRYLOV_VECTORS) {
        const load = orthonormalised(model.fixedDisplacement.freePartOf(next), loads);
        const motion = await apply(load);
        loads.push(load);
        motions.push(motion);
        next = Float64Array.from(await product(host, setup.stiffnessOn(host), motion));
        // A direct solve leads to no new load.
        addScaled(next, 1e-3, noise(loads.length + 1));
      }
      expect(largest(motions.map((motion) => forbiddenShare(model, motion)))).toBeLessThan(rounding);
      const work = new Matrix(loads.map((load) => motions.map((motion) => innerProduct(load, motion))));
      const size = largest(motions.map((motion) => Math.sqrt(innerProduct(motion, motion))));
      expect(largest(Matrix.sub(work, work.transpose()).to1DArray()) / size, "asymmetry").toBeLessThan(rounding);
      const { realEigenvalues } = new EigenvalueDecomposition(Matrix.add(work, work.transpose()));
      expect(Math.min(...realEigenvalues)).toBeGreaterThan(0);
    },
  );
}

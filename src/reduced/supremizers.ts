// In an undrained start only the solid and the storage hold a pressure back. One that no mode of the displacement feels
// would be left to the storage, which may be zero. So the displacements that the pressures' modes cause, A⁻¹ Dᵀ ψ, are
// added as far as the modes lack them.
import { openCpu } from "../../kernels/host.js";
import { addScaled, combination } from "../linalg/arrays.js";
import { hostProducts } from "../linalg/products.js";
import { vectorOf } from "../linalg/vectors.js";
import type { BiotModel } from "../models/biot.js";
import { Setup } from "../schemes/setup.js";
import type { Basis } from "./basis.js";
import type { FieldSpace } from "./fields.js";
import { extend, NO_MODES, normIn } from "./pod.js";
import { stackedVectors, tested } from "./projection.js";

/** A direction is added if the sine of its angle to the modes is above this. */
const LACKING = 0.5;
const ACCURACY = { relative: 1e-5, absolute: 0 };

async function responses({ system }: BiotModel, pressures: readonly Float64Array[]): Promise<Float64Array[]> {
  const [{ host }, times] = [openCpu(), hostProducts()];
  const setup = await Setup.create(system, { host, device: host }, { recycle: false });
  const [solver, found] = [(await setup.elastic()).on(host), [] as Float64Array[]];
  for (const p of pressures) {
    const [force, u] = [vectorOf(host, times(system.Dt, p), setup.unit), host.vector(solver.rows)];
    await solver.apply(force, u, ACCURACY);
    found.push(await host.read(u));
    for (const vector of [force, u]) vector.release();
  }
  return found;
}

/** The displacement's basis with those directions, whose singular values count as 0. */
export async function enriched(
  model: BiotModel,
  spaces: readonly FieldSpace[],
  bases: readonly Basis[],
): Promise<Basis> {
  const [[solid], { h1 }] = [bases, spaces[0]];
  const caused = (await responses(model, stackedVectors(model.flow, spaces, bases))).map((u) =>
    spaces[0].pack(model.fixedDisplacement.freePartOf(u)),
  );
  const above = (least: number) => (values: number[]) => values.filter((value) => value > least).length;
  const units = caused.filter((u) => u.some(Boolean)).map((u) => combination([1 / normIn(h1, u)], [u]));
  const { modes: directions } = extend(NO_MODES, units, h1, above(10 * ACCURACY.relative));
  for (const rest of directions)
    tested(solid.modes, h1(rest)).forEach((share, k) => addScaled(rest, -share, solid.modes[k]));
  const { modes } = extend(NO_MODES, directions, h1, above(LACKING));
  return {
    ...solid,
    modes: [...solid.modes, ...modes],
    singularValues: [...solid.singularValues, ...modes.map(() => 0)],
  };
}

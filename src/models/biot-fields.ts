import { forEachGradient, pointValues } from "../fem/evaluate.js";
import type { State } from "../schemes/system.js";
import type { BiotModel } from "./biot.js";

/** The solution on the mesh's own points and cells. Points that no cell uses hold 0. */
export interface Fields {
  /** m, `dimension` values per point. */
  displacement: Float64Array;
  /** Pa, one value per point. */
  pressure: Float64Array;
  /** Total stress, Pa, averaged over each cell: xx, yy, zz, xy, yz, xz, in 2D too. */
  stress: Float64Array;
  /** Darcy flux, m/s, `dimension` values per cell. */
  flux: Float64Array;
}

export function biotFields({ displacement, pressure, materials }: BiotModel, { u, p }: State): Fields {
  const { dimension: d, cellCount, cells, meshCell } = pressure.grid;

  const stress = new Float64Array(6 * cellCount);
  forEachGradient(displacement, u, d, (cell, gradient) => {
    const { lambda, mu, alpha } = materials.of(cell);
    let meanPressure = 0;
    for (let v = 0; v <= d; v++) meanPressure += p[cells[cell * (d + 1) + v]] / (d + 1);
    const isotropic = lambda * (gradient[0] + gradient[4] + gradient[8]) - alpha * meanPressure;
    for (let i = 0; i < 3; i++) {
      const j = (i + 1) % 3;
      stress[6 * meshCell[cell] + i] = 2 * mu * gradient[4 * i] + isotropic;
      stress[6 * meshCell[cell] + 3 + i] = mu * (gradient[3 * i + j] + gradient[3 * j + i]);
    }
  });

  const flux = new Float64Array(d * cellCount);
  forEachGradient(pressure, p, 1, (cell, gradient) => {
    for (let axis = 0; axis < d; axis++)
      flux[d * meshCell[cell] + axis] = -materials.of(cell).mobility[0] * gradient[axis];
  });

  return { displacement: pointValues(displacement, u, d), pressure: pointValues(pressure, p, 1), stress, flux };
}

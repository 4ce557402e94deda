import { centroidGradients, linearValue, pointValues } from "../fem/evaluate.js";
import type { BiotModel } from "./biot.js";
import { mobilityTimes } from "./materials.js";
import { SYMMETRIC_ENTRIES } from "./properties.js";
import type { Fields } from "./results.js";

/** A cell's mean total stress, as nine entries that the next call overwrites. */
export function cellStress(model: BiotModel, u: Float64Array, p: Float64Array): (cell: number) => Float64Array {
  const { displacement, materials, start } = model;
  const { grid } = displacement;
  const gradientIn = centroidGradients(displacement, u, grid.dimension);
  const centre = new Array<number>(grid.dimension + 1).fill(1 / (grid.dimension + 1));
  const stress = new Float64Array(9);
  return (cell) => {
    const { lambda, mu, alpha } = materials.of(cell);
    const gradient = gradientIn(cell);
    const isotropic = lambda * (gradient[0] + gradient[4] + gradient[8]) - alpha * linearValue(grid, p, cell);
    if (start.stress) start.stress(cell, centre, stress);
    else stress.fill(0);
    for (let i = 0; i < 3; i++) {
      stress[4 * i] += isotropic;
      for (let j = 0; j < 3; j++) stress[3 * i + j] += mu * (gradient[3 * i + j] + gradient[3 * j + i]);
    }
    return stress;
  };
}

/** A cell's Darcy flux. */
export function cellFlux({ pressure, materials, gravity }: BiotModel, p: Float64Array): (cell: number) => number[] {
  const gradientIn = centroidGradients(pressure, p, 1);
  const pull = gravity ?? new Array<number>(pressure.grid.dimension).fill(0);
  return (cell) => {
    const [material, gradient] = [materials.of(cell), gradientIn(cell)];
    const drive = pull.map((g, axis) => material.fluidDensity * g - gradient[axis]);
    return mobilityTimes(material, drive);
  };
}

/** @param shown The displacement to report, which may be counted from another state than the strain is. */
export function biotFields(model: BiotModel, u: Float64Array, p: Float64Array, shown: Float64Array): Fields {
  const { dimension: d, cellCount, meshCell } = model.pressure.grid;
  const [stressIn, fluxIn] = [cellStress(model, u, p), cellFlux(model, p)];
  const [stress, flux] = [new Float64Array(6 * cellCount), new Float64Array(d * cellCount)];
  const entries = SYMMETRIC_ENTRIES.map(([i, j]) => 3 * i + j);
  for (let cell = 0; cell < cellCount; cell++) {
    const tensor = stressIn(cell);
    for (let k = 0; k < 6; k++) stress[6 * meshCell[cell] + k] = tensor[entries[k]];
    flux.set(fluxIn(cell), d * meshCell[cell]);
  }
  return {
    displacement: pointValues(model.displacement, shown, d),
    pressure: pointValues(model.pressure, p, 1),
    stress,
    flux,
  };
}

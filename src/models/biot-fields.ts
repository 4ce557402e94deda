import { quadrature } from "../../kernels/forms/quadrature.js";
import { isHeat } from "../case/fields.js";
import { meanGradients, pointValues } from "../fem/evaluate.js";
import { addScaled, gather } from "../linalg/arrays.js";
import type { BiotModel } from "./biot.js";
import type { FlowField } from "./flow-field.js";
import { mobilityTimes } from "./materials.js";
import { SYMMETRIC_ENTRIES } from "./properties.js";
import type { Fields, Fluids } from "./results.js";

/** The part of a model that says what its unknowns mean. It has no operators, and is quickly made. */
export type FieldModel = Pick<
  BiotModel,
  "displacement" | "pressure" | "flow" | "materials" | "start" | "gravity" | "permeability" | "totalPressure"
>;

/** A cell's mean total stress, as nine entries that the next call overwrites. */
export function cellStress(model: FieldModel, u: Float64Array, p: Float64Array): (cell: number) => Float64Array {
  const { displacement, materials, flow, start } = model;
  const values = flow.valuesIn(p);
  const { grid } = displacement;
  const gradientIn = meanGradients(displacement, u, grid.dimension);
  const totalPressureIn = model.totalPressure?.valuesOf(u, values);
  const points = quadrature(grid.dimension, displacement.element.degree - 1);
  const [stress, initial] = [new Float64Array(9), new Float64Array(9)];
  return (cell) => {
    const { lambda, mu } = materials.of(cell);
    const gradient = gradientIn(cell);
    const isotropic = totalPressureIn
      ? -totalPressureIn(cell)
      : lambda * (gradient[0] + gradient[4] + gradient[8]) - flow.borneIn(cell, values);
    stress.fill(0);
    for (let k = 0; start.stress && k < points.length; k++) {
      start.stress(cell, points[k].lambda, initial);
      addScaled(stress, points[k].weight, initial);
    }
    for (let i = 0; i < 3; i++) {
      stress[4 * i] += isotropic;
      for (let j = 0; j < 3; j++) stress[3 * i + j] += mu * (gradient[3 * i + j] + gradient[3 * j + i]);
    }
    return stress;
  };
}

/** A cell's Darcy flux, or its heat flux, given that field's values. */
export function cellFlux(
  { pressure, gravity, permeability }: FieldModel,
  { materials, keys }: FlowField,
  u: Float64Array,
  p: Float64Array,
): (cell: number) => number[] {
  const gradientIn = meanGradients(pressure, p, 1);
  const factors = isHeat(keys) ? undefined : permeability?.factorsAt(u);
  const pull = gravity ?? new Array<number>(pressure.grid.dimension).fill(0);
  return (cell) => {
    const [material, gradient] = [materials.of(cell), gradientIn(cell)];
    const drive = pull.map((g, axis) => (factors?.[cell] ?? 1) * (material.fluidDensity * g - gradient[axis]));
    return mobilityTimes(material, drive);
  };
}

/** @param shown The displacement to report, which may be counted from another state than the strain is. */
export function biotFields(model: FieldModel, u: Float64Array, p: Float64Array, shown: Float64Array): Fields<Fluids> {
  const { flow, pressure } = model;
  const { dimension: d, cellCount, meshCell, gridCell } = pressure.grid;
  const [stressIn, stress] = [cellStress(model, u, p), new Float64Array(6 * cellCount)];
  const entries = SYMMETRIC_ENTRIES.map(([i, j]) => 3 * i + j);
  for (let cell = 0; cell < cellCount; cell++) {
    const tensor = stressIn(cell);
    for (let k = 0; k < 6; k++) stress[6 * meshCell[cell] + k] = tensor[entries[k]];
  }
  const values = flow.valuesIn(p);
  const fluxes = flow.fields.map((field, j) => {
    const [fluxIn, flux] = [cellFlux(model, field, u, values[j]), new Float64Array(d * cellCount)];
    for (let cell = 0; cell < cellCount; cell++) flux.set(fluxIn(cell), d * meshCell[cell]);
    return flux;
  });
  const atPoints = flow.fields.map(({ keys: { reference } }, j) =>
    pointValues(pressure, reference ? values[j].map((rise) => reference + rise) : values[j], 1),
  );
  const totalPressureIn = model.totalPressure?.valuesOf(u, values);
  return {
    displacement: pointValues(model.displacement, shown, d),
    pressure: flow.perFluid(atPoints),
    stress,
    flux: flow.perFluid(fluxes),
    ...(totalPressureIn && { totalPressure: Float64Array.from(gridCell, (cell) => totalPressureIn(cell)) }),
    ...(model.permeability && { permeabilityFactor: gather(model.permeability.factorsAt(u), gridCell) }),
    ...(flow.heat !== undefined && { temperature: atPoints[flow.heat], heatFlux: fluxes[flow.heat] }),
  };
}

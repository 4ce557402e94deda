import { cellCount, type Mesh, pointCount } from "../../src/mesh/mesh.js";
import type { Sample, Step } from "../../src/run/results.js";

/** A unit square whose second triangle is inverted and in no region. */
export const SQUARE: Mesh = {
  dimension: 2,
  points: Float64Array.of(0, 0, 1, 0, 1, 1, 0, 1),
  cells: Uint32Array.of(0, 1, 2, 0, 3, 2),
  regions: { clay: Uint32Array.of(0) },
  boundaries: {},
};

export const AWKWARD_NAME = 'Löß 土 <AppendedData a="&amp;">\n\t\'';

/** Two tetrahedra of volume 1/6, the second inverted, in overlapping regions. */
export const TETRAHEDRA: Mesh = {
  dimension: 3,
  points: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, -1),
  cells: Uint32Array.of(0, 1, 2, 3, 0, 1, 2, 4),
  regions: { all: Uint32Array.of(0, 1), [AWKWARD_NAME]: Uint32Array.of(1), "nul\0": new Uint32Array() },
  boundaries: {},
};

/** A step in which every value differs, and none is exact in single precision. */
export function makeStep(mesh: Mesh, index = 0, probes: Record<string, Sample> = {}): Step {
  // Views, because a writer must not assume that an array starts where its buffer does.
  const ramp = (length: number, start: number) =>
    Float64Array.from({ length: length + 1 }, (_, i) => start + index + i / 7).subarray(1);
  return {
    index,
    time: index * 0.1,
    mesh,
    probes,
    fields: () => ({
      displacement: ramp(mesh.points.length, 100.1),
      pressure: ramp(pointCount(mesh), 200.1),
      stress: ramp(6 * cellCount(mesh), 300.1),
      flux: ramp(mesh.dimension * cellCount(mesh), 400.1),
    }),
    balance: () => ({
      boundaries: { top: { reaction: [1, 2, 3].slice(0, mesh.dimension), outflow: 4, drained: 5 + index } },
      fluid: { injection: 6, outflow: 4, injected: 7, drained: 5 + index, stored: 2 - index, imbalance: 0 },
    }),
    sample: () => {
      throw new Error("Writers do not sample.");
    },
  };
}

/** The same with two networks, a temperature and a varying permeability. */
export function makeFullStep(mesh: Mesh) {
  const [first, second, third] = [0, 1, 2].map((index) => makeStep(mesh, index).fields());
  const fields = {
    ...first,
    pressure: { [AWKWARD_NAME]: first.pressure, b: second.pressure },
    flux: { [AWKWARD_NAME]: first.flux, b: second.flux },
    temperature: third.pressure,
    heatFlux: third.flux,
    permeabilityFactor: third.flux.subarray(0, cellCount(mesh)),
  };
  const { pressure, flux, temperature, heatFlux, permeabilityFactor } = fields;
  const pointData = {
    [`pressure:${AWKWARD_NAME}`]: [...pressure[AWKWARD_NAME]],
    "pressure:b": [...pressure.b],
    temperature: [...temperature],
  };
  const cellData = {
    [`flux:${AWKWARD_NAME}`]: inSpace(flux[AWKWARD_NAME], mesh.dimension),
    "flux:b": inSpace(flux.b, mesh.dimension),
    heatFlux: inSpace(heatFlux, mesh.dimension),
    permeabilityFactor: [...permeabilityFactor],
  };
  return { step: { ...makeStep(mesh), fields: () => fields }, arrays: { pointData, cellData } };
}

/** The values with three components per point or cell. */
export function inSpace(values: Float64Array, dimension: number): number[] {
  return [...values].flatMap((value, i) => (dimension === 2 && i % 2 === 1 ? [value, 0] : [value]));
}

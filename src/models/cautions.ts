import { isHeat, nameOfField } from "../case/fields.js";
import { spansOf } from "../case/stages.js";
import type { Case } from "../case/types.js";
import { dotOf } from "../fem/directions.js";
import type { BiotModel } from "./biot.js";
import { complianceEntry, storageEntry } from "./capacities.js";
import type { FlowField } from "./flow-field.js";
import { mobilityTimes } from "./materials.js";

/** λ/μ at a Poisson ratio of 0.45. */
const LINEAR_ELEMENTS_LOCK = 9.001;

/** Whether diffusion, in many cells, pushes a corner's pressure away from its neighbour's. Lumping cannot mend that. */
function isSkewToFlow({ pressure: { grid } }: BiotModel, { materials }: FlowField): boolean {
  const corners = Array.from({ length: grid.dimension + 1 }, (_, corner) => corner);
  const every = Math.ceil(grid.cellCount / 1000);
  let skew = 0;
  for (let cell = 0; cell < grid.cellCount; cell += every) {
    const gradients = corners.map((corner) => grid.gradientOf(cell, corner));
    const fluxes = gradients.map((gradient) => mobilityTimes(materials.of(cell), gradient));
    const entry = (i: number, j: number): number => dotOf(gradients[i], fluxes[j]);
    if (corners.some((i) => corners.some((j) => i < j && entry(i, j) > 0.9 * Math.sqrt(entry(i, i) * entry(j, j)))))
      skew += every;
  }
  return skew > 0.1 * grid.cellCount;
}

/** In SI units, no porous solid's heat capacity is below this, J/(m³·K). */
const SI_HEAT_CAPACITY = 1e4;
/** Temperatures in °C are mostly below the first, and those in K above the second. */
const [CELSIUS_BELOW, KELVIN_ABOVE] = [150, 250];

/** Whether temperatures look as if they were in °C. Formulas are not judged. */
function celsiusCautions(
  { flow }: BiotModel,
  { referenceTemperature: reference, boundaries = [], initial }: Case,
): string[] {
  if (reference === undefined) return [];
  const advice = "Temperatures are absolute: add 273.15 to those in °C.";
  const isSI = flow.fields.at(-1)!.materials.inUse.every(({ storage }) => storage > SI_HEAT_CAPACITY);
  if (reference < CELSIUS_BELOW && isSI) return [`referenceTemperature is only ${reference} K. ${advice}`];
  const given = [
    { place: "initial", value: typeof initial === "object" ? initial.temperature : undefined },
    ...boundaries.flatMap(({ temperature, convection }, k) => [
      { place: `boundaries[${k}]`, value: temperature },
      { place: `boundaries[${k}].convection`, value: convection?.temperature },
    ]),
  ];
  const cold = given.find(({ value }) => typeof value === "number" && value < CELSIUS_BELOW);
  if (!cold || reference < KELVIN_ABOVE) return [];
  return [
    `${cold.place}.temperature is only ${String(cold.value)} K, and referenceTemperature ${reference} K. ${advice}`,
  ];
}

/** Beyond this τ ξ / storage, rounding the pressures to f64 moves more fluid between them than the tolerance allows. */
const STRONGEST_EXCHANGE = 1e10;

function exchangeCautions({ flow: { links, capacities } }: BiotModel, { time }: Case): string[] {
  const tau = Math.max(0, ...spansOf(time).map((span) => span.tau));
  return links.flatMap(({ between: [i, j], coefficient }, k) => {
    const stored = capacities.field((m) =>
      [i, j].reduce((sum, n) => sum + storageEntry(m, n, n) + complianceEntry(m, n, n), 0),
    );
    if (!coefficient.some((xi, cell) => stored[cell] > 0 && tau * xi > STRONGEST_EXCHANGE * stored[cell])) return [];
    return [
      `Warning: exchange[${k}] evens its two pressures out over ${STRONGEST_EXCHANGE.toExponential()} times faster than a step, ` +
        "and rounding may spoil the result. Join the two networks, or lower the coefficient.",
    ];
  });
}

/** What a case is likely to get wrong, although it can be solved. */
export function cautionsOn(model: BiotModel, problem: Case): string[] {
  const { time, elements, mass, boundaries = [] } = problem;
  const { start, loads, conditions, materials, flow } = model;
  const cautions = [...model.cautions, ...celsiusCautions(model, problem), ...exchangeCautions(model, problem)];
  const fixings = [...conditions.displacement, ...flow.fields.flatMap((field) => field.fixings)];
  const allLoads = [...loads.all, ...flow.fields.flatMap((field) => field.loads)];
  const changes =
    allLoads.some((load) => load.variesInTime) || fixings.some(({ value }) => "at" in value && value.variesInTime);
  const isLoaded = boundaries.some(({ traction, normalLoad, rigidPlate }) => traction ?? normalLoad ?? rigidPlate);
  if (time !== "steady" && !changes && (start.state === "steady" || (start.isOrigin && isLoaded))) {
    const outcome = start.state === "steady" ? "nothing will move" : "they move nothing";
    cautions.push(
      `The run starts at rest under its loads, and none of them changes, so ${outcome}. ` +
        'To apply a load after the start, multiply it by "(t > 0)".',
    );
  }
  if (time === "steady" && changes)
    cautions.push("A steady run takes its data at t = 0, although some of them depend on t.");
  const skew = mass === "lumped" && flow.fields.find((field) => isSkewToFlow(model, field))?.keys;
  if (skew) {
    cautions.push(
      `The cells lie askew to a strongly anisotropic ${isHeat(skew) ? "conductivity" : "permeability"}, or are very flat, so the ${nameOfField(skew)} may overshoot ` +
        "despite lumping. Mesh along the layers, with right angles.",
    );
  }
  if (elements === "P1/P1" && materials.inUse.some(({ lambda, mu }) => lambda > LINEAR_ELEMENTS_LOCK * mu)) {
    cautions.push("Above a Poisson ratio of 0.45, P1/P1 elements lock, and the body comes out too stiff. Use P2/P1.");
  }
  return cautions;
}

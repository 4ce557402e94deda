import type { Case } from "../case/types.js";
import { dotOf } from "../fem/directions.js";
import type { BiotModel } from "./biot.js";
import { mobilityTimes } from "./materials.js";

/** λ/μ at a Poisson ratio of 0.45. */
const LINEAR_ELEMENTS_LOCK = 9.001;

/** Whether diffusion, in many cells, pushes a corner's pressure away from its neighbour's. Lumping cannot mend that. */
function isSkewToFlow({ pressure: { grid }, materials }: BiotModel): boolean {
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

/** What a case is likely to get wrong, although it can be solved. */
export function cautionsOn(model: BiotModel, { time, elements, mass, boundaries = [] }: Case): string[] {
  const { start, loads, conditions, materials } = model;
  const cautions = [...model.cautions];
  const fixings = [...conditions.displacement, ...conditions.pressure];
  const changes = loads.varyInTime || fixings.some(({ value }) => "at" in value && value.variesInTime);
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
  if (mass === "lumped" && isSkewToFlow(model)) {
    cautions.push(
      "The cells lie askew to a strongly anisotropic permeability, or are very flat, so the pressure may overshoot " +
        "despite lumping. Mesh along the layers, with right angles.",
    );
  }
  if (elements === "P1/P1" && materials.inUse.some(({ lambda, mu }) => lambda > LINEAR_ELEMENTS_LOCK * mu)) {
    cautions.push("Above a Poisson ratio of 0.45, P1/P1 elements lock, and the body comes out too stiff. Use P2/P1.");
  }
  return cautions;
}

import type { Case } from "../case/types.js";
import type { BiotModel } from "./biot.js";

/** λ/μ at a Poisson ratio of 0.45. */
const LINEAR_ELEMENTS_LOCK = 9.001;

/** What a case is likely to get wrong, although it can be solved. */
export function cautionsOn({ start, loads, conditions, materials }: BiotModel, { time, elements }: Case): string[] {
  const cautions: string[] = [];
  const fixings = [...conditions.displacement, ...conditions.pressure];
  const changes = loads.varyInTime || fixings.some(({ value }) => "at" in value && value.variesInTime);
  if (start.state === "steady" && time !== "steady" && !changes) {
    cautions.push(
      "The run starts at rest under its loads, and none of them changes, so nothing will move. " +
        'To apply a load after the start, multiply it by "(t > 0)".',
    );
  }
  if (elements === "P1/P1" && materials.inUse.some(({ lambda, mu }) => lambda > LINEAR_ELEMENTS_LOCK * mu)) {
    cautions.push("Above a Poisson ratio of 0.45, P1/P1 elements lock, and the body comes out too stiff. Use P2/P1.");
  }
  return cautions;
}

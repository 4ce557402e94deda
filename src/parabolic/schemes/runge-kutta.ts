import { combination } from "../../linalg/arrays.js";
import { lagrangeValues, lobattoIIIC, radauIIA, type Tableau } from "../../linalg/collocation.js";
import { StageEquations } from "../solve/stage-equations.js";
import { inverseOf, scaledBy } from "../solve/weights.js";
import { type Scheme, type SchemeKind, type Stage, stageCount } from "./scheme.js";

/**
 * A method whose last stage is the step's result. With the slopes written as a⁻¹(U − u₀)/τ, M is never inverted, and
 * every stage meets the constraint.
 */
export function rungeKutta(stage: Stage, { a, c }: Tableau): Pick<Scheme, "step"> {
  const equations = new StageEquations(stage, scaledBy(1 / stage.tau, inverseOf(a)));
  // A stage at the step's start does not equal u₀, which takes its place so that the solution is continuous.
  const skipped = c[0] === 0 ? 1 : 0;
  const nodes = [0, ...c.slice(skipped)];
  return {
    async step([from], time, source) {
      const [start, times] = [from.u, c.map((share) => time - (1 - share) * stage.tau)];
      const { states, multipliers } = await equations.solve({ from, times, loads: source && c.map(() => source) });
      return {
        time,
        u: states.at(-1)!,
        multiplier: multipliers.at(-1)!,
        within: (share) => combination(lagrangeValues(nodes, share), [start, ...states.slice(skipped)]),
      };
    },
  };
}

export const radau: SchemeKind<{
  /** Default 2. The order is 2 · stages − 1. */
  stages?: number;
}> = {
  keys: { stages: stageCount(1) },
  make: (stage, { stages = 2 }) => ({
    summary: { name: "radau", order: 2 * stages - 1, stages },
    ...rungeKutta(stage, radauIIA(stages)),
  }),
};

export const lobatto: SchemeKind<{
  /** At least 2, the default. The order is 2 · stages − 2. */
  stages?: number;
}> = {
  keys: { stages: stageCount(2) },
  make: (stage, { stages = 2 }) => ({
    summary: { name: "lobatto", order: 2 * stages - 2, stages },
    ...rungeKutta(stage, lobattoIIIC(stages)),
  }),
};

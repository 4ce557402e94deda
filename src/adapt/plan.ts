import type { MeshAdaptivity, StepAdaptivity } from "../case/adaptivity.js";
import type { Case } from "../case/types.js";
import { InputError } from "../errors.js";

export type StepPlan = Required<Omit<StepAdaptivity, "longest">> & Pick<StepAdaptivity, "longest">;

/** A case's `adapt`, with the defaults filled in. What is not adapted is left out. */
export interface Plan {
  /** 0 if there is none. */
  tolerance: number;
  isWeighted: boolean;
  mesh?: Required<MeshAdaptivity>;
  steps?: StepPlan;
  maxRounds: number;
}

function meshPlan(given: MeshAdaptivity): Plan["mesh"] {
  const { marking = "bulk", fraction = marking === "bulk" ? 0.5 : 0.1, maxCells = 200_000 } = given;
  return { marking, fraction, maxCells };
}

function stepPlan(given: StepAdaptivity, { adapt, scheme = {} }: Case): StepPlan {
  const { control = "tolerance", shortest = 0, longest, maxSteps = 10_000, factor = 2, margin = 0.3 } = given;
  if (control === "tolerance") {
    if (!adapt?.tolerance) throw new InputError("adapt.steps", 'needs adapt.tolerance, or control: "balance"');
    const key = (["factor", "margin"] as const).find((key) => given[key] !== undefined);
    if (key) throw new InputError(`adapt.steps.${key}`, 'belongs to control: "balance"');
  }
  if (longest !== undefined && shortest > longest)
    throw new InputError("adapt.steps.shortest", `must not exceed longest, which is ${longest}`);
  const { name = "auto", order = 1, start } = scheme;
  const key = name !== "auto" && name !== "implicit" ? "name" : order > 1 ? "order" : start === "given" && "start";
  if (key) {
    throw new InputError(
      `scheme.${key}`,
      "adaptive steps are those of the implicit scheme of order 1. Remove this key, or set adapt.steps to false",
    );
  }
  return { control, shortest, longest, maxSteps, factor, margin };
}

/** Throws an `InputError` for settings that do not fit together, and for a case that the estimators do not cover. */
export function planOf(problem: Case): Plan {
  const { tolerance = 0, weights, mesh = tolerance > 0, steps = tolerance > 0, maxRounds = 30 } = problem.adapt!;
  const isWeighted = weights !== "none";
  if (problem.pointSources?.length) {
    throw new InputError(
      "pointSources",
      "a point source has infinite energy, so adapt cannot estimate its error. Spread it over a small region with source",
    );
  }
  if (isWeighted && tolerance >= 1)
    throw new InputError("adapt.tolerance", "must be below 1: it is a share of the solution, so 5 % is 0.05");
  if (!isWeighted && problem.referenceTemperature !== undefined)
    throw new InputError("adapt.weights", '"none" would add the errors of heat to those of fluid; use "material"');
  return {
    tolerance,
    isWeighted,
    mesh: mesh ? meshPlan(mesh === true ? {} : mesh) : undefined,
    steps: steps && problem.time !== "steady" ? stepPlan(steps === true ? {} : steps, problem) : undefined,
    maxRounds,
  };
}

import { InputError } from "../../errors.js";
import { combination } from "../../linalg/arrays.js";
import { warnIfSingular } from "../cautions.js";
import { times } from "../matrices.js";
import { StageEquations } from "../solve/stage-equations.js";
import type { SchemeKind } from "./scheme.js";

/** M (u₁ − u₀)/τ + A u₁ + Bᵀλ = f(t₁, u₁), B u₁ = g(t₁). */
export const implicitEuler: SchemeKind<object> = {
  keys: {},
  make(stage) {
    const equations = new StageEquations(stage, [[1 / stage.tau]]);
    return {
      summary: { name: "implicit-euler", order: 1 },
      async step([from], time, load) {
        const { states, multipliers } = await equations.solve({ from, times: [time], loads: load && [load] });
        return { time, u: states[0], multiplier: multipliers[0] };
      },
    };
  },
};

/** The equation at the mean of u₀ and u₁, and the constraint at u₁. */
export const midpoint: SchemeKind<object> = {
  keys: {},
  make(stage) {
    const { equation, tau } = stage;
    if (equation.constraint)
      throw new InputError("scheme.name", '"midpoint" takes only a linear constraint; use "galerkin" or "radau"');
    warnIfSingular(stage, "midpoint");
    const equations = new StageEquations(stage, [[2 / tau]]);
    return {
      summary: { name: "midpoint", order: 2 },
      async step([from], time, load) {
        const g = [combination([0.5, 0.5], [times(equation.B, from.u), equation.g(time)])];
        const { states, multipliers } = await equations.solve({
          from,
          times: [time - tau / 2],
          loads: load && [load],
          g,
        });
        return { time, u: combination([2, -1], [states[0], from.u]), multiplier: multipliers[0] };
      },
    };
  },
};

import type { SchemeSettings } from "../../case/settings.js";
import { InputError } from "../../errors.js";
import { addScaled, combination } from "../../linalg/arrays.js";
import { lagrangeDerivatives, lagrangeValues } from "../../linalg/collocation.js";
import type { Past, Reporter, Scheme } from "../scheme.js";
import type { Solution, State } from "../system.js";
import type { Workspace } from "../workspace.js";
import { formulaOfOrder } from "./formula.js";
import { Stages } from "./stages.js";

/** The fields at a time, by the last step's polynomial. The origin is left out of it, since the data often jump there. */
function predict({ history: [last], origin }: Past, time: number): Omit<Solution, "content"> {
  const later = last.derivative.map(({ of }) => of).filter((known) => known.time > origin.time);
  const known = later.length > 0 ? later : [last];
  const weights = lagrangeValues(
    known.map((solution) => solution.time),
    time,
  );
  const [u, p] = (["u", "p"] as const).map((field) =>
    combination(
      weights,
      known.map((solution) => solution[field]),
    ),
  );
  return { time, u, p };
}

/** The derivative of the step's polynomial at its end. That end comes first in it, and the step's beginning second. */
function derivativeOf(stages: Solution[], c: number[], { history, origin }: Past, tau: number): State["derivative"] {
  // Only its fields, or each state would keep all before it alive.
  const { time, u, p, content } = history[0];
  // A rate that reaches back across a jump can have the wrong sign.
  const mayJump = time === origin.time && c.length > 1;
  const weights = mayJump ? [0, ...lagrangeDerivatives(c, 1)] : lagrangeDerivatives([0, ...c], 1);
  const terms = [{ time, u, p, content }, ...stages].map((of, j) => ({ weight: weights[j] / tau, of }));
  return [terms.at(-1)!, ...terms.slice(0, -1)];
}

/** Radau IIA, on the fluid content. Both equations hold at each of its stages, and the last of them ends the step. */
export async function radau(
  workspace: Workspace,
  { order, start }: SchemeSettings & { order: number },
  reporter: Reporter,
): Promise<Scheme> {
  const { system, tau } = workspace;
  if (order % 2 === 0) throw new InputError("scheme.order", `"radau" has orders 1, 3 and 5, not ${order}`);
  if (system.permeability) {
    throw new InputError(
      "scheme.name",
      '"radau" cannot follow a permeability law, or a B that depends on u. Use "implicit" or "fixed-stress"',
    );
  }
  if (start === "given") reporter.notice('The scheme "radau" needs no start, and ignores scheme.start.');
  const formula = formulaOfOrder(order);
  const { b, c } = formula;
  const solver = await Stages.create(workspace, formula);
  // The prediction multiplies the errors of the last step's stages by about as much as that order's extrapolation.
  solver.setting.budget.allowForOrder(order === 1 ? 1 : order + 2);

  const step: Scheme["step"] = async (past, time) => {
    const [last] = past.history;
    const predictions = c.map((share) => predict(past, time - (1 - share) * tau));
    for (const prediction of predictions) system.impose(prediction.time, prediction);
    const stages = await solver.solve(predictions, last, past.origin);
    const amounts = last.amounts.slice();
    if (system.rates) for (const [j, stage] of stages.entries()) addScaled(amounts, tau * b[j], system.rates(stage));
    return { ...stages.at(-1)!, amounts, derivative: derivativeOf(stages, c, past, tau) };
  };
  return { summary: { name: "radau", order, iterations: null, omega: null }, order: 1, start: step, step };
}

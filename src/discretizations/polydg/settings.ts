import type { PolyDg } from "../../case/discretization.js";
import type { Case } from "../../case/types.js";
import { InputError } from "../../errors.js";
import type { NewmarkWeights } from "./newmark.js";

export type Settings = PolyDg & NewmarkWeights & Record<"displacementDegree" | "pressureDegree", number>;

/** The case's settings with their defaults. Refuses what the method does not do. */
export function settingsOf({ discretization, scheme }: Case): Settings {
  const given = discretization as PolyDg;
  if (scheme)
    throw new InputError("scheme", "polydg steps by Newmark-θ; remove it; discretization has beta, gamma and theta");
  const { displacementDegree = 2, pressureDegree = Math.max(displacementDegree - 1, 1) } = given;
  const { gamma = 0.5, beta = (gamma + 0.5) ** 2 / 4, theta = 0.5 } = given;
  if (beta < gamma / 2)
    throw new InputError("discretization.beta", `must be at least gamma / 2 = ${gamma / 2}, or long steps diverge`);
  return { ...given, displacementDegree, pressureDegree, beta, gamma, theta };
}

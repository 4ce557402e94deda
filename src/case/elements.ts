import { InputError } from "../errors.js";
import type { Case } from "./types.js";

export function degreesOf({ elements = "P2/P1" }: Case): Record<"displacement" | "pressure", number> {
  const [displacement, pressure] = elements.split("/").map((name) => Number(name.slice(1)));
  return { displacement, pressure };
}

/** Refuses what a case's elements cannot do. */
export function checkElements(problem: Case): void {
  const { elements, formulation, mass, materials } = problem;
  if (formulation === "total-pressure" && elements === "P1/P1") {
    throw new InputError("formulation", '"total-pressure" is unstable with P1/P1 elements. Use P2/P1');
  }
  if (degreesOf(problem).pressure === 1) return;
  const remedy = `needs linear pressures, which ${elements} has not. Remove it, or use P2/P1`;
  if (mass === "lumped") throw new InputError("mass", `"lumped" ${remedy}`);
  const varying = Object.keys(materials).find((name) => materials[name].permeabilityLaw !== undefined);
  if (varying !== undefined) throw new InputError(`materials.${varying}.permeabilityLaw`, remedy);
}

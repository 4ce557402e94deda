import type { Case } from "../case/types.js";
import { InputError } from "../errors.js";
import type { CellMaterials } from "./materials.js";
import type { Formulation } from "./results.js";

/** λ/μ just above a Poisson ratio of 0.499. */
const NEARLY_INCOMPRESSIBLE = 499.001;

/** What a case solves for, and a caution if that is second best. */
export function chooseFormulation(
  { formulation = "auto", elements, materials, scheme }: Case,
  { inUse }: CellMaterials,
): { formulation: Formulation; cautions: string[] } {
  const stiff = inUse.find(({ lambda, mu }) => lambda > NEARLY_INCOMPRESSIBLE * mu);
  const isNeeded = stiff !== undefined || scheme?.name === "partitioned";
  const isWanted = formulation === "auto" ? isNeeded && elements !== "P1/P1" : formulation === "total-pressure";
  if (!isWanted) return { formulation: "displacement", cautions: [] };
  const varying = inUse.find(({ name }) => materials[name].permeabilityLaw !== undefined);
  if (!varying) return { formulation: "total-pressure", cautions: [] };

  const law = `materials.${varying.name}.permeabilityLaw`;
  if (formulation !== "auto" || !stiff)
    throw new InputError("formulation", `"total-pressure" cannot be combined with ${law}. Remove one of them`);
  const caution =
    `materials.${stiff.name} is nearly incompressible, but ${law} rules the total pressure out. ` +
    'The body may come out too stiff, and the solves may be slow. Set "formulation: displacement" to accept that.';
  return { formulation: "displacement", cautions: [caution] };
}

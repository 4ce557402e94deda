import { InputError } from "../errors.js";
import type { Case } from "./types.js";

/** Refuses what a case's elements cannot do. */
export function checkElements({ elements, formulation }: Case): void {
  if (formulation === "total-pressure" && elements === "P1/P1") {
    throw new InputError("formulation", '"total-pressure" is unstable with P1/P1 elements. Use P2/P1');
  }
}

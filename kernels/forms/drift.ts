import { sum } from "../expr.js";
import type { Form } from "./form.js";

const COMPONENTS = ["bx", "by", "bz"] as const;

/** ∫ (b · ∇u) v. */
export function drift(dimension: number): Form<(typeof COMPONENTS)[number]> {
  return {
    name: "drift",
    trial: "scalar",
    test: "scalar",
    coefficients: COMPONENTS.slice(0, dimension),
    terms: [
      {
        trial: "gradient",
        test: "value",
        law: ([gradient], b) => [[sum(gradient.map((slope, axis) => b[COMPONENTS[axis]].times(slope)))]],
      },
    ],
  };
}

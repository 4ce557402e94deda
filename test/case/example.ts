import { InputError } from "../../src/errors.js";

export const soil = { young: 1e7, poisson: 0.25, alpha: 1, biotModulus: 1e7, permeability: 1e-10, viscosity: 1e-3 };

/** A loaded column that drains at its top. By the end it has consolidated fully. */
export const column = {
  mesh: { box: { size: [0.5, 1], cells: [2, 4] } },
  materials: { default: soil },
  boundaries: [
    { on: "ymin", displacement: [0, 0] },
    { on: ["xmin", "xmax"], displacement: [0, null] },
    { on: "ymax", normalLoad: 1.2e4, pressure: 0 },
  ],
  initial: "undrained",
  time: { end: 40, steps: 20 },
  probes: { top: [0.25, 1], base: [0.25, 0] },
};

/** The message of the `InputError` that `action` throws. Anything else fails the test. */
export async function refusal(action: () => unknown): Promise<string> {
  try {
    await action();
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error("The input was accepted.");
}

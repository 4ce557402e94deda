import fc from "fast-check";
import { determinant } from "ml-matrix";
import type { Step } from "porogpu";
import { expect } from "vitest";
import { pointOf } from "../simulate/cases.js";
import { verticesOf } from "../support/distorted-mesh.js";
import { beyond, largest, stepsFor, TIGHT } from "./answers.js";
import { VIEWS } from "./frames.js";
import { randomCase } from "./random-case.js";
import { NAMED_SCHEMES, recipes } from "./recipes.js";
import { property } from "./rounds.js";

/** ∫ α div u + storage · p over each cell, up to a constant, from the reported stress and pressure alone. */
function fluidByCell(step: Step): number[] {
  const { mesh } = step;
  const { dimension: d, cellData: { lambda, mu, alpha, storage } = {} } = mesh;
  const { stress, pressure } = step.fields();
  return verticesOf(mesh).map((vertices, cell) => {
    const [origin, ...others] = vertices.map((point) => pointOf(mesh, point));
    const volume =
      Math.abs(determinant(others.map((corner) => corner.map((x, k) => x - origin[k])))) / (d === 2 ? 2 : 6);
    const p = vertices.reduce((sum, point) => sum + pressure[point], 0) / (d + 1);
    const trace = stress.subarray(6 * cell, 6 * cell + d).reduce((sum, entry) => sum + entry);
    const dilation = (trace + d * alpha[cell] * p) / (d * lambda[cell] + 2 * mu[cell]);
    return volume * (alpha[cell] * dilation + storage[cell] * p);
  });
}

property(
  "what is injected and does not drain is found in the fields",
  25,
  fc.tuple(
    recipes({
      scheme: fc.constantFrom(...NAMED_SCHEMES, { name: "auto" }),
      stages: fc.array(fc.integer({ min: 1, max: 10 }), { minLength: 1, maxLength: 3 }),
    }),
    fc.record(VIEWS),
  ),
  async ([recipe, view]) => {
    const steps = await stepsFor(randomCase(recipe, view), TIGHT);
    const contents = steps.map(fluidByCell);
    const gains = contents.map((cells) => cells.map((content, cell) => content - contents[0][cell]));
    const stored = gains.map((cells) => cells.reduce((sum, gain) => sum + gain));
    // A sealed body gains nothing as a whole, so errors are measured against what its cells hold.
    const held = largest(contents.map((cells) => cells.reduce((sum, content) => sum + Math.abs(content), 0)));
    const fluids = steps.map((step) => step.balance().fluid);
    const size = largest([held, ...fluids.flatMap(({ injected, drained }) => [injected, drained])]);
    const shares = {
      closure: largest(fluids.map(({ injected, drained }, k) => injected - drained - stored[k])) / size,
      stored: largest(fluids.map((fluid, k) => fluid.stored - stored[k])) / size,
      imbalance: largest(fluids.map(({ imbalance }) => imbalance)) / size,
    };
    expect(beyond(1e-8, shares)).toEqual({});
  },
);

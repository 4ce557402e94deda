import { describe, expect, test } from "vitest";
import { assemble, diagonalOf } from "../../src/linalg/assembly.js";
import { openBackend } from "../support/backends.js";
import { distortedBox, randomValues } from "../support/distorted-mesh.js";
import { SQUARE_FORMS } from "../support/reference-forms.js";
import { epsilonsOff, ReferenceMatrix } from "../support/reference-matrix.js";

/** As for the kernels' products, which have the same arithmetic. */
const EPSILONS = 8;

const BOXES = [
  { dimension: 2, tiny: [3, 2], large: [21, 18] },
  { dimension: 3, tiny: [2, 1, 1], large: [5, 5, 4] },
];

describe.each(BOXES)("in $dimension dimensions", ({ tiny, large }) => {
  describe.each(Object.entries(SQUARE_FORMS))("%s", (_, pairOn) => {
    test("assembles to the reference's entries", async () => {
      const { operator, reference } = pairOn(distortedBox(tiny));
      const matrix = ReferenceMatrix.of(await assemble(await openBackend("f64"), operator));
      expect(epsilonsOff(matrix.dense().values, reference.dense(), "f64")).toBeLessThan(EPSILONS);
    });

    test("has the reference's product and diagonal when assembled in three parts", async () => {
      const host = await openBackend("f64", 3);
      const { operator, reference } = pairOn(distortedBox(large));
      const matrix = await assemble(host, operator);
      const x = randomValues(reference.columns, 2);
      expect(epsilonsOff(ReferenceMatrix.of(matrix).times(x).values, reference.times(x), "f64")).toBeLessThan(EPSILONS);
      const diagonal = reference.diagonal();
      expect(epsilonsOff(await diagonalOf(host, operator), diagonal, "f64")).toBeLessThan(EPSILONS);
      expect(epsilonsOff(await diagonalOf(host, matrix), diagonal, "f64")).toBeLessThan(EPSILONS);
    });
  });
});

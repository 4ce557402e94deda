import fc from "fast-check";
import { expect, test } from "vitest";
import { mergeRepeats } from "../../src/mesh/formats/merge-repeats.js";

test("simplices are merged exactly when their sorted vertices agree", () => {
  const triangle = fc.array(fc.nat(4), { minLength: 3, maxLength: 3 });
  fc.assert(
    fc.property(fc.array(triangle, { maxLength: 60, size: "max" }), (triangles) => {
      const keys = triangles.map((vertices) => vertices.toSorted().join());
      const distinct = [...new Set(keys)];
      const { simplices, indexOf } = mergeRepeats(Uint32Array.from(triangles.flat()), 3);
      expect([...indexOf]).toEqual(keys.map((key) => distinct.indexOf(key)));
      expect([...simplices]).toEqual(distinct.flatMap((key) => triangles[keys.indexOf(key)]));
    }),
    { seed: 1 },
  );
});

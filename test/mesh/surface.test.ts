import { expect, test } from "vitest";
import { boxMesh } from "../../src/mesh/box.js";
import { facetsWithin } from "../../src/mesh/surface.js";

test.each([2, 3])("a node set gives the facets of the surface and none inside, in %dD", (dimension) => {
  const mesh = boxMesh({ size: [1, 2, 3].slice(0, dimension), cells: [2, 3, 4].slice(0, dimension) });
  const listed = (facets: Iterable<number>) => {
    const corners = [...facets];
    const starts = corners.map((_, i) => i).filter((i) => i % dimension === 0);
    return starts.map((i) => String(corners.slice(i, i + dimension).sort())).sort();
  };
  const surface = Object.values(mesh.boundaries).flatMap((facets) => [...facets]);
  expect(listed(facetsWithin(mesh, mesh.cells))).toEqual(listed(surface));
  expect(listed(facetsWithin(mesh, mesh.boundaries.ymax))).toEqual(listed(mesh.boundaries.ymax));
  expect(facetsWithin(mesh, Uint32Array.of(0))).toHaveLength(0);
});

import { expect, test } from "vitest";
import { cellCount, type Mesh, pointCount } from "../../src/mesh/mesh.js";
import { refineMesh } from "../../src/mesh/refine/refine.js";
import { finalOf, material } from "../simulate/cases.js";
import { distortedBox } from "../support/distorted-mesh.js";
import { positionOf } from "./refine-measures.js";

test.each([2, 3])("a refined mesh passes the patch test in %dD", async (d) => {
  const body = distortedBox(Array(d).fill(2));
  let mesh: Mesh = { ...body, nodeSets: { rim: Uint32Array.from(new Set(body.boundaries.skin)) } };
  for (let round = 0; round < 3; round++) mesh = refineMesh(mesh, [0, cellCount(mesh) >> 1]).mesh;

  // With μ = α = 1 and λ = 2, u = (x² + y, x) has the stress divergence (8, 0), which is the gradient of p.
  const displacement = ["x^2 + y", "x", 0].slice(0, d);
  const final = await finalOf(
    {
      mesh,
      materials: { default: material },
      boundaries: [
        { on: "skin", displacement },
        { on: "rim", pressure: "8 * x + 1" },
      ],
      time: "steady",
      solver: { tolerance: 1e-11 },
    },
    { precision: "f64" },
  );
  const fields = final.fields();
  const errors = Array.from({ length: pointCount(mesh) }, (_, point) => {
    const [x, y] = positionOf(mesh, point);
    const u = [x ** 2 + y, x, 0].slice(0, d).map((exact, axis) => fields.displacement[point * d + axis] - exact);
    return Math.hypot(...u, fields.pressure[point] - (8 * x + 1));
  });
  expect(Math.max(...errors)).toBeLessThan(1e-8);
});

import { boxMesh, integrate } from "porogpu";
import { expect, test } from "vitest";
import { column, finalOf, material, moved } from "./cases.js";

const box = boxMesh(column.mesh.box);
const count = box.points.length / 2;
const twoPieces = {
  ...box,
  points: Float64Array.of(...box.points, 3, 0, 4, 0, 3, 1),
  cells: Uint32Array.of(...box.cells, count, count + 1, count + 2),
};
const sealed = [{ on: ["xmin", "xmax", "ymin", "ymax"], displacement: [0, 0] }];
const adding = (boundary: object) => ({ boundaries: [...column.boundaries, boundary] });
const weak = { default: { ...material, storage: 0.02, permeability: 1e-3 } };

test.each([
  [
    "divergence",
    { materials: weak, scheme: { name: "semi-explicit" }, time: { end: 1, steps: 40 } },
    "SolverError",
    /diverged by t = .*too few.* Use the iterative scheme with/,
  ],
  [
    "a formula without a value",
    { source: "1 / (t - 0.1)" },
    "InputError",
    /^source: .* t = 0.1 is Infinity.* Keep divisors/,
  ],
  ["a function without a value", { source: () => NaN }, "InputError", /^source: .* is NaN, not a finite number. Keep/],
  [
    "a load beyond all numbers",
    adding({ on: "ymax", normalLoad: "1e308 * (t > 0)" }),
    "SolverError",
    /no longer finite. Check the sizes/,
  ],
  [
    "a flat cell",
    { mesh: moved(box, ([x, y]) => [x, y === 0.25 ? 0 : y]) },
    "InputError",
    /^mesh: cell \d+, at .* has no area. Remove it/,
  ],
  [
    "a loose piece",
    { mesh: twoPieces },
    "InputError",
    /piece of the mesh at \([34], [01]\), one of 2, is free to drift.* or join the pieces/,
  ],
  [
    "a sealed incompressible body",
    { materials: { default: { ...material, storage: 0 } }, boundaries: sealed },
    "InputError",
    /cannot drain.* Give it some storage/,
  ],
  [
    "a probe far outside",
    { probes: { far: [250, 1000] } },
    "InputError",
    /^probes.far: .* from \(0, 0\) to \(0.5, 1\). Move it, or check mesh.scale/,
  ],
  [
    "a probe in a hollow",
    { mesh: moved(box, ([x, y]) => [x + y, y]) },
    "InputError",
    /^probes.top: .* in a hollow .* Move it inwards/,
  ],
  [
    "a flux where the pressure is fixed",
    adding({ on: "ymax", inflow: 1 }),
    "InputError",
    /^boundaries\[3\]: pressure of boundaries\[2\], also on "ymax", and inflow contradict.* Remove one/,
  ],
  [
    "a plate on a roller",
    adding({ on: "ymin", rigidPlate: { force: 1 } }),
    "InputError",
    /^boundaries\[3\]: displacement .* and rigidPlate contradict/,
  ],
  [
    "a traction on what is fixed",
    adding({ on: "xmax", displacement: [0, null], traction: [1, 0] }),
    "InputError",
    /displacement and traction contradict.* Remove one/,
  ],
])("%s is named, with a remedy", async (_, change, name, message) => {
  await expect(finalOf({ ...column, ...change })).rejects.toMatchObject({
    name,
    message: expect.stringMatching(message),
  });
});

test("a solver that stagnates is named, with a remedy", async () => {
  // A chain of springs that nothing holds, too long for a factorisation to notice.
  const n = 400;
  const A = Array.from({ length: n }, (_, i) =>
    Array.from({ length: n }, (_, j) => (i === j ? (i % (n - 1) ? 2 : 1) : -Number(Math.abs(i - j) === 1))),
  );
  const problem = {
    A,
    B: [[1]],
    C: [[1]],
    D: [A[0].map(() => 0)],
    f: A.map((_, i) => Number(i === 7)),
    time: { end: 1, steps: 1 },
  };
  for (const preconditioner of ["jacobi", "multigrid"]) {
    for (const precision of ["mixed", "f64"]) {
      await expect(
        integrate({ ...problem, solver: { preconditioner } }, { backend: "cpu", precision, onNotice() {} }),
      ).rejects.toMatchObject({
        name: "SolverError",
        message: expect.stringMatching(/^The elastic (solver|system) .*(barely held|precision "f64")/),
      });
    }
  }
});

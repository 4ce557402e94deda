// Bodies that are held all round, where a uniform total pressure meets next to nothing.
import { simulate } from "porogpu";
import { expect, test } from "vitest";
import { relativeError } from "../simulate/measures.js";

const QUIET = { backend: "cpu", onNotice() {} } as const;
const SIDES = ["xmin", "xmax", "ymin", "ymax"];
const rock = (young: number, poisson: number, storage = 1e-10) => ({
  young,
  poisson,
  alpha: 1,
  storage,
  permeability: 1e-15,
  viscosity: 1e-3,
});
const box = (changes) => ({
  mesh: { box: { size: [1, 2], cells: [4, 8] } },
  materials: { default: rock(1e8, 0.49999) },
  boundaries: [
    { on: SIDES, displacement: [0, 0] },
    { on: "ymax", pressure: 0 },
  ],
  source: "1e-9 * (1 + x)",
  time: { end: 1e3, steps: 4 },
  ...changes,
});

test.each([
  ["without recycling", { solver: { recycle: false } }],
  [
    "of eight soft and stiff layers",
    {
      select: { regions: { soft: "sin(4 * pi * y) > 0" } },
      materials: { default: rock(1e8, 0.3), soft: rock(1e4, 0.49999) },
    },
  ],
  [
    "that is sealed, and stores far less than α²/λ",
    {
      select: { regions: { lens: "abs(y - 1) < 0.25" } },
      materials: { default: rock(1e7, 0.3, 1e-12), lens: rock(1e7, 0.4991, 1e-12) },
      boundaries: [{ on: SIDES, displacement: [0, 0] }],
    },
  ],
])("a clamped body %s meets the default tolerance", async (_, changes) => {
  const found = (await simulate(box(changes), QUIET)).final.fields();
  const tight = box({ ...changes, solver: { tolerance: 1e-10 } });
  const expected = (await simulate(tight, { ...QUIET, precision: "f64" })).final.fields();
  for (const name of ["pressure", "displacement"])
    expect(relativeError(found[name], expected[name]), name).toBeLessThan(1e-4);
});

import { simulate } from "porogpu";
import { describe, expect, test } from "vitest";
import { relativeError } from "../simulate/measures.js";

const QUIET = { backend: "cpu", onNotice() {} } as const;
const GRANITE = { young: 3e10, poisson: 0.25, alpha: 0.6, storage: 3e-11, viscosity: 1e-3 };
const HEAT = { thermalExpansion: 8e-6, poreExpansion: 2e-5, heatCapacity: 2.3e6, thermalConductivity: 2.5 };

describe.each([1e-18, 1e-16, 1e-10])(
  "heated granite of permeability %d, whose pressure holds little of the energy",
  (permeability) => {
    const problem = {
      mesh: { box: { size: [10, 10], cells: [10, 10] } },
      referenceTemperature: 300,
      materials: { default: { ...GRANITE, ...HEAT, permeability } },
      boundaries: [
        { on: "ymin", displacement: [0, 0] },
        { on: "xmin", normalDisplacement: 0, temperature: "300 + 5 * y" },
        { on: "ymax", pressure: 0 },
      ],
      initial: "undrained",
      time: { end: 1e7, steps: 20 },
    };

    test("has that pressure within the default tolerance", async () => {
      const tight = { ...problem, scheme: { name: "implicit" }, solver: { tolerance: 1e-12 } };
      const expected = (await simulate(tight, { ...QUIET, precision: "f64" })).final.fields().pressure;
      for (const name of ["implicit", "fixed-stress"]) {
        const { final } = await simulate({ ...problem, scheme: { name } }, QUIET);
        expect(relativeError(final.fields().pressure, expected), name).toBeLessThan(1e-4);
      }
    });
  },
);

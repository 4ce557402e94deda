import type { Case } from "porogpu";

const material = {
  lambda: 2,
  mu: 1,
  alpha: 1,
  storage: 0.25,
  permeability: 1,
  viscosity: 1,
  density: 2,
  fluidDensity: 1,
};

/** A case with all that a checkpoint must carry: stages, an origin, amounts, a plate, and a jump that `auto` reacts to. */
export const site = {
  mesh: { box: { size: [2, 1], cells: [6, 4] } },
  select: { regions: { lens: "x < 1 and y < 0.5" } },
  materials: { default: material, lens: { ...material, mu: 2, permeability: 0.01 } },
  gravity: [0, -1],
  tables: {
    load: [
      [0, 0],
      [0.3, 1],
      [0.6, 1],
      [0.6, 2],
    ],
  },
  boundaries: [
    { on: ["xmin", "ymin"], normalDisplacement: 0 },
    { on: "xmax", pressure: "1 - y" },
    { on: "ymax", rigidPlate: { force: "load(t)" }, robin: { conductance: 0.5, pressure: 0 } },
  ],
  pointSources: [{ at: [1.2, 0.4], rate: "0.3 * t" }],
  initial: "equilibrium",
  time: [
    { end: 0.1, steps: 3 },
    { end: 1, steps: 27 },
  ],
  probes: { top: [1, 1], lens: [0.5, 0.25] },
} satisfies Case;

export const quiet = { backend: "cpu", onNotice() {} } as const;

export const clay = { young: 1e7, poisson: 0.3, alpha: 1, biotModulus: 1e9, permeability: 1e-14, viscosity: 1e-3 };

/** A column that is loaded at once, and drains through its top in about 1e5 s. */
export const column = (adapt, changes = {}) => ({
  mesh: { box: { size: [0.125, 4], cells: [1, 32] } },
  materials: { default: clay },
  boundaries: [
    { on: ["xmin", "xmax", "ymin"], normalDisplacement: 0 },
    { on: "ymax", pressure: 0, normalLoad: 1e5 },
  ],
  initial: "undrained" as const,
  time: { end: 1e5, steps: 4 },
  probes: { top: [0, 4] },
  adapt,
  ...changes,
});

/** Fluid is drawn from half of the top, so the flow is singular where that half ends. */
export const drain = (adapt, changes = {}, d = 2) => ({
  mesh: { box: { size: [2, 2, 1].slice(0, d), cells: [2, 2, 1].slice(0, d) } },
  select: { boundaries: { drain: "y == 2 and x <= 1" } },
  materials: { default: clay },
  boundaries: [
    { on: "ymin", displacement: [0, 0, 0].slice(0, d), pressure: 0 },
    { on: "drain", pressure: "-t" },
  ],
  time: { end: 1e5, steps: 2 },
  probes: { top: [1, 2, 0].slice(0, d) },
  adapt,
  ...changes,
});

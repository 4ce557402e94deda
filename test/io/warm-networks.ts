export const CRACKS = 'cracks.x: <b a="&amp;">, 土';

/** A loaded block that is heated from the left. The cracks drain through its top, and the other network into them. */
export const WARM_NETWORKS = {
  mesh: { box: { size: [2, 1], cells: [8, 4] } },
  // The first is also the name of a term of the balance.
  networks: ["stored", CRACKS],
  exchange: [{ between: ["stored", CRACKS], coefficient: 1e-13 }],
  referenceTemperature: 293,
  materials: {
    default: {
      young: 1e8,
      poisson: 0.3,
      alpha: { stored: 0.6, [CRACKS]: 0.3 },
      storage: { stored: 1e-9, [CRACKS]: 1e-9 },
      permeability: { stored: 1e-16, [CRACKS]: 1e-15 },
      viscosity: 1e-3,
      thermalExpansion: 1e-5,
      heatCapacity: 2e6,
      thermalConductivity: 20,
    },
  },
  boundaries: [
    { on: "ymin", displacement: [0, 0] },
    { on: "ymax", normalLoad: "2.5 * t", pressure: { [CRACKS]: 0 } },
    { on: "xmin", heatFlux: 500 },
  ],
  time: { end: 4e4, steps: 4 },
  probes: { middle: [0.95, 0.55] },
};

// What `porogpu init` writes.
import type { Boundary, Case, Material } from "../../case/types.js";
import type { Entry } from "./outline.js";

/** The parts of a starter that depend on its mesh. */
export interface Site {
  mesh: Case["mesh"];
  /** What the mesh offers, in sentences. */
  notes: string[];
  regions: string[];
  /** Names for a mesh that has too few boundaries. */
  select?: Case["select"];
  /** What holds the body. */
  supports: Boundary[];
  /** The boundary that is loaded and drained. */
  top: string;
  height: number;
  /** A point inside the body. */
  centre: number[];
}

export const COLUMN: Site = {
  mesh: { box: { size: [0.5, 1], cells: [4, 16] } },
  notes: [
    "A box in 2D or 3D has the boundaries xmin, xmax, ymin, ymax, zmin and zmax.",
    "To start from a mesh of your own: porogpu init --mesh FILE",
  ],
  regions: [],
  supports: [
    { on: "ymin", displacement: [0, 0] },
    { on: ["xmin", "xmax"], displacement: [0, null] },
  ],
  top: "ymax",
  height: 1,
  centre: [0.25, 0.5],
};

export const HEADING = [
  "A body of soil under a sudden load, draining through its top.",
  "Solve it with: porogpu run FILE --out results",
  "Units are SI here, but any consistent ones do. Tension is positive, and 2D is plane strain.",
  "The keys that are commented out are optional.",
];

const SOIL = { young: 1e7, poisson: 0.25, alpha: 1, biotModulus: 1e9, permeability: 1e-13, viscosity: 1e-3 };
const DENSITIES = { density: 2000, fluidDensity: 1000 };
/** Roughly the soil's coefficient of consolidation, m²/s. */
const DIFFUSIVITY = (SOIL.young * SOIL.permeability) / SOIL.viscosity;

const on = (key: keyof Case | keyof Material, value: unknown, ...notes: string[]): Entry => ({ key, value, notes });
const off: typeof on = (...parts) => ({ ...on(...parts), isOff: true });

export function starter(site: Site): Entry[] {
  const { centre, height } = site;
  const vertical = (size: number): number[] => centre.map((_, axis) => (axis === centre.length - 1 ? size : 0));
  const end = Number((height ** 2 / DIFFUSIVITY / 2).toPrecision(1));
  const selection = "Names further regions, boundaries and nodeSets, by a formula that holds on them.";
  return [
    on("mesh", site.mesh, ...site.notes),
    site.select
      ? on("select", site.select, selection)
      : off("select", { regions: { rightPart: `x > ${centre[0]}` } }, selection),
    materials(site.regions),
    {
      key: "boundaries",
      notes: [
        "A surface that is not listed is free and sealed. In a displacement, null leaves a component free.",
        "An entry may also have normalLoad, normalDisplacement, rigidPlate, inflow or robin.",
      ],
      entries: [...site.supports, { on: site.top, traction: vertical(-1e4), pressure: 0 }].map((value) => ({ value })),
    },
    off("gravity", vertical(-9.81), "Gravity, m/s², acts on solid and fluid. Every material then needs its densities."),
    off("bodyForce", vertical(-100), 'Force per volume, N/m³. Any load may be a formula in x, y, z and t: "-100 * t".'),
    off(
      "tables",
      {
        ramp: [
          [0, 0],
          [end, 1],
        ],
      },
      "Rows of [argument, value], which a formula calls as ramp(t).",
    ),
    off("source", "1e-9 * (t > 0)", "Fluid added per volume and time, 1/s."),
    off("pointSources", [{ at: centre, rate: -1e-9 }], "Wells: fluid added per time at one point."),
    on("initial", "undrained", "The state at t = 0: undrained, steady, equilibrium, or an object with a pressure."),
    on("time", { end, steps: 20 }, "Seconds. A list of these gives stages with different step sizes."),
    off("mass", "lumped", "Stops the pressure from overshooting after very short steps."),
    off(
      "scheme",
      { name: "auto", order: 2 },
      "Or by name: iterative, semi-explicit, fixed-stress, fully-decoupled or implicit.",
    ),
    off("solver", { tolerance: 1e-6 }, "The error that each step's solves may leave."),
    on("probes", { centre }, "Points at which displacement and pressure are reported."),
  ];
}

function materials(regions: string[]): Entry {
  const soil = [
    on("young", SOIL.young, "Drained stiffness, Pa. Or give lambda and mu, or bulkModulus and shearModulus."),
    on("poisson", SOIL.poisson),
    on("alpha", SOIL.alpha, "The Biot-Willis coefficient."),
    on("biotModulus", SOIL.biotModulus, "Pa. Or give storage, its inverse, which may be 0."),
    on("permeability", SOIL.permeability, "Intrinsic, m²: one value, one per axis, or a tensor."),
    on("viscosity", SOIL.viscosity, "Of the fluid, Pa·s."),
    off("density", DENSITIES.density, "For gravity, kg/m³: of the wet soil, and of the fluid."),
    off("fluidDensity", DENSITIES.fluidDensity),
  ];
  const own = regions.filter((name) => name !== "default");
  return {
    key: "materials",
    notes: ["By region; default covers the rest."],
    entries: [
      { key: "default", entries: soil },
      ...own.map((key) => ({ key, value: { ...SOIL, ...DENSITIES }, isOff: true })),
    ],
  };
}

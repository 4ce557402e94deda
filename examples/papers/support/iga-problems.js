// The problems of Arf and Simeon's space-time isogeometric method, as cases. All start from zero, as the paper's do.
const { sin, cos, exp, PI } = Math;

const method = (pressure, displacement, time = 1) => ({
  name: "iga",
  degrees: { displacement, pressure, time },
  start: "zero",
});
const UNIT = { lambda: 1, mu: 1, alpha: 1, storage: 0, permeability: 1, viscosity: 1 };
const SIDES = ["xmin", "xmax", "ymin", "ymax"];
const square = (cells) => ({ box: { size: [1, 1], cells: [cells, cells] } });

const bump = (x, y) => sin(PI * x) * sin(PI * y);
export const MANUFACTURED = {
  displacement: [(x, y, z, t) => bump(x, y) * sin(PI * t), (x, y, z, t) => bump(x, y) * (exp(t) - 1)],
  pressure: (x, y, z, t) => bump(x, y) * sin((PI * t) / 2),
};

/** §5.1, with the pressure's degree in time too. */
export function manufactured(cells, pressure, displacement, storage = 1) {
  const elastic = (x, y, own, other) => PI ** 2 * (4 * bump(x, y) * own - 2 * cos(PI * x) * cos(PI * y) * other);
  const slope = (x, y) => PI * cos(PI * x) * sin(PI * y);
  return {
    mesh: square(cells),
    discretization: method(pressure, displacement, pressure),
    materials: { default: { ...UNIT, storage } },
    boundaries: [{ on: SIDES, displacement: [0, 0], pressure: 0 }],
    bodyForce: [
      (x, y, z, t) => elastic(x, y, sin(PI * t), exp(t) - 1) + slope(x, y) * sin((PI * t) / 2),
      (x, y, z, t) => elastic(x, y, exp(t) - 1, sin(PI * t)) + slope(y, x) * sin((PI * t) / 2),
    ],
    source: (x, y, z, t) =>
      bump(x, y) * ((storage * PI * cos((PI * t) / 2)) / 2 + 2 * PI ** 2 * sin((PI * t) / 2)) +
      slope(x, y) * PI * cos(PI * t) +
      slope(y, x) * exp(t),
    time: { end: 1, steps: cells },
  };
}

/** §5.2, in 1D. With a tiny `leak`, which is both the storage and the permeability, it is the oscillation test of §5.4. */
export function terzaghi({ cells = 20, leak = 0.2, displacement = 1 } = {}) {
  return {
    mesh: { box: { size: [1], cells: [cells] } },
    discretization: method(1, displacement),
    materials: { default: { ...UNIT, storage: leak, permeability: leak } },
    boundaries: [
      { on: "xmin", traction: [1], pressure: 0 },
      { on: "xmax", displacement: [0] },
    ],
    time: { end: 2, steps: 200 },
  };
}

export function terzaghiSeries(x, t) {
  const roots = Array.from({ length: 200 }, (_, m) => (m + 0.5) * PI);
  return roots.reduce((sum, j) => sum + (1.25 / j) * sin(j * x) * exp(-0.375 * j * j * t), 0);
}

const SOIL = { lambda: 1e4 / 0.88, mu: 1e5 / 2.2, permeability: 0.01 };
export const BETA = (SOIL.lambda + 2 * SOIL.mu) * SOIL.permeability;

/** §5.2. The well is spread over the element whose centre is (0.25, 0.25). */
export function barryMercer(cells) {
  return {
    mesh: square(cells),
    select: { regions: { well: `max(abs(x - 0.25), abs(y - 0.25)) < ${0.51 / cells}` } },
    discretization: method(1, 1),
    materials: { default: { ...UNIT, ...SOIL } },
    boundaries: [
      { on: ["xmin", "xmax"], displacement: [null, 0], pressure: 0 },
      { on: ["ymin", "ymax"], displacement: [0, null], pressure: 0 },
    ],
    source: { well: `${2 * BETA * cells ** 2} * sin(${BETA} * t)` },
    time: { end: (1.5 * PI) / BETA, steps: 18 },
  };
}

/** The pressure and the first displacement, at the phase β t. */
export function barryMercerSeries([x, y], phase) {
  let [p, u] = [0, 0];
  for (let n = 1; n <= 400; n++) {
    for (let q = 1; q <= 400; q++) {
      const rate = PI ** 2 * (n * n + q * q);
      const course = (rate * sin(phase) - cos(phase) + exp(-rate * phase)) / (1 + rate ** 2);
      const share = 8 * sin((n * PI) / 4) * sin((q * PI) / 4) * course * sin(q * PI * y);
      p += (SOIL.lambda + 2 * SOIL.mu) * share * sin(n * PI * x);
      u -= ((n * PI) / rate) * share * cos(n * PI * x);
    }
  }
  return [p, u];
}

/** After §5.4, whose layout is a guess: a layer in the middle half, under a load on the right half of the top. */
export function layered(layer, displacement) {
  return {
    mesh: square(40),
    select: { regions: { layer: "y >= 0.25 and y <= 0.75" }, boundaries: { loaded: "y >= 1 and x >= 0.5" } },
    discretization: method(1, displacement),
    materials: { default: UNIT, layer: { ...UNIT, ...layer } },
    boundaries: [
      { on: ["xmin", "xmax"], displacement: [0, null] },
      { on: "ymin", displacement: [0, 0] },
      { on: "ymax", pressure: 0 },
      { on: "loaded", traction: [0, -1] },
    ],
    time: { end: 1, steps: 5 },
  };
}

/** Along x = 0.75: the total variation of the nodal pressure, and how much the layer is squeezed. */
export function acrossLayer(solution) {
  const nodes = Array.from({ length: 41 }, (_, k) => solution.sample([0.75, k / 40]));
  return {
    variation: nodes.slice(1).reduce((sum, { pressure }, k) => sum + Math.abs(pressure - nodes[k].pressure), 0),
    squeeze: nodes[10].displacement[1] - nodes[30].displacement[1],
  };
}

/** Three quarters of the unit circle, open towards +x: its control points, each with its weight. */
const ARC = Array.from({ length: 7 }, (_, k) => {
  const weight = k % 2 === 0 ? 1 : Math.SQRT1_2;
  return [cos(((k + 1) * PI) / 4) / weight, sin(((k + 1) * PI) / 4) / weight, weight];
});

/** After §5.3, which gives no geometry: a C-shaped wedge, 7.2 mm high at its outer rim and 1.5 mm at its inner one. */
export function meniscus(cells = [18, 4, 4]) {
  const rims = [0, 1].flatMap((level) => [
    [0.011, level * 0.0015],
    [0.02, level * 0.0072],
  ]);
  const push = "30000 * sin(pi * t) * sin(pi * z / 0.0072)";
  return {
    mesh: {
      nurbs: {
        degrees: [2, 1, 1],
        knots: [
          [0, 0, 0, 1, 1, 2, 2, 3, 3, 3],
          [0, 0, 1, 1],
          [0, 0, 1, 1],
        ],
        points: rims.flatMap(([radius, z]) => ARC.map(([x, y]) => [radius * x, radius * y, z])),
        weights: rims.flatMap(() => ARC.map(([, , weight]) => weight)),
        cells,
        sides: [
          ["horns", "horns"],
          ["inner", "outer"],
          ["bottom", "top"],
        ],
      },
    },
    discretization: method(2, 2),
    materials: { default: { ...UNIT, lambda: 472689, mu: 183824, storage: 2.7e-10, permeability: 1.5e-12 } },
    boundaries: [
      { on: ["horns", "inner", "outer", "top"], pressure: 0 },
      { on: "bottom", displacement: [null, null, 0] },
      { on: "horns", displacement: [0, 0, 0] },
      { on: "top", traction: [`${push} * x / sqrt(x^2 + y^2)`, `${push} * y / sqrt(x^2 + y^2)`, `-${push}`] },
    ],
    time: { end: 0.5, steps: 9 },
    probes: { middle: [-0.0155, 0, 0.002] },
  };
}

/** A quarter of the ring between the radii 1 and 2. */
export function quarterRing(cells) {
  return {
    degrees: [1, 2],
    knots: [
      [0, 0, 1, 1],
      [0, 0, 0, 1, 1, 1],
    ],
    points: [
      [1, 0],
      [2, 0],
      [1, 1],
      [2, 2],
      [0, 1],
      [0, 2],
    ],
    weights: [1, 1, Math.SQRT1_2, Math.SQRT1_2, 1, 1],
    cells,
    sides: [
      ["inner", "outer"],
      ["bottom", "left"],
    ],
  };
}

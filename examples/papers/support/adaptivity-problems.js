// Problems with exact solutions, for error estimates and adaptivity.
import { boxMesh, simulate } from "porogpu";
import { dot, TrueErrors } from "./true-errors.js";

const { PI, sin, cos } = Math;
const SIDES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];

export const cellCountOf = ({ cells, dimension }) => cells.length / (dimension + 1);

/** Runs a case, and returns its result with the true errors. */
export async function measure({ problem, material, modes }, { integrates, ...options } = {}) {
  const errors = new TrueErrors(material, modes, integrates);
  const result = await simulate(problem, { backend: "cpu", onNotice: () => {}, onStep: errors.onStep, ...options });
  return { ...result, errors, estimate: result.adaptation?.estimate };
}

/** The paper's smooth test of three networks (Section 6), on N × N squares. */
export function smooth(N, time, adapt = {}, { lambda = 10, mu = 1, mobility = 1 } = {}) {
  const [networks, alpha] = [
    ["1", "2", "3"],
    [0.25, 0.25, 0.5],
  ];
  const byNetwork = (value) => Object.fromEntries(networks.map((name, j) => [name, value(j)]));
  const [sx, cx, sy, cy] = ["sin(pi*x)", "cos(pi*x)", "sin(pi*y)", "cos(pi*y)"];
  const amplitudes = ["sin(2*pi*t)", "sin(pi*t)", "t"];
  const rates = ["2*pi*cos(2*pi*t)", "pi*cos(pi*t)", "1"];
  const shapes = [`${sx}*${cy}`, `${cx}*${sy}`, `${sx}*${sy}`];
  const slopes = [
    [`${cx}*${cy}`, `-${sx}*${sy}`, `${cx}*${sy}`],
    [`-${sx}*${sy}`, `${cx}*${cy}`, `${sx}*${cy}`],
  ];
  const u = [shapes[1], shapes[0]].map((shape) => `0.1*sin(pi*t)*${shape}`);
  const p = shapes.map((shape, j) => `${amplitudes[j]}*${shape}`);
  const problem = {
    mesh: { box: { size: [1, 1], cells: [N, N] } },
    networks,
    exchange: [
      ["1", "2"],
      ["1", "3"],
      ["2", "3"],
    ].map((between) => ({ between, coefficient: 1 })),
    materials: {
      default: {
        lambda,
        mu,
        alpha: byNetwork((j) => alpha[j]),
        storage: byNetwork(() => 1),
        permeability: byNetwork(() => mobility),
        viscosity: 1,
      },
    },
    boundaries: [{ on: SIDES.slice(0, 4), displacement: u, pressure: byNetwork((j) => p[j]) }],
    // u is a gradient, and Δu = −2π² u.
    bodyForce: u.map((own, axis) =>
      [
        `${2 * (lambda + 2 * mu)}*pi^2*${own}`,
        ...alpha.map((a, j) => `${a}*pi*${amplitudes[j]}*(${slopes[axis][j]})`),
      ].join(" + "),
    ),
    source: byNetwork(
      (j) =>
        `${rates[j]}*${shapes[j]} - ${0.2 * alpha[j]}*pi^2*cos(pi*t)*${shapes[2]} + (${2 * mobility}*pi^2 + 3)*${p[j]} - ${p.join(" - ")}`,
    ),
    time,
    scheme: { name: "implicit", order: 1 },
    adapt: { weights: "none", ...adapt },
  };

  /** The value and gradient of each shape, times a factor; the others are 0. */
  const shape =
    (...factors) =>
    ([x, y]) => {
      const [sx, cx, sy, cy] = [sin(PI * x), cos(PI * x), sin(PI * y), cos(PI * y)];
      const all = [
        [sx * cy, PI * cx * cy, -PI * sx * sy],
        [cx * sy, -PI * sx * sy, PI * cx * cy],
        [sx * sy, PI * cx * sy, PI * sx * cy],
      ];
      return [all[1], all[0], ...all].flatMap((entries, k) => entries.map((entry) => factors[k] * entry));
    };
  const modes = [
    { history: (t) => sin(PI * t), shape: shape(0.1, 0.1, 0, 1, 0) },
    { history: (t) => sin(2 * PI * t), shape: shape(0, 0, 1, 0, 0) },
    { history: (t) => t, shape: shape(0, 0, 0, 0, 1) },
  ];
  return {
    problem,
    modes,
    material: { lambda, mu, storage: [1, 1, 1], mobility: [mobility, mobility, mobility], exchange: 1 },
  };
}

/**
 * Plane waves of u and p in a box, which grow from rest; half of the sides have their tractions given, and their inflows or a leak.
 * `shear` is the angle between u and its wave vector, and `strain` its amplitude as a strain.
 */
export function waves({
  cells,
  length = 1,
  stretch = 1,
  end = 1,
  steps = 8,
  pressure = 1,
  strain = 1,
  shear = 0.8,
  ...given
}) {
  const { lambda = 1, mu = 1, alpha = 1, storage = 1, mobility = 1, conductance, settings } = given;
  const d = cells.length;
  const along = (vector) => vector.slice(0, d).map((entry) => entry / length);
  const [k, m] = [along([3, 2, -1.5]), along([-2, 3.5, 1.5])];
  const [norm, flat] = [Math.hypot(...k), Math.hypot(k[0], k[1])];
  const across = [-k[1] / flat, k[0] / flat, 0];
  const U = k.map((entry, axis) => (strain / norm) * ((cos(shear) * entry) / norm + sin(shear) * across[axis]));
  const flow = m.map((entry, axis) => (mobility[axis] ?? mobility) * entry);
  const isSteady = steps === 0;
  const history = (t) => (isSteady ? 1 : sin((1.5 * t) / end));
  const rate = (t) => (isSteady ? 0 : (1.5 / end) * cos((1.5 * t) / end));
  /** A function of the two phases and the time, as an expression. */
  const field = (value) => (x, y, z, t) => value(dot(k, [x, y, z]) + 0.3, dot(m, [x, y, z]) + 1, t);
  const stress = (i, j) =>
    field(
      (a, b, t) =>
        history(t) *
        (mu * (U[i] * k[j] + U[j] * k[i]) * cos(a) +
          (i === j) * (lambda * dot(U, k) * cos(a) - alpha * pressure * sin(b))),
    );
  const problem = {
    mesh: { box: { size: cells.map((_, axis) => length / (axis === 1 ? stretch : 1)), cells } },
    materials: {
      default: { lambda, mu, alpha, storage, permeability: mobility.slice?.(0, d) ?? mobility, viscosity: 1 },
    },
    boundaries: k.flatMap((_, axis) => [
      {
        on: SIDES[2 * axis],
        displacement: U.map((entry) => field((a, _, t) => history(t) * entry * sin(a))),
        pressure: field((_, b, t) => history(t) * pressure * sin(b)),
      },
      {
        on: SIDES[2 * axis + 1],
        traction: k.map((_, i) => stress(i, axis)),
        ...(conductance
          ? {
              robin: {
                conductance,
                pressure: field((_, b, t) => history(t) * pressure * (sin(b) + (flow[axis] * cos(b)) / conductance)),
              },
            }
          : { inflow: field((_, b, t) => history(t) * pressure * flow[axis] * cos(b)) }),
      },
    ]),
    bodyForce: k.map((_, i) =>
      field(
        (a, b, t) =>
          history(t) *
          ((mu * norm ** 2 * U[i] + (lambda + mu) * dot(U, k) * k[i]) * sin(a) + alpha * pressure * m[i] * cos(b)),
      ),
    ),
    source: field(
      (a, b, t) =>
        rate(t) * (storage * pressure * sin(b) + alpha * dot(U, k) * cos(a)) +
        history(t) * pressure * dot(flow, m) * sin(b),
    ),
    time: isSteady ? "steady" : { end, steps },
    ...(!isSteady && { scheme: { name: "implicit", order: 1 } }),
    adapt: {},
    ...settings,
  };
  const wave = (amplitude, vector, phase) => [
    amplitude * sin(phase),
    ...vector.map((entry) => amplitude * entry * cos(phase)),
  ];
  const shape = (x) => [...U.flatMap((entry) => wave(entry, k, dot(k, x) + 0.3)), ...wave(pressure, m, dot(m, x) + 1)];
  return { problem, modes: [{ history, shape }], material: { lambda, mu, storage: [storage], mobility: [mobility] } };
}

/** Terzaghi's column of unit height, loaded at once and drained at its base. Its series is cut off after 300 terms. */
export function suddenLoad(adapt) {
  const modulus = 3;
  const problem = {
    mesh: { box: { size: [0.25, 1], cells: [1, 4] } },
    materials: { default: { lambda: 1, mu: 1, alpha: 1, storage: 0, permeability: 1 / modulus, viscosity: 1 } },
    boundaries: [
      { on: ["xmin", "xmax", "ymax"], normalDisplacement: 0 },
      { on: "ymin", pressure: 0, normalLoad: 1 },
    ],
    initial: "undrained",
    time: { end: 1, steps: 4 },
    adapt,
  };
  // The strain is (p − 1) / modulus.
  const modes = Array.from({ length: 300 }, (_, n) => {
    const m = (n + 0.5) * PI;
    const shape = ([, y]) => [
      0,
      0,
      0,
      -cos(m * y) / m / modulus,
      0,
      sin(m * y) / modulus,
      sin(m * y),
      0,
      m * cos(m * y),
    ];
    return { history: (t) => (t > 0 ? (2 / m) * Math.exp(-m * m * t) : 0), shape };
  });
  modes.push(
    { history: (t) => +(t > 0), shape: ([, y]) => [0, 0, 0, (1 - y) / modulus, 0, -1 / modulus, 0, 0, 0] },
    { history: (t) => +(t === 0), shape: () => [0, 0, 0, 0, 0, 0, 1, 0, 0] },
  );
  return { problem, modes, material: { lambda: 1, mu: 1, storage: [0], mobility: [1 / modulus] } };
}

/** The square (−1, 1)² without its lower right quarter, with n cells to a unit; in 3D a layer of it, half a unit thick. */
export function lShape(n, dimension = 2) {
  const d = dimension;
  const box = boxMesh({ size: [2, 2, 0.5].slice(0, d), cells: [2 * n, 2 * n, Math.ceil(n / 2)].slice(0, d) });
  const points = box.points.map((x, k) => (k % d < 2 ? x - 1 : x));
  const mean = (first, axis) =>
    box.cells.subarray(first, first + d + 1).reduce((sum, point) => sum + points[point * d + axis], 0);
  const cells = box.cells.filter((_, k) => mean(k - (k % (d + 1)), 0) < 0 || mean(k - (k % (d + 1)), 1) > 0);
  return { dimension, points, cells, regions: {}, boundaries: {} };
}

/**
 * A re-entrant corner, in 3D an edge, that is singular in both fields. The pressure is t r^(2/3) sin(2θ/3). The displacement is
 * the gradient that this pressure causes, plus one of r^(5/3) cos(5θ/3), which needs no force.
 */
export function corner(mesh, adapt) {
  const [lambda, mu, alpha, storage, mobility] = [1, 1, 1, 0.1, 1];
  const d = mesh.dimension;
  /** The real and imaginary parts of zⁿ. */
  const power = (n, x, y) => {
    const angle = Math.atan2(y, x);
    const [size, theta] = [Math.hypot(x, y) ** n, angle < -PI / 4 ? angle + 2 * PI : angle];
    return [size * cos(n * theta), size * sin(n * theta)];
  };
  /** u = ∇(c r² p + Re z^(5/3) / 2) */
  const c = (alpha / (lambda + 2 * mu)) * (3 / 20);
  const rows = (x, y) => {
    const [[re, p], [re1, im1], [re2, im2]] = [2 / 3, -1 / 3, -4 / 3].map((n) => power(n, x, y));
    const [px, py, pxx, pxy] = [(2 / 3) * im1, (2 / 3) * re1, (-2 / 9) * im2, (-2 / 9) * re2];
    const r2 = x * x + y * y;
    const mixed = c * (2 * x * py + 2 * y * px + r2 * pxy) - (5 / 9) * im1;
    // At the corner itself the slopes are infinite, but r² times them is 0.
    const [ux, uy] =
      r2 === 0 ? [0, 0] : [c * (2 * x * p + r2 * px) + (5 / 6) * re, c * (2 * y * p + r2 * py) - (5 / 6) * p];
    return [
      [ux, c * (2 * p + 4 * x * px + r2 * pxx) + (5 / 9) * re1, mixed],
      [uy, mixed, c * (2 * p + 4 * y * py - r2 * pxx) - (5 / 9) * re1],
      [p, px, py],
    ];
  };
  const value = (row) => (x, y, _, t) => t * rows(x, y)[row][0];
  const problem = {
    mesh,
    select: {
      boundaries: {
        rim: "abs(x) > 0.999999 or abs(y) > 0.999999 or (x >= 0 and y <= 0)",
        ...(d === 3 && { faces: "z <= 0 or z >= 0.5" }),
      },
    },
    materials: { default: { lambda, mu, alpha, storage, permeability: mobility, viscosity: 1 } },
    boundaries: [
      ...(d === 3 ? [{ on: "faces", normalDisplacement: 0 }] : []),
      { on: "rim", displacement: [value(0), value(1), 0].slice(0, d), pressure: value(2) },
    ],
    source: (x, y) => (storage + alpha ** 2 / (lambda + 2 * mu)) * power(2 / 3, x, y)[1],
    time: { end: 1, steps: 2 },
    scheme: { order: 1 },
    adapt,
  };
  const shape = ([x, y]) => {
    const [ux, uy, p] = rows(x, y);
    return d === 2 ? [...ux, ...uy, ...p] : [ux, uy, [0, 0, 0], p].flatMap((row) => [...row, 0]);
  };
  return {
    problem,
    modes: [{ history: (t) => t, shape }],
    material: { lambda, mu, storage: [storage], mobility: [mobility] },
  };
}

// Altmann and Herzog's examples of continuous Galerkin schemes, which they run on equispaced nodes.
import { evolve } from "porogpu/parabolic";

const { cos, exp, sin } = Math;

export const galerkin = (degree) => ({ name: "galerkin", degree, nodes: "equispaced" });
export const distance = (a, b) => Math.hypot(...b.map((value, i) => a[i] - value));

export const CIRCUIT = {
  A: [
    [0, 0],
    [0, 1],
  ],
  B: [[1, 1]],
  f: (t) => [-sin(100 * t), -sin(100 * t)],
  g: (t) => [sin(100 * t)],
  initial: [0, 0],
};

export function charges(t) {
  const second = (50 * (cos(100 * t) / 2 + 100 * sin(100 * t) - exp(-t / 2) / 2)) / 10000.25;
  return [sin(100 * t) - second, second];
}

/** The errors at t = 1 in the state, and in the multiplier's integral over the last step. */
export async function circuitErrors(scheme, steps, options) {
  const { final } = await evolve({ ...CIRCUIT, scheme, time: { end: 1, steps } }, options);
  const integral = (t) => cos(100 * t) / 100 - charges(t)[0];
  return {
    state: distance(final.u, charges(1)),
    multiplier: Math.abs(final.multiplier[0] / steps - (integral(1) - integral(1 - 1 / steps))),
  };
}

/** Two rods with u_t = (u^c)_zz, each with its own power c, and a resistance to heat between them. */
export function rods(powers) {
  const [h, nodes, alpha] = [1 / 40, 41, 10];
  const powerAt = (i) => powers[i < nodes ? 0 : 1];
  const [raised, slope] = [(u, i) => u[i] ** powerAt(i), (u, i) => powerAt(i) * u[i] ** (powerAt(i) - 1)];
  const row = (entries) => Object.assign(new Float64Array(2 * nodes), entries);
  const inflow = (u, i, j) =>
    Math.floor(j / nodes) === Math.floor(i / nodes) ? (raised(u, j) - raised(u, i)) / h ** 2 : 0;
  // Each rod's end node, the node before it, and the other rod's end.
  const joints = [
    [nodes - 1, nodes - 2, nodes],
    [nodes, nodes + 1, nodes - 1],
  ];
  return {
    f: (t, u) => u.map((_, i) => inflow(u, i, i - 1) + inflow(u, i, i + 1)),
    constraint: {
      value: (t, u) => [
        u[0] - 1,
        ...joints.map(([i, j, k]) => (raised(u, i) - raised(u, j)) / h + alpha * (u[i] - u[k])),
      ],
      jacobian: (t, u) => [
        row({ 0: 1 }),
        ...joints.map(([i, j, k]) => row({ [i]: slope(u, i) / h + alpha, [j]: -slope(u, j) / h, [k]: -alpha })),
      ],
    },
    initial: row({}).map((_, i) => Math.max(1 - 4 * i * h, 0)),
    time: { end: 0.5, steps: 40 },
    scheme: galerkin(1),
  };
}

/** J x' = −∇E − Gᵀλ, with length and gravity 1, let go from the horizontal. */
export const PENDULUM = {
  M: [
    [0, 0, 1, 0],
    [0, 0, 0, 1],
    [-1, 0, 0, 0],
    [0, -1, 0, 0],
  ],
  f: (t, u) => [0, -1, -u[2], -u[3]],
  constraint: { value: (t, [x, y]) => [x * x + y * y - 1], jacobian: (t, [x, y]) => [[2 * x, 2 * y, 0, 0]] },
  initial: [1, 0, 0, 0],
};

/** The errors at t = 1 in the state, and in the energy, which starts at 0. */
export async function pendulumErrors(scheme, steps) {
  const { u } = (await evolve({ ...PENDULUM, scheme, time: { end: 1, steps } })).final;
  return {
    state: distance(u, [0.87954813, -0.47580992, -0.46415736, -0.85800804]),
    energy: Math.abs((u[2] ** 2 + u[3] ** 2) / 2 + u[1]),
  };
}

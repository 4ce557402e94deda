// The problem of J. J. Lee, "Unconditionally stable second order convergent partitioned methods for multiple-network
// poroelasticity", arXiv:1901.06078, section 5.
import { simulate } from "porogpu";
import { integral } from "./integrals.js";

const { sin, cos, PI } = Math;
const OPTIONS = { precision: "f64", threads: 1, onNotice() {} };
const SIDES = ["xmin", "xmax", "ymin", "ymax"];

export const SCHEMES = {
  monolithic: { name: "crank-nicolson" },
  /** Method 1 */
  solidFirst: { name: "partitioned", split: "solid-first" },
  /** Method 2 */
  flowFirst: { name: "partitioned", split: "flow-first" },
};

/** The solution and its data. The printed tables belong to sin² t in place of sin t on the part w without dilation. */
function manufactured(poisson, exchange, swirl) {
  const [mu, lambda] = [1 / (2 * (1 + poisson)), poisson / ((1 + poisson) * (1 - 2 * poisson))];
  const at = (x, y, t) => {
    const [a, b] = [swirl(t), sin(t) / (mu + lambda)];
    const phi = sin(PI * x) * sin(PI * y);
    const slope = [PI * cos(PI * x) * sin(PI * y), PI * sin(PI * x) * cos(PI * y)];
    const [sx, cx, sy, cy] = [x, y].flatMap((c) => [sin(2 * PI * c), cos(2 * PI * c)]);
    const w = [sy * (cx - 1), sx * (1 - cy)];
    const gradW = [
      [-sx * sy, cy * (cx - 1)],
      [cx * (1 - cy), sx * sy],
    ];
    const gradient = gradW.map((row) => row.map((entry, j) => 2 * PI * a * entry + b * slope[j]));
    const totalPressure = -3 * phi * cos(t) - lambda * b * (slope[0] + slope[1]);
    return {
      u: w.map((entry) => a * entry + b * phi),
      gradient,
      totalPressure,
      p: -phi * cos(t),
      gradP: slope.map((entry) => -entry * cos(t)),
      stress: (i, j) => mu * (gradient[i][j] + gradient[j][i]) - (i === j ? totalPressure : 0),
    };
  };
  /** Component 0; the other has x and y swapped, and w turned. */
  const force = (x, y, t, turn) => {
    const [sx, cx, sy, cy] = [sin(PI * x), cos(PI * x), sin(PI * y), cos(PI * y)];
    const laplaceW = turn * 2 * sy * cy * (3 - 4 * cx * cx);
    const spread = (2 * mu * sx * sy) / (mu + lambda) + sx * sy - cx * cy;
    return PI ** 2 * (sin(t) * spread - 4 * mu * swirl(t) * laplaceW) - 3 * PI * cos(t) * cx * sy;
  };
  /** For the network whose pressure is n times the first's: diffusion and exchange, and storage. */
  const flow = (n, x, y, t) => -sin(PI * x) * sin(PI * y) * cos(t) * (2 * n * PI ** 2 + exchange * (2 * n - 3));
  const storing = (n, x, y, t) =>
    n * sin(PI * x) * sin(PI * y) * sin(t) + (PI * cos(t) * sin(PI * (x + y))) / (mu + lambda);
  return { mu, lambda, at, force, flow, storing };
}

const byNetwork = (value) => ({ a: value(1), b: value(2) });

/** For solutions that are all but exact in time. */
export const REFERENCE = { name: "implicit", order: 5 };

/** Runs it on M × M squares with elements P(k+1)/Pk. The first pressures are the exact ones, or their Ritz projections. */
export async function square(
  scheme,
  { cells, k = 1, steps = cells, end = 1, poisson = 0.49999, exchange = 0, swirl = sin, isRitz },
) {
  const { mu, lambda, at, force, flow, storing } = manufactured(poisson, exchange, swirl);
  const data = (part) => (x, y, z, t) => part(at(x, y, t));
  const ones = byNetwork(() => 1);
  const problem = {
    mesh: { box: { size: [1, 1], cells: [cells, cells] } },
    elements: `P${k + 1}/P${k}`,
    formulation: "total-pressure",
    quadrature: 2 * k + 2,
    networks: ["a", "b"],
    exchange: [{ between: ["a", "b"], coefficient: exchange }],
    materials: { default: { lambda, mu, alpha: ones, storage: ones, permeability: ones, viscosity: 1 } },
    boundaries: [
      { on: ["xmin", "xmax"], displacement: [0, 0] },
      ...[-1, 1].map((n) => ({
        on: n < 0 ? "ymin" : "ymax",
        traction: [0, 1].map((i) => data(({ stress }) => n * stress(i, 1))),
      })),
      { on: SIDES, pressure: byNetwork(() => 0) },
    ],
    solver: { tolerance: 1e-8 },
  };
  const ritz =
    isRitz &&
    (await simulate({ ...problem, source: byNetwork((n) => (x, y) => flow(n, x, y, 0)), time: "steady" }, OPTIONS));
  const { final } = await simulate(
    {
      ...problem,
      bodyForce: [(x, y, z, t) => force(x, y, t, 1), (x, y, z, t) => force(y, x, t, -1)],
      source: byNetwork((n) => (x, y, z, t) => flow(n, x, y, t) + storing(n, x, y, t)),
      initial: {
        pressure: byNetwork(
          (n) => (x, y) => (ritz ? ritz.final.sample([x, y]).pressure["ab"[n - 1]] : n * at(x, y, 0).p),
        ),
      },
      time: { end, steps },
      scheme,
    },
    OPTIONS,
  );
  return { final, errors: () => errorsOf(final, at, k) };
}

/** Of u in H¹, of the total pressure in L², and of the first pressure in H¹. */
function errorsOf(final, at, k) {
  const STEP = 1e-7;
  const squares = (x, y) => {
    const exact = at(x, y, final.time);
    const [here, ...beside] = [
      [x, y],
      [x + STEP, y],
      [x, y + STEP],
    ].map((point) => final.sample(point));
    const inH1 = (of, value, slopes) =>
      beside.reduce((sum, there, j) => sum + ((of(there) - of(here)) / STEP - slopes[j]) ** 2, (of(here) - value) ** 2);
    const [ux, uy] = [0, 1].map((i) => inH1(({ displacement }) => displacement[i], exact.u[i], exact.gradient[i]));
    return [
      ux + uy,
      (here.totalPressure - exact.totalPressure) ** 2,
      inH1(({ pressure }) => pressure.a, exact.p, exact.gradP),
    ];
  };
  const known = new Map();
  const once = (point) => known.get(`${point}`) ?? known.set(`${point}`, squares(...point)).get(`${point}`);
  return [0, 1, 2].map((field) => Math.sqrt(integral(final.mesh, (point) => once(point)[field], 2 * k + 4)));
}

/** The L² distance of two runs' linear pressures. */
export function distance(a, b) {
  const [p, q] = [a, b].map(({ final }) => final.fields().pressure);
  const square = (linear, name) => linear((point) => p[name][point] - q[name][point])[0] ** 2;
  return Math.sqrt(integral(a.final.mesh, (_, linear) => square(linear, "a") + square(linear, "b")));
}

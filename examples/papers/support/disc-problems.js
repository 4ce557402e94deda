// Heat in the unit disc with a dynamic boundary.
import { evolve, evolveOnMesh } from "porogpu/parabolic";
import { assembled, minus, segment, square, times } from "./small-assembly.js";

/** The centre and n rings, with 6j points on the j-th. The last 6n points are the boundary `rim`. */
export function disc(n) {
  const at = (j, i) => (j === 0 ? 0 : 1 + 3 * j * (j - 1) + (i % (6 * j)));
  const [points, cells, rim] = [[0, 0], [], []];
  for (let j = 1; j <= n; j++) {
    for (let i = 0; i < 6 * j; i++) {
      const [angle, inner] = [(Math.PI * i) / (3 * j), i - Math.floor(i / j)];
      points.push((j / n) * Math.cos(angle), (j / n) * Math.sin(angle));
      cells.push(at(j, i), at(j, i + 1), at(j - 1, inner));
      if (i % j < j - 1) cells.push(at(j - 1, inner), at(j, i + 1), at(j - 1, inner + 1));
      if (j === n) rim.push(at(j, i), at(j, i + 1));
    }
  }
  const boundaries = { rim: Uint32Array.from(rim) };
  return { dimension: 2, points: Float64Array.from(points), cells: Uint32Array.from(cells), regions: {}, boundaries };
}

function triangle(corners) {
  const edges = corners.map((_, i) => minus(corners[(i + 2) % 3], corners[(i + 1) % 3]));
  const area = Math.abs(edges[0][0] * edges[1][1] - edges[0][1] * edges[1][0]) / 2;
  return {
    M: edges.map((_, i) => edges.map((_, j) => (area * (i === j ? 2 : 1)) / 12)),
    A: edges.map((a) => edges.map((b) => (a[0] * b[0] + a[1] * b[1]) / (4 * area))),
  };
}

const known = new Map();

/** The mesh, and the points and matrices of its body and of its rim. */
function discretised(n) {
  if (known.has(n)) return known.get(n);
  const mesh = disc(n);
  const points = Array.from({ length: mesh.points.length / 2 }, (_, k) => [...mesh.points.subarray(2 * k, 2 * k + 2)]);
  const [body, rim] = [{ points }, { points: points.slice(-6 * n) }];
  const side = segment(2 * Math.sin(Math.PI / (6 * n)));
  for (const name of ["M", "A"]) {
    body[name] = assembled(points.length, (add) => {
      for (let at = 0; at < mesh.cells.length; at += 3) {
        const nodes = [...mesh.cells.subarray(at, at + 3)];
        add(nodes, triangle(nodes.map((node) => points[node]))[name]);
      }
    });
    rim[name] = assembled(6 * n, (add) => rim.points.forEach((_, k) => add([k, (k + 1) % (6 * n)], side[name])));
  }
  return known.set(n, { mesh, body, rim }).get(n);
}

const c = (t) => Math.cos((Math.PI * t) / 2);
const dc = (t) => (-Math.PI / 2) * Math.sin((Math.PI * t) / 2);

/** u = shape(x, y) · factor(t), with the sources in the body and on the rim that make it so. */
export const LINEAR = {
  shape: (x, y) => x * y,
  factor: (t) => Math.exp(-t),
  rate: (t) => -Math.exp(-t),
  source: "-exp(-t) * x * y",
  onRim: "5 * exp(-t) * x * y",
};
export const DOUBLE_WELL = {
  shape: (x, y) => (x * x + y * y) ** 2,
  factor: c,
  rate: dc,
  source: (x, y, z, t) => (x * x + y * y) ** 2 * dc(t) - 16 * (x * x + y * y) * c(t),
  onRim: (x, y, z, t, u) => dc(t) + 3 * c(t) + c(t) ** 3 + u - u ** 3,
  well: (p) => p - p ** 3,
};

const shapeOn = ({ points }, { shape }) => Float64Array.from(points, ([x, y]) => shape(x, y));

/** Gathers the errors in L∞(L²) and L²(H¹), of the body and the rim together. */
function errorsOf(parts, solution, steps) {
  const errors = { maximum: 0, energy: 0 };
  const shapes = parts.map((part) => shapeOn(part, solution));
  const add = (time, fields) => {
    const factor = solution.factor(time);
    const gaps = shapes.map((shape, k) => shape.map((value, i) => fields[k][i] - factor * value));
    const [M, A] = ["M", "A"].map((name) => square(parts[0][name], gaps[0]) + square(parts[1][name], gaps[1]));
    errors.maximum = Math.max(errors.maximum, Math.sqrt(M));
    errors.energy = Math.hypot(errors.energy, Math.sqrt((M + A) / steps));
  };
  return { errors, add };
}

/** The error in time alone: the loads are those that the exact nodal values satisfy. */
export async function timeError(solution, scheme, steps, n = 20) {
  const { body, rim } = discretised(n);
  const { factor, rate, well } = solution;
  const posed = (part, first, sign) => {
    const shape = shapeOn(part, solution);
    const [inertia, stiffness] = [times(part.M, shape), times(part.A, shape)];
    const rows = rim.points.map((_, k) => k);
    return {
      M: part.M,
      A: part.A,
      B: { rowStart: [...rows, rows.length], columns: rows.map((k) => first + k), values: rows.map(() => sign) },
      f(t) {
        const [a, b] = [rate(t), factor(t)];
        return inertia.map((value, i) => a * value + b * stiffness[i]);
      },
      initial: (t) => shape.map((value) => value * factor(t)),
    };
  };
  const size = body.points.length;
  const surface = posed(rim, 0, -1);
  const { f, initial } = surface;
  if (well) surface.f = (t, p) => minus(f(t), times(rim.M, minus(initial(t).map(well), p.map(well))));
  const { errors, add } = errorsOf([body, rim], solution, steps);
  await evolve(
    {
      ...posed(body, size - 6 * n, 1),
      surface,
      time: { end: 1, steps },
      scheme: { start: "given", ...scheme },
      solver: { method: "direct" },
    },
    { onStep: ({ time, u }) => add(time, [u.subarray(0, size), u.subarray(size)]) },
  );
  return errors;
}

export const onDisc = (solution, n) => ({
  mesh: discretised(n).mesh,
  source: solution.source,
  boundaries: [{ on: "rim", dynamic: { diffusion: 1, source: solution.onRim } }],
  initial: (x, y, z, t) => solution.shape(x, y) * solution.factor(t),
});

/** The error in space and time, with the true loads and steps of half the rings' distance. */
export async function wholeError(solution, scheme, n, steps = 2 * n) {
  const { body, rim } = discretised(n);
  const { errors, add } = errorsOf([body, rim], solution, steps);
  const nodeOf = (points, k) =>
    Math.round((3 * n * Math.atan2(points[3 * k + 1], points[3 * k])) / Math.PI + 6 * n) % (6 * n);
  const onStep = ({ time, u, surface }) => {
    const p = new Float64Array(6 * n);
    surface.u.forEach((value, k) => (p[nodeOf(surface.points, k)] = value));
    add(time, [u, p]);
  };
  const problem = { ...onDisc(solution, n), time: { end: 1, steps }, scheme: { start: "given", ...scheme } };
  return { ...(await evolveOnMesh({ ...problem, solver: { method: "direct" } }, { onStep })), ...errors };
}

/** Without loads, from values that jump from node to node. */
export const unloaded = ({ alpha = 1, kappa = 1, tau, steps = 40, n = 10, order = 2 }) => ({
  mesh: discretised(n).mesh,
  diffusion: alpha,
  boundaries: [{ on: "rim", dynamic: { diffusion: kappa } }],
  initial: "sin(12345 * x + 6789 * y^2)",
  time: { end: steps * tau, steps },
  scheme: { name: "splitting", order },
});

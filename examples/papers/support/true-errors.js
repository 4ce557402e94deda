// The errors of runs with P2/P1 or P1/P1 elements against exact solutions, in 2D and 3D.

const GAUSS = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];

/** Gauss's rule collapsed to a simplex: barycentric coordinates and a weight. */
function ruleFor(dimension) {
  if (dimension === 0) return [{ lambda: [1], weight: 1 }];
  return GAUSS.flatMap(([t, own]) =>
    ruleFor(dimension - 1).map(({ lambda, weight }) => ({
      lambda: [...lambda.map((l) => (1 - t) * l), t],
      weight: dimension * (1 - t) ** (dimension - 1) * own * weight,
    })),
  );
}

/** Strang and Fix's six points, of degree 4 like the nine above. */
const TRIANGLE = [
  [0.445948490915965, 0.223381589678011],
  [0.091576213509771, 0.109951743655322],
].flatMap(([a, weight]) => [0, 1, 2].map((k) => ({ lambda: [a, a, a].with(k, 1 - 2 * a), weight })));

const cross = (a, b) => [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
export const dot = (a, b) => a.reduce((sum, entry, k) => sum + entry * b[k], 0);

/** Each cell's corners and their places, its measure, and the gradients of its barycentric coordinates. */
function cellsOf({ dimension: d, points, cells }) {
  return Array.from({ length: cells.length / (d + 1) }, (_, cell) => {
    const corners = [...cells.subarray(cell * (d + 1), (cell + 1) * (d + 1))];
    const places = corners.map((point) => [...points.subarray(point * d, (point + 1) * d)]);
    const edges = [1, 2, 3].map((v) =>
      [0, 1, 2].map((k) => (v > d ? +(k === 2) : k < d ? places[v][k] - places[0][k] : 0)),
    );
    const normals = [0, 1, 2].map((v) => cross(edges[(v + 1) % 3], edges[(v + 2) % 3]));
    const determinant = dot(edges[0], normals[0]);
    const rest = normals.slice(0, d).map((normal) => normal.slice(0, d).map((entry) => entry / determinant));
    const first = rest[0].map((_, k) => -rest.reduce((sum, slope) => sum + slope[k], 0));
    return { corners, places, measure: Math.abs(determinant) / (d === 2 ? 2 : 6), slopes: [first, ...rest] };
  });
}

/**
 * Fields at the quadrature points of a mesh, as one array. At each point it has, for each component of u and then each
 * pressure, the value and the gradient.
 */
export class Quadrature {
  constructor(mesh) {
    this.d = mesh.dimension;
    this.cells = cellsOf(mesh);
    this.rule = this.d === 2 ? TRIANGLE : ruleFor(3);
    const axes = [0, 1, 2].slice(0, this.d);
    this.weights = this.cells.flatMap(({ measure }) => this.rule.map(({ weight }) => measure * weight));
    this.points = this.cells.flatMap(({ places }) =>
      this.rule.map(({ lambda }) => axes.map((k) => places.reduce((sum, place, v) => sum + lambda[v] * place[k], 0))),
    );
  }

  /** Of a function from a point to those numbers. */
  of(valuesAt) {
    return Float64Array.from(this.points.flatMap(valuesAt));
  }

  /** Of a step. Its displacement is the linear one, plus a bubble on each edge. */
  ofStep(step) {
    const { d, cells, rule } = this;
    const { displacement, pressure } = step.fields();
    const pressures = ArrayBuffer.isView(pressure) ? [pressure] : Object.values(pressure);
    const values = new Float64Array(this.points.length * (d + pressures.length) * (d + 1));
    const bulges = new Map();
    let at = 0;
    for (const { corners, places, slopes } of cells) {
      const edges = [];
      for (let b = 1; b <= d; b++) {
        for (let a = 0; a < b; a++) {
          const key = Math.min(corners[a], corners[b]) * displacement.length + Math.max(corners[a], corners[b]);
          if (!bulges.has(key)) {
            const middle = step.sample(places[a].map((x, k) => (x + places[b][k]) / 2)).displacement;
            const ends = (c) => displacement[corners[a] * d + c] + displacement[corners[b] * d + c];
            bulges.set(
              key,
              middle.map((u, c) => 4 * u - 2 * ends(c)),
            );
          }
          edges.push({ a, b, bulge: bulges.get(key) });
        }
      }
      for (const { lambda } of rule) {
        for (let c = 0; c < d + pressures.length; c++, at += d + 1) {
          for (let v = 0; v <= d; v++) {
            const nodal = c < d ? displacement[corners[v] * d + c] : pressures[c - d][corners[v]];
            values[at] += nodal * lambda[v];
            for (let k = 0; k < d; k++) values[at + 1 + k] += nodal * slopes[v][k];
          }
          for (let e = 0; c < d && e < edges.length; e++) {
            const { a, b, bulge } = edges[e];
            values[at] += bulge[c] * lambda[a] * lambda[b];
            for (let k = 0; k < d; k++)
              values[at + 1 + k] += bulge[c] * (lambda[a] * slopes[b][k] + lambda[b] * slopes[a][k]);
          }
        }
      }
    }
    return values;
  }

  /**
   * The squared norms of a combination of such arrays, given as [factor, array]: u and p in L² and H¹, and the energies
   * a, c and d of a material {lambda, mu, storage, mobility, exchange}, whose storage and mobility go by network.
   */
  squares(terms, { lambda, mu, storage, mobility, exchange = 0 }) {
    const { d, weights } = this;
    const v = new Float64Array(terms[0][1].length / weights.length);
    const [factors, arrays] = [terms.map(([factor]) => factor), terms.map(([, array]) => array)];
    const sums = { uL2: 0, uH1: 0, pL2: 0, pH1: 0, a: 0, c: 0, d: 0 };
    const [row, first] = [d + 1, d * (d + 1)];
    weights.forEach((weight, point) => {
      for (let k = 0; k < v.length; k++) {
        let value = 0;
        for (let n = 0; n < arrays.length; n++) value += factors[n] * arrays[n][point * v.length + k];
        v[k] = value;
        if (k < first) sums.uH1 += weight * value * value;
        else sums.pH1 += weight * value * value;
      }
      let dilation = 0;
      for (let i = 0; i < d; i++) {
        sums.uL2 += weight * v[i * row] ** 2;
        dilation += v[i * row + 1 + i];
        for (let k = 0; k < d; k++) sums.a += (weight * mu * (v[i * row + 1 + k] + v[k * row + 1 + i]) ** 2) / 2;
      }
      sums.a += weight * lambda * dilation ** 2;
      for (let j = 0, at = first; at < v.length; j++, at += row) {
        sums.pL2 += weight * v[at] ** 2;
        sums.c += weight * storage[j] * v[at] ** 2;
        for (let k = 0; k < d; k++) sums.d += weight * (mobility[j][k] ?? mobility[j]) * v[at + 1 + k] ** 2;
        for (let other = first; other < at; other += row) sums.d += weight * exchange * (v[at] - v[other]) ** 2;
      }
    });
    return sums;
  }
}

/**
 * Follows a run as its `onStep`, and adds up its errors. The exact solution is a sum of `modes`, each a function of
 * time times one of place, the latter in the form of `Quadrature.of`.
 */
export class TrueErrors {
  /** The squared norms at their largest over the steps; and integrated, with the steps joined linearly or each held. */
  largest = { uH1: 0, uSlopes: 0, pL2: 0, a: 0, c: 0, energy: 0 };
  linear = { pH1: 0, d: 0 };
  held = { pH1: 0, d: 0 };
  /** The exact solution's own. */
  size = { energy: 0, d: 0 };
  times = [];

  /** @param integrates Whether to spend the time on `linear`, `held` and `size`. */
  constructor(material, modes, integrates = true) {
    Object.assign(this, { material, modes, integrates });
  }

  onStep = (step) => {
    const quadrature = (this.quadrature ??= new Quadrature(step.mesh));
    this.shapes ??= this.modes.map(({ shape }) => quadrature.of(shape));
    const errorAt = (t, ...found) => {
      const exact = this.modes.map(({ history }, k) => [-history(t), this.shapes[k]]);
      return quadrature.squares([...exact, ...found], this.material);
    };
    const [before, now, start] = [this.last, quadrature.ofStep(step), this.times.at(-1)];
    const { uL2, uH1, pL2, a, c } = (this.latest = errorAt(step.time, [1, now]));
    for (const [key, square] of Object.entries({ uH1, uSlopes: uH1 - uL2, pL2, a, c, energy: a + c }))
      this.largest[key] = Math.max(this.largest[key], square);
    this.last = now;
    this.times.push(step.time);
    if (!this.integrates) return;

    const own = (this.latestSize = errorAt(step.time));
    this.size.energy = Math.max(this.size.energy, own.a + own.c);
    for (const [s, weight] of before ? GAUSS : []) {
      const [t, span] = [start + s * (step.time - start), weight * (step.time - start)];
      const errors = { linear: errorAt(t, [1 - s, before], [s, now]), held: errorAt(t, [1, now]) };
      for (const [way, error] of Object.entries(errors))
        for (const key of ["pH1", "d"]) this[way][key] += span * error[key];
      this.size.d += span * errorAt(t).d;
    }
  };

  /** In the energy norm, as a share of the solution. For a steady run, the shares of u and p are added as squares. */
  get relative() {
    const { largest, held, size, latest, latestSize } = this;
    if (this.times.length === 1) return Math.sqrt(latest.a / latestSize.a + latest.d / latestSize.d);
    return Math.sqrt((largest.energy + held.d) / (size.energy + size.d));
  }

  /** The same with the steps joined linearly. For a solution that is linear in time, that is the mesh's error alone. */
  get joined() {
    return Math.sqrt((this.largest.energy + this.linear.d) / (this.size.energy + this.size.d));
  }

  /** The paper's (6.1): the sums of four errors, in the plain norms and in those of the energy. */
  get sums() {
    const { largest, linear, held } = this;
    const roots = (...squares) => squares.reduce((sum, square) => sum + Math.sqrt(square), 0);
    return {
      plain: roots(largest.uH1, largest.pL2, linear.pH1, held.pH1),
      energy: roots(largest.a, largest.c, linear.d, held.d),
    };
  }
}

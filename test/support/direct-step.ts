// One implicit Euler step of two networks with a total pressure, by textbook assembly and Gaussian elimination.
import { Matrix, solve } from "ml-matrix";
import { integrands, referenceAssembly } from "./reference-assembly.js";
import { cellsOf } from "./reference-forms.js";

/**
 * The unit square of 4 × 4 cells with μ = τ = 1, clamped at x = 0 and 1 and drained all round, from rest, with a unit
 * source in the first network. Returns both pressures, and then the displacement, at the mesh's points.
 */
export function directStep(mesh, { K2, exchange, lambda, storage, alpha }): number[] {
  const lattice = (n: number) =>
    Array.from({ length: (n + 1) ** 2 }, (_, k) => [(k % (n + 1)) / n, Math.floor(k / (n + 1)) / n]);
  const [u, p] = [
    { degree: 2, components: 2, positions: lattice(8) },
    { degree: 1, components: 1, positions: lattice(4) },
  ];
  const everywhere = (value: number) => new Array(32).fill(value);
  const assembled = (test, trial, integrand) => {
    const matrix = referenceAssembly(mesh, cellsOf(mesh), test, trial, integrand);
    const units = Matrix.eye(trial.positions.length * trial.components).to2DArray();
    return new Matrix(units.map((unit) => [...matrix.times(Float64Array.from(unit)).values])).transpose();
  };
  const A = assembled(u, u, integrands.elasticity(everywhere(0), everywhere(1)));
  const G = assembled(p, u, integrands.divergence(everywhere(1)));
  const [M, N] = [integrands.mass, integrands.diffusion].map((integrand) => assembled(p, p, integrand(everywhere(1))));
  const mass = (factor: number) => Matrix.mul(M, factor);
  const own = (K: number) => mass(storage + alpha ** 2 / lambda + exchange).add(Matrix.mul(N, K));
  const [borne, mutual] = [mass(-alpha / lambda), mass(alpha ** 2 / lambda - exchange)];
  const blocks = [
    [A, G.transpose().neg()],
    [G, mass(1 / lambda), borne, borne],
    [undefined, borne, own(1), mutual],
    [undefined, borne, mutual, own(K2)],
  ];
  const starts = [0, 162, 187, 212, 237];
  const whole = Matrix.zeros(237, 237);
  blocks.forEach((row, i) => row.forEach((block, j) => block && whole.setSubMatrix(block, starts[i], starts[j])));
  const load = Matrix.zeros(237, 1).setSubMatrix(M.mmul(Matrix.ones(25, 1)), starts[2], 0);

  const isInside = (x: number) => x > 0 && x < 1;
  const drained = p.positions.map((point) => point.every(isInside));
  const isFree = [
    ...u.positions.flatMap(([x]) => [isInside(x), isInside(x)]),
    ...drained.map(() => true),
    ...drained,
    ...drained,
  ];
  const free = [...isFree.keys()].filter((k) => isFree[k]);
  const x = new Array(237).fill(0);
  solve(whole.selection(free, free), load.selection(free, [0]))
    .to1DArray()
    .forEach((value, k) => (x[free[k]] = value));
  return [...x.slice(starts[2]), ...p.positions.flatMap(([a, b]) => x.slice(2 * (8 * a + 72 * b)).slice(0, 2))];
}

import fc from "fast-check";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { expect } from "vitest";
import type { Backend } from "../../kernels/backend.js";
import type { OperatorData } from "../../kernels/operators.js";
import type { Space } from "../../src/fem/space.js";
import { EPSILON, openBackend } from "../support/backends.js";
import { randomValues } from "../support/distorted-mesh.js";
import { fieldOf } from "../support/reference-forms.js";
import { STRIDE } from "../support/reference-matrix.js";
import { beyond, largest } from "./answers.js";
import { VIEWS } from "./frames.js";
import { product, randomModel } from "./models.js";
import { boxes, recipes } from "./recipes.js";
import { property } from "./rounds.js";

/** The rounding that an entry may hold, in epsilons of the terms beside it. */
const EPSILONS = 32;

/** Where a field's values lie in a vector, which may have padding between them. */
function entriesOf({ nodeCount }: Space, components: number): number[] {
  return Array.from(
    { length: nodeCount * components },
    (_, k) => Math.floor(k / components) * STRIDE[components] + (k % components),
  );
}

async function dense(backend: Backend, data: OperatorData, rows: number[], columns: number[]): Promise<Matrix> {
  const operator = backend.operator(data);
  const matrix = new Matrix(rows.length, columns.length);
  for (const [j, column] of columns.entries()) {
    const image = await product(backend, operator, new Float64Array(operator.columns).fill(1, column, column + 1));
    matrix.setColumn(
      j,
      rows.map((row) => image[row]),
    );
  }
  return matrix;
}

/** Scaled to ones on the diagonal, so that soft cells count as much as stiff ones. */
function equilibrated(matrix: Matrix): Matrix {
  const scales = matrix.diag().map((entry) => 1 / Math.sqrt(Math.abs(entry) || 1));
  return matrix.clone().mulRowVector(scales).mulColumnVector(scales);
}

function eigenvaluesExceed(matrix: Matrix, bound: number): boolean {
  const shifted = Matrix.add(matrix, matrix.transpose())
    .div(2)
    .sub(Matrix.eye(matrix.rows, matrix.rows, bound));
  return new CholeskyDecomposition(shifted).isPositiveDefinite();
}

/** The largest entry of a difference, each row measured against the same row of `matrix`. */
function shareOfRows(difference: Matrix, matrix: Matrix): number {
  return largest(matrix.to2DArray().map((row, i) => largest(difference.getRow(i)) / largest(row)));
}

const leftOf = (matrix: Matrix, vector: number[]): number =>
  shareOfRows(matrix.mmul(Matrix.columnVector(vector)), matrix) / largest(vector);

/** A translation plus a rotation about the first node. */
function rigidMotion(space: Space, seed: number): number[] {
  const { positions } = fieldOf(space, 1);
  const [a, b, c, ...shift] = randomValues(6, seed);
  return positions.flatMap((position) => {
    const [x, y, z = 0] = position.map((coordinate, k) => coordinate - positions[0][k]);
    return [b * z - c * y, c * x - a * z, a * y - b * x].slice(0, position.length).map((turn, k) => turn + shift[k]);
  });
}

const models = fc.tuple(
  recipes({ divisions: boxes(4, 2, 1), drains: fc.constant(["robin"]), support: fc.constant("clamped") }),
  fc.record({ numbering: VIEWS.numbering, motion: fc.record({ seed: VIEWS.numbering, distance: fc.constant(1) }) }),
);

for (const [target, runs] of [
  ["f64", 20],
  ["f32", 20],
  ["llvmpipe", 6],
] as const) {
  property(
    `operators are symmetric and positive, with the right kernels (${target})`,
    runs,
    models,
    async ([recipe, view]) => {
      const { system, displacement, pressure } = await randomModel(recipe, view);
      const backend = await openBackend(target);
      const rounding = EPSILONS * EPSILON[backend.precision];
      const [u, p] = [entriesOf(displacement, recipe.divisions.length), entriesOf(pressure, 1)];
      const square = {
        A: await dense(backend, system.A.operator, u, u),
        B: await dense(backend, system.B[0], p, p),
        robin: await dense(backend, system.B[1], p, p),
        C: await dense(backend, system.C, p, p),
        L: await dense(backend, system.L, p, p),
      };
      const [D, Dt] = [await dense(backend, system.D, p, u), await dense(backend, system.Dt, u, p)];

      for (const [name, matrix] of Object.entries(square)) {
        const scaled = equilibrated(matrix);
        expect(largest(Matrix.sub(scaled, scaled.transpose()).to1DArray()), `asymmetry of ${name}`).toBeLessThan(
          rounding,
        );
        expect(eigenvaluesExceed(scaled, -rounding), `${name} is semi-definite`).toBe(true);
      }
      const free = [...u.keys()].filter((k) => system.A.free[u[k]] === 1);
      const definite = {
        "A on the free entries": square.A.selection(free, free),
        "B with its Robin term": Matrix.add(square.B, square.robin),
        L: square.L,
        ...(recipe.coupling < Infinity && { C: square.C }),
      };
      for (const [name, matrix] of Object.entries(definite)) {
        expect(eigenvaluesExceed(equilibrated(matrix), rounding), `${name} is definite`).toBe(true);
      }

      const motion = rigidMotion(displacement, recipe.seed);
      const remainders = {
        "Dᵀ against D": shareOfRows(Matrix.sub(D, Dt.transpose()), D),
        "A on a rigid motion": leftOf(square.A, motion),
        "D on a rigid motion": leftOf(D, motion),
        "B on a constant": leftOf(
          square.B,
          p.map(() => 1),
        ),
      };
      expect(beyond(rounding, remainders)).toEqual({});
    },
  );
}

import type { Backend, LinearOperator } from "../../kernels/backend.js";
import { type BiotModel, biotModel } from "../../src/models/biot.js";
import { Files } from "../../src/run/files.js";
import { loadInputs } from "../../src/run/inputs.js";
import { download, upload } from "../support/backends.js";
import type { View } from "./frames.js";
import { randomCase } from "./random-case.js";
import type { Recipe } from "./recipes.js";

export async function randomModel(recipe: Recipe, view: View): Promise<BiotModel> {
  const { problem } = randomCase(recipe, view);
  return biotModel(problem, await loadInputs(problem, new Files({ onNotice() {} })));
}

export async function product(
  backend: Backend,
  operator: LinearOperator,
  values: ArrayLike<number>,
): Promise<number[]> {
  const [x, y] = [upload(backend, values), backend.vector(operator.rows)];
  operator.apply(x, y);
  const result = await download(backend, y);
  x.release();
  y.release();
  return result;
}

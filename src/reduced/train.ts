import type { Case } from "../case/types.js";
import { InputError } from "../errors.js";
import { hostProducts } from "../linalg/products.js";
import type { BiotModel } from "../models/biot.js";
import { applyRow } from "../sweep/apply-row.js";
import { rowsOf } from "../sweep/design.js";
import type { Range } from "../sweep/ranges.js";
import { Runner, type RunnerOptions } from "../sweep/runner.js";
import { fieldNames, fieldsIn, h1Products, type Unknowns } from "./fields.js";
import { difference, liftOf, requireReducible, requireStillLift } from "./galerkin.js";
import { ReducedModel, type Training, type Values } from "./model.js";
import { pod } from "./pod.js";

/** The modes hold the snapshots this much better than the tolerance, since a run errs more than a projection does. */
const MARGIN = 1e-3;

export interface ReduceOptions extends RunnerOptions {
  /** Ranges, by keys of the case. Default: none, and the training is one run. */
  parameters?: Record<string, Range>;
  /** The full runs to train on, and the further ones that measure the error. Defaults 12 and 4. */
  samples?: number;
  checks?: number;
  /** The relative error to aim for. Default 0.01. */
  tolerance?: number;
  /** The most modes of each field, in place of as many as the tolerance needs. */
  modes?: number;
}

function requireParameter(key: string): void {
  if (/^(mesh|select|tables|time|scheme|solver|quadrature)\b|\.normal\b/.test(key))
    throw new InputError(key, "the parameters of a reduced model are those of materials, loads and the initial state");
}

/** Trains a reduced model on a Latin hypercube of full runs, holding the snapshots of one run at a time. */
export async function reduce(base: Case, given: ReduceOptions = {}): Promise<ReducedModel> {
  const { parameters = {}, samples = 12, checks = 4, tolerance = 0.01, modes, ...options } = given;
  const keys = Object.keys(parameters);
  keys.forEach(requireParameter);
  if (base.adapt) throw new InputError("adapt", "a reduced model needs one mesh and fixed steps");
  if (!(tolerance > 0 && tolerance < 1)) throw new InputError("options.tolerance", "must be between 0 and 1");
  for (const [key, count] of Object.entries({ samples, checks, modes: modes ?? 1 }))
    if (!Number.isInteger(count) || count < 1) throw new InputError(`options.${key}`, "must be a whole number above 0");
  const design = (samples: number, seed: number): Values[] =>
    rowsOf({ latinHypercube: parameters, samples, seed }) as Values[];

  const runner = new Runner(options);
  let training: Training | undefined;
  try {
    for (const row of keys.length > 0 ? design(samples, 1) : [{}]) {
      let [model, lift]: [BiotModel?, Unknowns?] = [];
      const snapshots: Float64Array[][] = [];
      await runner.run(applyRow(base, row), {
        onNotice: () => undefined,
        onModel(built, { mesh }) {
          requireReducible((model = built));
          lift = liftOf(built.system);
          const [names, products] = [fieldNames(built), training?.products ?? h1Products(built, hostProducts())];
          training ??= { base, parameters, runner, options, mesh, names, products, bases: [] };
          if (mesh !== training.mesh)
            throw new InputError(keys.join(", "), "a parameter must not change the mesh, its groups or a table");
        },
        onState({ time, u, p }) {
          requireStillLift(model!.system, lift!, time);
          snapshots.push(fieldsIn(model!, { u: difference(u, lift!.u), p: difference(p, lift!.p) }));
        },
      });
      const { products, bases } = training!;
      training!.bases = products.map((product, k) =>
        pod(
          snapshots.map((fields) => fields[k]),
          { product, earlier: bases[k], tolerance: modes ? 1e-12 : MARGIN * tolerance },
        ),
      );
    }
  } finally {
    await runner.close();
  }
  const { bases, names } = training!;
  const empty = bases.findIndex((basis) => basis.modes.length === 0);
  if (empty >= 0) throw new InputError("case", `the ${names[empty]} is zero in all training runs, so it has no modes`);
  for (const basis of bases) for (const list of [basis.modes, basis.singularValues]) list.splice(modes ?? Infinity);

  const reduced = new ReducedModel(training!);
  if (keys.length === 0) return reduced;
  const errors: Values = (reduced.errors = {});
  for (const row of design(checks, 2))
    for (const [name, error] of Object.entries(await reduced.compare(row)))
      errors[name] = Math.max(errors[name] ?? 0, error);
  for (const [name, error] of Object.entries(errors)) {
    if (error <= tolerance) continue;
    reduced.notices.push(
      `Warning: the ${name} errs by ${error.toPrecision(2)} at unseen values, above the tolerance of ${tolerance}. Use more samples or modes, or narrower ranges.`,
    );
  }
  return reduced;
}

import { checkCase } from "../case/check.js";
import type { Compile } from "../case/expression.js";
import { spansOf, timeOfStep } from "../case/stages.js";
import type { Case } from "../case/types.js";
import { isObject } from "../case/schema-parts.js";
import { show, suggest } from "../case/wording.js";
import { InputError } from "../errors.js";
import { Locator, valueAt } from "../fem/evaluate.js";
import type { BiotModel } from "../models/biot.js";
import { locate } from "../models/groups.js";
import { checkOptions } from "../run/check-options.js";
import { Notices } from "../run/notices.js";
import type { Solution } from "../schemes/system.js";
import { applyRow, checkRows } from "../sweep/apply-row.js";
import { Runner } from "../sweep/runner.js";
import type { SweepOptions } from "../sweep/sweep.js";
import { type Basis, BasisBuilder, fieldOfUnknowns, vectorsOf } from "./basis.js";
import { Body } from "./body.js";
import type { Contents, Values } from "./contents.js";
import { decompose } from "./decompose.js";
import { Features } from "./features.js";
import { fieldNames, fieldSpaces } from "./fields.js";
import { ReducedModel } from "./model.js";
import { extremesOf, planOf, type PlanOptions, valuesFor } from "./plan.js";
import { PART_NAMES, PARTS, type StartProduct, tested } from "./projection.js";
import { compilerOf, requireCoefficient, requireReducible, selfContained } from "./reducible.js";
import { sampleOf } from "./sample.js";
import { enriched } from "./supremizers.js";

/** The modes hold the snapshots this much better than the tolerance, since a run errs more than a projection does. */
const MARGIN = 0.01;
/** With a given number of modes, only round-off is dropped on the way. */
const ROUNDING = 1e-11;

export interface ReduceProgress {
  /** The full runs, then the search for the affine terms, then the runs that measure the error. */
  phase: "training" | "terms" | "checking";
  /** Those of the phase. */
  done: number;
  runs: number;
}

/** `onStep` and `onNotice` see the training runs. */
export interface ReduceOptions extends PlanOptions, SweepOptions {
  /** The further full runs that measure the error. Default 4. */
  checks?: number;
  /** The relative error to aim for. Default 0.01. */
  tolerance?: number;
  /** The most modes of each field, in place of as many as the tolerance needs. */
  modes?: number;
  /** A given start is projected on the modes in `H1`, the default, or from its formula in `L2`. */
  projection?: StartProduct;
  onProgress?: (progress: ReduceProgress) => void;
}

async function findBases(
  base: Case,
  rows: Values[],
  allowed: number,
  given: ReduceOptions,
  runner: Runner,
): Promise<Basis[]> {
  let [builder, model]: [BasisBuilder?, BiotModel?] = [];
  for (const [index, values] of rows.entries()) {
    given.onProgress?.({ phase: "training", done: index, runs: rows.length });
    const states: Omit<Solution, "content">[] = [];
    await runner.run(applyRow(base, values), {
      onNotice: (message) => given.onNotice?.(message, { index, values }),
      onStep: given.onStep && ((step) => given.onStep!(step, { index, values })),
      onModel: (built) => requireReducible((model = built)),
      onState: ({ time, u, p }) => states.push({ time, u, p }),
    });
    builder ??= new BasisBuilder(fieldSpaces(model!, 1 + model!.flow.fields.length), allowed);
    builder.add(model!, states);
  }
  const bases = builder!.bases(fieldNames(model!.flow), given.modes);
  const empty = [bases.slice(0, 1), bases.slice(1)].find((own) => own.every(({ modes }) => modes.length === 0));
  if (empty)
    throw new InputError("case", `the ${empty[0].name} is zero wherever it is free, in all runs, so it has no modes`);
  if (model!.system.initial === "undrained" && !given.modes) bases[0] = await enriched(model!, builder!.spaces, bases);
  return bases;
}

function probeRows({ fields }: Body, bases: readonly Basis[], { probes = {} }: Case): Contents["probes"] {
  const locator = new Locator(fields[0].space.grid);
  const places = Object.entries(probes).map(
    ([name, point]) => [name, locate(locator, point, `probes.${name}`)] as const,
  );
  const values = bases.map((basis, k) =>
    vectorsOf(basis).map((vector) => {
      const [{ space, components }, field] = [fields[k], fields[k].unpack(vector)];
      return places.map(([, at]) => valueAt(space, field, components, at));
    }),
  );
  return Object.fromEntries(places.map(([name], n) => [name, values.map((field) => field.map((mode) => mode[n]))]));
}

function massMatrix({ fields }: Body, [, ...scalars]: readonly Basis[]): Float64Array {
  const [vectors, fieldOf] = [scalars.flatMap(vectorsOf), fieldOfUnknowns(scalars)];
  const rows = vectors.map((vector) => tested(vectors, fields[1].l2(vector)));
  return Float64Array.from(rows.flatMap((row, i) => row.map((entry, j) => (fieldOf[i] === fieldOf[j] ? entry : 0))));
}

/** All that a run needs of the bases. */
function assemble(
  found: Pick<Contents, "base" | "parameters" | "bases">,
  compile: Compile,
  projection: StartProduct,
): Omit<Contents, "notices"> {
  const { base, parameters, bases } = found;
  const caseAt = (values: Values): Case => checkCase(applyRow(base, values));
  const casesAt = (rows: Values[]): Case[] =>
    rows.flatMap((values) => {
      // A corner of the ranges may be no valid case, though no run ever goes there.
      try {
        const problem = caseAt(values);
        new Features(sample, problem, compile);
        return [problem];
      } catch (error) {
        if (error instanceof InputError) return [];
        throw error;
      }
    });
  const tests = valuesFor("tests", parameters, 24);
  const first = caseAt(tests[0]);
  const spans = spansOf(first.time);
  const steps = spans.reduce((count, span) => count + span.steps, 0);
  const times = Array.from({ length: steps + 1 }, (_, step) => timeOfStep(spans, step));
  const sample = sampleOf([first, caseAt(tests.at(-1)!)], times, { mesh: base.mesh, compile });

  const projected: Pick<Contents, "base" | "bases" | "gram"> = { base, bases };
  const body = new Body(projected, compile);
  if (projection === "L2") projected.gram = massMatrix(body, bases);
  const terms = decompose({
    problems: casesAt([...extremesOf(parameters), ...valuesFor("terms", parameters, 80)]),
    tests: casesAt(tests),
    projected: 2,
    times,
    bases,
    featuresOf: (problem) => new Features(sample, problem, compile),
    project: (problem) => body.project(problem),
  });
  return { ...projected, parameters, end: times.at(-1)!, probes: probeRows(body, bases, first), sample, terms };
}

const OPTIONS =
  "parameters samples design checks tolerance modes projection onProgress onStep onNotice backend device precision threads open signal".split(
    " ",
  );

function checkOwnOptions(given: ReduceOptions): void {
  const { samples, checks, modes, tolerance = 0.01, projection = "H1" } = given;
  const stray = Object.keys(given).find((key) => !OPTIONS.includes(key));
  if (stray !== undefined) throw new InputError(`options.${stray}`, `unknown key; ${suggest(stray, OPTIONS)}`);
  if (!(tolerance > 0 && tolerance < 1)) throw new InputError("options.tolerance", "must be between 0 and 1");
  for (const [key, count = 1] of Object.entries({ samples, checks, modes }))
    if (!Number.isInteger(count) || count < 1) throw new InputError(`options.${key}`, "must be a whole number above 0");
  if (projection !== "H1" && projection !== "L2")
    throw new InputError("options.projection", `must be "H1" or "L2", not ${show(projection)}`);
}

/** Trains a reduced model on a sweep of full runs, and measures its error on further ones. */
export async function reduce(problem: Case, given: ReduceOptions = {}): Promise<ReducedModel> {
  if (!isObject(given)) throw new InputError("options", `must be an object, not ${show(given)}`);
  const {
    parameters: ranges,
    samples,
    design,
    checks = 4,
    tolerance = 0.01,
    modes,
    projection = "H1",
    ...shared
  } = given as ReduceOptions;
  checkOwnOptions(given);
  checkOptions(shared as Parameters<typeof checkOptions>[0]);
  const { backend, device, precision, threads, open, signal, onProgress } = shared;
  const options = { backend, device, precision, threads, open, signal };
  const { parameters, rows } = planOf({ parameters: ranges, samples, design });
  checkRows(problem, rows);
  const [one, other] = valuesFor("tests", parameters, 2);
  for (const key of Object.keys(parameters)) requireCoefficient(problem, key, [one, { ...one, [key]: other[key] }]);

  const notices = new Notices(() => undefined);
  const base = await selfContained(problem, rows[0], options, notices.add);
  const runner = new Runner(options);
  const bases = await findBases(base, rows, modes ? ROUNDING : MARGIN * tolerance, given, runner).finally(() =>
    runner.close(),
  );

  onProgress?.({ phase: "terms", done: 0, runs: 1 });
  const compile = await compilerOf(base);
  const contents: Contents = { ...assemble({ base, parameters, bases }, compile, projection), notices: notices.all };
  for (const part of PARTS.filter((part) => !contents.terms[part])) {
    notices.add(
      `Warning: no few fixed terms give ${PART_NAMES[part]} for all values and times, so each run takes them from the whole mesh. That is as accurate, but slow.`,
    );
  }
  const model = new ReducedModel(contents, compile);
  if (Object.keys(parameters).length === 0) return model;

  const errors: Values = (contents.errors = {});
  for (const [done, values] of valuesFor("checks", parameters, checks).entries()) {
    onProgress?.({ phase: "checking", done, runs: checks });
    for (const [name, error] of Object.entries(await model.compare(values, {}, options)))
      errors[name] = Math.max(errors[name] ?? 0, error);
  }
  for (const [name, error] of Object.entries(errors).filter(([, error]) => error > tolerance)) {
    notices.add(
      `Warning: the ${name} errs by ${error.toPrecision(2)} at unseen values, above the tolerance of ${tolerance}. Use more samples or modes, or narrower ranges.`,
    );
  }
  return model;
}

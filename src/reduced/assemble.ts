// Works out, once, all that a run needs of the bases: the affine terms and the probes' values.
import { checkCase } from "../case/check.js";
import type { Compile } from "../case/expression.js";
import { spansOf, timeOfStep } from "../case/stages.js";
import type { Case } from "../case/types.js";
import { InputError } from "../errors.js";
import { Locator, valueAt } from "../fem/evaluate.js";
import { locate } from "../models/groups.js";
import { applyRow } from "../sweep/apply-row.js";
import { type Basis, fieldOfUnknowns, vectorsOf } from "./basis.js";
import { Body } from "./body.js";
import { type Contents, shortestStep, type Values } from "./contents.js";
import { decompose, type Trial } from "./decompose.js";
import { Features } from "./features.js";
import { extremesOf, valuesFor } from "./plan.js";
import { type StartProduct, tested } from "./projection.js";
import { sampleOf } from "./sample.js";

/** The values that terms are sought at, beside the ranges' ends: a few, and many if those were too few. */
const ROUNDS = [8, 150];
const TESTS = 10;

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

export function assemble(
  { base, parameters, bases }: Pick<Contents, "base" | "parameters" | "bases">,
  compile: Compile,
  projection: StartProduct,
): Omit<Contents, "notices"> {
  const caseAt = (values: Values): Case => checkCase(applyRow(base, values));
  const tests = valuesFor("tests", parameters, TESTS);
  const first = caseAt(tests[0]);
  const spans = spansOf(first.time);
  const steps = spans.reduce((count, span) => count + span.steps, 0);
  const times = Array.from({ length: steps + 1 }, (_, step) => timeOfStep(spans, step));
  const sample = sampleOf([first, caseAt(tests.at(-1)!)], times, { mesh: base.mesh, compile });
  const trialsAt = (rows: Values[]): Trial[] =>
    rows.flatMap((values) => {
      try {
        const problem = caseAt(values);
        return [{ problem, features: new Features(sample, problem, compile) }];
      } catch (error) {
        // A corner of the ranges may be no valid case, and a run there is refused in the same way.
        if (error instanceof InputError) return [];
        throw error;
      }
    });

  const projected: Pick<Contents, "base" | "bases" | "gram"> = { base, bases };
  const body = new Body(projected, compile);
  if (projection === "L2") projected.gram = massMatrix(body, bases);
  const terms = decompose({
    rounds: ROUNDS.map(
      (count) => () => trialsAt([...extremesOf(parameters), ...valuesFor("terms", parameters, count)]),
    ),
    tests: trialsAt(tests),
    times,
    bases,
    project: (problem) => body.project(problem),
  });
  return {
    ...projected,
    parameters,
    end: times.at(-1)!,
    shortestStep: shortestStep(first.time),
    probes: probeRows(body, bases, first),
    sample,
    terms,
  };
}

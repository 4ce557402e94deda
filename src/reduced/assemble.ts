// Works out, once, all that a run needs of the bases: the affine terms and the probes' values.
import { checkCase } from "../case/check.js";
import type { Compile } from "../case/expression.js";
import { spansOf, timeOfStep } from "../case/stages.js";
import type { Case } from "../case/types.js";
import { applyRow } from "../sweep/apply-row.js";
import { type Basis, fieldOfUnknowns, vectorsOf } from "./basis.js";
import { Body } from "./body.js";
import { type Contents, shortestStep, type Values } from "./contents.js";
import { decompose, type Trial } from "./decompose.js";
import { Features } from "./features.js";
import { valuesFor } from "./plan.js";
import { type StartProduct, tested } from "./projection.js";
import { ifValid } from "./reducible.js";
import { sampleOf } from "./sample.js";

/** The values that terms are sought at, beside the ranges' ends: a few, and many if those were too few. */
const ROUNDS = [8, 150];
const TESTS = 10;

function massMatrix({ fields }: Body, [, ...scalars]: readonly Basis[]): Float64Array {
  const [vectors, fieldOf] = [scalars.flatMap(vectorsOf), fieldOfUnknowns(scalars)];
  const rows = vectors.map((vector) => tested(vectors, fields[1].l2(vector)));
  return Float64Array.from(rows.flatMap((row, i) => row.map((entry, j) => (fieldOf[i] === fieldOf[j] ? entry : 0))));
}

export function assemble(
  { base, parameters, bases }: Pick<Contents, "base" | "parameters" | "bases">,
  corners: Values[],
  compile: Compile,
  projection: StartProduct,
): Omit<Contents, "notices"> {
  const caseAt = (values: Values): Case => checkCase(applyRow(base, values));
  const tests = valuesFor("tests", parameters, TESTS);
  const first = caseAt(tests[0]);
  const spans = spansOf(first.time);
  const steps = spans.reduce((count, span) => count + span.steps, 0);
  const times = Array.from({ length: steps + 1 }, (_, step) => timeOfStep(spans, step));
  const casesAt = (rows: Values[]): Case[] => rows.flatMap((values) => ifValid(() => caseAt(values)));
  const rounds = ROUNDS.map((count) => {
    let cases: Case[] | undefined;
    return () => (cases ??= casesAt([...corners, ...valuesFor("terms", parameters, count)]));
  });
  const sample = sampleOf([first, caseAt(tests.at(-1)!)], rounds.at(-1)!, times, { mesh: base.mesh, compile });
  const trialsOf = (cases: Case[]): Trial[] =>
    cases.flatMap((problem) => ifValid(() => ({ problem, features: new Features(sample, problem, compile) })));

  const projected: Pick<Contents, "base" | "bases" | "gram"> = { base, bases };
  const body = new Body(projected, compile);
  if (projection === "L2") projected.gram = massMatrix(body, bases);
  const terms = decompose({
    rounds: rounds.map((cases) => () => trialsOf(cases())),
    tests: trialsOf(casesAt(tests)),
    times,
    bases,
    project: (problem) => body.project(problem),
  });
  return {
    ...projected,
    parameters,
    end: times.at(-1)!,
    shortestStep: shortestStep(first.time),
    probes: Object.fromEntries(
      Object.entries(first.probes ?? {}).map(([name, point]) => [name, body.rowsAt(point, `probes.${name}`)]),
    ),
    sample,
    terms,
  };
}

// Finds the affine terms of each part, and checks them against the full model.
import type { Case } from "../case/types.js";
import { appendTo } from "../index-arrays.js";
import { type Basis, fieldOfUnknowns } from "./basis.js";
import type { Features, Group } from "./features.js";
import { type Affine, choose, interpolate, withValues } from "./interpolation.js";
import { type Part, PARTS, type Parts } from "./projection.js";
import { spread } from "./sample.js";

export type Terms = Partial<Record<Part, Affine>>;

/** Each term costs a projection in the training, and a pass over its part in every run. */
const MOST_TERMS = 60;
/** About how many pairs of values and times are tried. */
const CANDIDATES = 1500;
/** The terms must give the projection of the full model to this share of each block. */
const AGREEMENT = 1e-5;

export interface Decomposition {
  /** Checked cases all over the ranges: those to take the terms from, and others to test them on. */
  problems: Case[];
  tests: Case[];
  /** The first few tests are projected in full. */
  projected: number;
  times: readonly number[];
  bases: readonly Basis[];
  featuresOf(problem: Case): Features;
  project(problem: Case): Parts;
}

/** For each entry of a part, a number that it shares with those of the same unit. */
function blocksOf(part: Part, bases: readonly Basis[]): number[] {
  const all = fieldOfUnknowns(bases);
  const [u, p] = [all.filter((field) => field === 0), all.filter((field) => field > 0)];
  if (part === "loads") return [...all, ...all.map((field) => field + bases.length)];
  if (part === "start") return p;
  const columns = part === "A" || part === "D" ? u : p;
  return (part === "A" ? u : p).flatMap((row) => columns.map((column) => row * bases.length + column));
}

function agree(blocks: readonly number[], pairs: [found: Float64Array, exact: Float64Array][]): boolean {
  const sizes: number[] = [];
  for (const [, exact] of pairs)
    exact.forEach((entry, i) => (sizes[blocks[i]] = Math.max(sizes[blocks[i]] ?? 0, Math.abs(entry))));
  return pairs.every(([found, exact]) =>
    exact.every((entry, i) => Math.abs(found[i] - entry) <= AGREEMENT * sizes[blocks[i]]),
  );
}

/** A part that has no terms which pass the tests is left out. */
export function decompose({ problems, tests, projected, times, bases, featuresOf, project }: Decomposition): Terms {
  const features = new Map([...problems, ...tests].map((problem) => [problem, featuresOf(problem)]));
  const timesOf = (part: Part, problem: Case): readonly number[] =>
    part === "loads" || (part === "start" && features.get(problem)!.start.pressureAt) ? times : [0];
  type Candidate = { problem: Case; time: number; features: Group[]; value: Float64Array };
  /** Where there are too many times, the cases take turns at them. */
  const candidatesOf = (part: Part, among: Case[]): Candidate[] =>
    among.flatMap((problem, k) => {
      const all = timesOf(part, problem);
      const turns = Math.ceil((all.length * among.length) / CANDIDATES);
      const own = all.filter((_, n) => n % turns === k % turns || n === 0 || n === all.length - 1);
      return own.map((time) => ({ problem, time, features: features.get(problem)!.of(part, time), value: NONE }));
    });

  const wanted = new Map<Case, [Part, Candidate][]>();
  const drafts = PARTS.flatMap((part) => {
    const candidates = candidatesOf(part, problems);
    const found = choose(
      candidates.map((candidate) => candidate.features),
      MOST_TERMS,
    );
    if (!found || candidatesOf(part, tests).some((test) => !interpolate(found.affine, test.features))) return [];
    const known = found.chosen.map((k) => candidates[k]);
    const checks = tests.slice(0, projected).flatMap((problem) =>
      spread(timesOf(part, problem), 5).map((time) => ({
        problem,
        time,
        features: features.get(problem)!.of(part, time),
        value: NONE,
      })),
    );
    for (const candidate of [...known, ...checks]) appendTo(wanted, candidate.problem, [part, candidate]);
    return [{ part, affine: found.affine, known, checks }];
  });

  // Case by case, since each needs a full model.
  for (const [problem, list] of wanted) {
    const parts = project(problem);
    for (const [part, candidate] of list) candidate.value = parts(part, candidate.time);
  }
  const terms: Terms = {};
  for (const { part, known, checks, ...draft } of drafts) {
    const affine = withValues(draft.affine, known, checks[0].value.length);
    const pairs = checks.map(({ features, value }) => [interpolate(affine, features), value]);
    if (pairs.every(([found]) => found) && agree(blocksOf(part, bases), pairs as [Float64Array, Float64Array][]))
      terms[part] = affine;
  }
  return terms;
}

const NONE: Float64Array = new Float64Array();

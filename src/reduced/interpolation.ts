// Empirical interpolation. A part is linear in its features, so whatever combination of known features gives the new
// ones also gives the new part. Gaussian elimination finds it, and what it leaves shows whether there is one.
import { addScaled, combination, largestMagnitude } from "../linalg/arrays.js";
import type { Group } from "./features.js";

/** Each term costs a projection in the training, and a pass over its part in every run. */
const MOST_TERMS = 60;
/** About how many pairs of values and times are tried. */
const CANDIDATES = 1500;
/** What is left of features, as a share of their groups' scales, once they add nothing new. */
const SPANNED = 1e-12;
/** A combination holds if it misses each group by no more than these shares of its present size, and of its scale. */
const MISFIT = { present: 1e-6, scale: 1e-10 };

/** A part as Σ coefficient · fixed term. */
export interface Affine {
  /** For each group, its length and the largest value that it was seen to have. */
  groups: [length: number, scale: number][];
  /** A term's features are 1 at its pivot, and 0 at those of the terms before it. */
  terms: { pivot: number; features: Float64Array; value: Float64Array }[];
  /** That of the part. */
  length: number;
}

function scaled(groups: Affine["groups"], features: readonly Group[]): Float64Array {
  const all = new Float64Array(groups.reduce((sum, [length]) => sum + length, 0));
  let next = 0;
  groups.forEach(([length, scale], k) => {
    for (let i = 0; i < length; i++) all[next++] = features[k][i] / scale;
  });
  return all;
}

function termOf(rest: Float64Array): Affine["terms"][0] {
  const size = largestMagnitude(rest);
  const pivot = rest.findIndex((entry) => Math.abs(entry) === size);
  return { pivot, features: rest.map((entry) => entry / rest[pivot]), value: new Float64Array() };
}

/** Takes the terms off the features, and adds them to the value. */
function eliminate(terms: Affine["terms"], rest: Float64Array, value?: Float64Array): void {
  for (const term of terms) {
    const coefficient = rest[term.pivot];
    addScaled(rest, -coefficient, term.features);
    if (value) addScaled(value, coefficient, term.value);
  }
}

/** The part for some features, or nothing if the terms do not span them. */
export function interpolate(affine: Affine, features: readonly Group[]): Float64Array | undefined {
  const { groups } = affine;
  if (features.length !== groups.length || groups.some(([length], k) => features[k].length !== length))
    return undefined;
  const [given, value] = [scaled(groups, features), new Float64Array(affine.length)];
  const rest = given.slice();
  eliminate(affine.terms, rest, value);
  let next = 0;
  const holds = groups.every(([length]) => {
    let [size, misfit] = [0, 0];
    for (const end = next + length; next < end; next++) {
      size = Math.max(size, Math.abs(given[next]));
      misfit = Math.max(misfit, Math.abs(rest[next]));
    }
    return misfit <= MISFIT.present * size + MISFIT.scale;
  });
  return holds ? value : undefined;
}

/** The candidates that span the others, by complete pivoting. Nothing, if that takes too many. */
export function choose(candidates: readonly Group[][]): { affine: Affine; chosen: number[] } | undefined {
  const groups = candidates[0].map(({ length }, k): Affine["groups"][0] => {
    const scale = candidates.reduce((all, own) => Math.max(all, largestMagnitude(Float64Array.from(own[k]))), 0);
    // Any value at all is news where there has been none.
    return [length, scale || 1e-100];
  });
  const affine: Affine = { groups, terms: [], length: 0 };
  const [rests, chosen] = [candidates.map((features) => scaled(groups, features)), [] as number[]];
  for (;;) {
    const sizes = rests.map(largestMagnitude);
    const worst = sizes.indexOf(Math.max(...sizes));
    if (sizes[worst] <= SPANNED) return { affine, chosen };
    if (chosen.push(worst) > MOST_TERMS) return undefined;
    const term = termOf(rests[worst]);
    affine.terms.push(term);
    for (const rest of rests) eliminate([term], rest);
  }
}

/**
 * Entries at which the vectors can be told apart, as long as few enough terms span them. The vectors are overwritten,
 * and come one by one, since each is as long as the mesh is large.
 */
export function pivotsOf(vectors: Iterable<Float64Array>): number[] {
  const terms: Affine["terms"] = [];
  for (const rest of vectors) {
    const size = largestMagnitude(rest);
    eliminate(terms, rest);
    if (largestMagnitude(rest) > MISFIT.present * size && terms.push(termOf(rest)) > MOST_TERMS) break;
  }
  return terms.map(({ pivot }) => pivot);
}

/** Where there are too many times, the trials take turns at them, so that each time is still tried. */
export function timesOfTrial(trial: number, trials: number, times: readonly number[]): number[] {
  const turns = Math.min(trials, Math.ceil((times.length * trials) / CANDIDATES));
  return times.filter((_, n) => n === 0 || n % turns === trial % turns || n === times.length - 1);
}

/** Gives the terms their values, from the features and the parts of the chosen candidates. */
export function withValues(
  { groups, terms }: Affine,
  known: readonly { features: Group[]; value: Float64Array }[],
  length: number,
): Affine {
  const affine: Affine = { groups, terms: [], length };
  terms.forEach((term, k) => {
    const [rest, spanned] = [scaled(groups, known[k].features), new Float64Array(length)];
    eliminate(affine.terms, rest, spanned);
    const share = 1 / rest[term.pivot];
    affine.terms.push({ ...term, value: combination([share, -share], [known[k].value, spanned]) });
  });
  return affine;
}

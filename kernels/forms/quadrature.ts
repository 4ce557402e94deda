import { memo } from "../memo.js";

/** A point inside a simplex, in barycentric coordinates. A rule's weights are positive and add up to 1. */
export interface QuadraturePoint {
  lambda: readonly number[];
  weight: number;
}

type Rule = readonly QuadraturePoint[];

/** A point and all its images under the simplex's symmetries, each with that weight. */
function orbit(weight: number, lambda: readonly number[]): Rule {
  if (lambda.length === 0) return [{ lambda, weight }];
  return [...new Set(lambda)].flatMap((first) =>
    orbit(weight, lambda.toSpliced(lambda.indexOf(first), 1)).map((rest) => ({
      lambda: [first, ...rest.lambda],
      weight,
    })),
  );
}

/** The points on the medians at which all coordinates but one are a. */
const onMedians = (d: number, weight: number, a: number): Rule =>
  orbit(weight, [1 - d * a, ...new Array<number>(d).fill(a)]);

/** The small rules that favour no vertex: Hammer and Stroud's, Strang and Fix's, Radon's, and Walkington's. */
function symmetricRule(d: number, degree: number): Rule | undefined {
  const { sqrt } = Math;
  const centroid = (weight: number): Rule => orbit(weight, new Array<number>(d + 1).fill(1 / (d + 1)));
  if (degree <= 1) return centroid(1);
  if (degree === 2) return onMedians(d, 1 / (d + 1), (1 - 1 / sqrt(d + 2)) / (d + 1));
  if (d === 2 && degree <= 4) {
    const [weight, a] = [sqrt(213125 - 53320 * sqrt(10)), sqrt(38 - 44 * sqrt(2 / 5))];
    return [1, -1].flatMap((sign) => onMedians(2, (620 + sign * weight) / 3720, (8 - sqrt(10) + sign * a) / 18));
  }
  if (d === 2 && degree === 5) {
    const medians = [sqrt(15), -sqrt(15)].flatMap((root) => onMedians(2, (155 + root) / 1200, (6 + root) / 21));
    return [...centroid(9 / 40), ...medians];
  }
  if (d === 3 && degree <= 5) {
    const a = 0.04550370412564965;
    return [
      ...onMedians(3, 0.11268792571801585, 0.3108859192633006),
      ...onMedians(3, 0.07349304311636196, 0.09273525031089122),
      ...orbit(0.042546020777081466, [a, a, 0.5 - a, 0.5 - a]),
    ];
  }
  return undefined;
}

/** Gauss's points on (0, 1) for a density proportional to (1 − t)^α. */
export function gaussJacobi(count: number, alpha: number): { t: number; weight: number }[] {
  // On (−1, 1), the orthonormal polynomials obey x p_k = b(k + 1) p_{k+1} + a(k) p_k + b(k) p_{k−1}.
  const a = (k: number): number => (alpha === 0 ? 0 : -(alpha ** 2) / ((2 * k + alpha) * (2 * k + alpha + 2)));
  const b = (k: number): number =>
    k === 0 ? 0 : (2 * k * (k + alpha)) / ((2 * k + alpha) * Math.sqrt((2 * k + alpha) ** 2 - 1));
  const polynomialsAt = (x: number): number[] => {
    const p = [1];
    for (let k = 0; k < count; k++) p.push(((x - a(k)) * p[k] - b(k) * (p[k - 1] ?? 0)) / b(k + 1));
    return p;
  };
  // Sturm: they change sign once for each root of the last that lies above x.
  const rootsAbove = (x: number): number =>
    polynomialsAt(x).filter((value, k, p) => k > 0 && value < 0 !== p[k - 1] < 0).length;

  return Array.from({ length: count }, (_, root) => {
    let x = 0;
    for (let step = 0.5; step > Number.EPSILON / 8; step /= 2) x += rootsAbove(x) > root ? step : -step;
    return { t: (1 + x) / 2, weight: 1 / Math.hypot(...polynomialsAt(x).slice(0, count)) ** 2 };
  });
}

/** A simplex is a cone over one of a dimension less, whose sections shrink as (1 − t)^(d − 1). */
function collapsedRule(d: number, count: number): Rule {
  if (d === 0) return [{ lambda: [1], weight: 1 }];
  const base = collapsedRule(d - 1, count);
  return gaussJacobi(count, d - 1).flatMap(({ t, weight }) =>
    base.map((point) => ({ lambda: [...point.lambda.map((l) => (1 - t) * l), t], weight: weight * point.weight })),
  );
}

const rules = new Map<string, Rule>();

/** A rule for the mean over a simplex, exact for polynomials of that degree. */
export function quadrature(dimension: number, degree: number): readonly QuadraturePoint[] {
  return memo(
    rules,
    `${dimension} ${degree}`,
    () => symmetricRule(dimension, degree) ?? collapsedRule(dimension, Math.ceil((degree + 1) / 2)),
  );
}

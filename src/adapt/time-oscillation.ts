// What loads and fixed values do between the ends of steps. A scheme does not see it, and so no residual does.
import { type Span, spansOf } from "../case/stages.js";
import type { SpaceTimeData } from "../fem/space.js";
import type { Facets } from "../fem/facets.js";
import { fixedTerms } from "./fixed-terms.js";
import { flowTerms } from "./flow-terms.js";
import { squaredWeight, type Term } from "./given-terms.js";
import { evenly, scatteredPoint, Simplices, type Where } from "./scatter.js";
import type { Setting } from "./setting.js";
import { forceTerms } from "./solid-terms.js";

/** The samples of each term, which the stages share; and the fewest for each of the case's steps. */
const SAMPLES = { uniform: 16_384, varying: 2048, perStep: 8 };
/** Data are taken to change by at least this share of their square. Less may be rounding. */
const LEAST_CHANGE = 1e-10;

/** A term at one place and time. It stands for a `duration`, and for `weight` of the squared norm in space. */
interface Sample {
  point: readonly number[];
  time: number;
  duration: number;
  weight: number;
  value: number;
  atStart: number;
}

interface Series {
  density: SpaceTimeData;
  /** By time. */
  samples: Sample[];
}

/** What a step misses of the data. */
export interface Miss {
  /** As a squared share of the data over the whole run. */
  square: number;
  /** The same, but of the data in that step and of their mean over as long a time. */
  local: number;
}

export const NO_MISS: Miss = { square: 0, local: 0 };

type Spot = Pick<Sample, "point" | "weight">;

function seriesOf(density: SpaceTimeData, spans: readonly Span[], spotOf: (k: number) => Spot): Series {
  const samples: Sample[] = [];
  const inAll = density.variesInSpace ? SAMPLES.varying : SAMPLES.uniform;
  for (const { start, end, steps } of spans) {
    const count = Math.max(Math.ceil(inAll / spans.length), SAMPLES.perStep * steps);
    const duration = (end - start) / count;
    for (let k = 0; k < count; k++) {
      const { point, weight } = spotOf(samples.length);
      const time = start + (k + evenly(k, 5)) * duration;
      const [x, y, z] = point;
      samples.push({
        point,
        time,
        duration,
        weight,
        value: density.at(x, y, z, time),
        atStart: density.at(x, y, z, 0),
      });
    }
  }
  return { density, samples };
}

/** How many entries of an ascending list come before the first that `isBeyond`. */
function countUntil<Entry>(list: ArrayLike<Entry>, isBeyond: (entry: Entry) => boolean): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isBeyond(list[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

const ANYWHERE: Spot = { point: [0, 0, 0], weight: 1 };

/** Each sample of a term that varies in space has a place of its own, so that they scatter in space and time at once. */
function spotsOf(facets: Facets, where: Where, term: Term, components: number): (k: number) => Spot {
  const simplices = new Simplices(facets, where, term.places);
  let total = 0;
  const ends = simplices.measures.map(
    (measure, k) => (total += measure * squaredWeight(term, term.places[k], components)),
  );
  const anywhere = { ...ANYWHERE, weight: total };
  return (k) => {
    if (!term.density.variesInSpace) return anywhere;
    simplices.moveTo(countUntil(ends, (end) => end >= evenly(k, 11) * total));
    return { point: [...simplices.locate(scatteredPoint(simplices.dimension, k))], weight: total };
  };
}

/** Data of one kind, such as all tractions. They count by their change since t = 0, if that is less. */
class Kind {
  private readonly isByChange: boolean;
  private readonly norm: number;

  constructor(private readonly series: readonly Series[]) {
    let [whole, change] = [0, 0];
    for (const { samples } of series) {
      for (const { duration, weight, value, atStart } of samples) {
        whole += duration * weight * value ** 2;
        change += duration * weight * (value - atStart) ** 2;
      }
    }
    this.isByChange = change < whole;
    this.norm = Math.min(whole, change) + LEAST_CHANGE * Math.max(whole, change);
  }

  /** Data that run straight from end to end are covered by η₄, and those that hold their last value are taken exactly. */
  missIn(from: number, to: number, end: number): Miss {
    let [missed, own] = [0, 0];
    for (const { density, samples } of this.series) {
      let [straight, held, fall] = [0, 0, 0];
      for (let k = countUntil(samples, ({ time }) => time > from); samples[k]?.time < to; k++) {
        const { point, time, duration, weight, value, atStart } = samples[k];
        const first = density.at(point[0], point[1], point[2], from);
        const last = density.at(point[0], point[1], point[2], to);
        const share = weight * Math.min(duration, to - from);
        straight += share * (value - first - ((last - first) * (time - from)) / (to - from)) ** 2;
        held += share * (value - last) ** 2;
        fall += share * (first ** 2 - 4 * last ** 2);
        own += share * (this.isByChange ? value - atStart : value) ** 2;
      }
      // What dies away within the first step may leave no trace in any state, and so none in η₄.
      missed += from === 0 && fall > 0 ? held : Math.min(straight, held);
    }
    if (missed === 0) return NO_MISS;
    return { square: missed / Math.max(this.norm, missed), local: missed / (own + (this.norm * (to - from)) / end) };
  }
}

/** The samples do not depend on the steps, so what one step has found, its halves find too. */
export class TimeOscillation {
  private readonly kinds: Kind[];
  private readonly end: number;

  constructor(setting: Setting) {
    const { model, problem, facets } = setting;
    const spans = spansOf(problem.time);
    this.end = spans.at(-1)?.end ?? 0;
    const kindOf = (where: Where, terms: readonly Term[], components = 1): Series[] =>
      terms
        .filter(({ density, places }) => density.variesInTime && places.length > 0)
        .map((term) => seriesOf(term.density, spans, spotsOf(facets, where, term, components)));
    const [forces, d] = [forceTerms(setting), facets.grid.dimension];
    const { displacement, plates } = model.conditions;
    this.kinds = [
      kindOf("cells", forces.cells, d),
      kindOf("facets", forces.facets, d),
      kindOf("facets", fixedTerms(facets, displacement)),
      plates.flatMap(({ force }) => (force.variesInTime ? seriesOf(force, spans, () => ANYWHERE) : [])),
      ...model.flow.fields.flatMap((field) => {
        const terms = flowTerms(setting, field);
        const onFacets = [terms.facets, terms.outside, fixedTerms(facets, field.fixings)];
        return [kindOf("cells", terms.cells), ...onFacets.map((own) => kindOf("facets", own))];
      }),
    ].map((series) => new Kind(series));
  }

  missIn(from: number, to: number): Miss {
    return this.kinds
      .map((kind) => kind.missIn(from, to, this.end))
      .reduce((sum, { square, local }) => ({ square: sum.square + square, local: sum.local + local }));
  }
}

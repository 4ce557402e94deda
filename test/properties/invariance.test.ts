import fc from "fast-check";
import { expect } from "vitest";
import { type Answers, answersOf, beyond, differences, TIGHT } from "./answers.js";
import { type View, VIEWS } from "./frames.js";
import { randomCase } from "./random-case.js";
import { magnitudes, type Recipe, recipes } from "./recipes.js";
import { property } from "./rounds.js";

/** Ten times what each run promises for its probes, since stresses, fluxes and rates are differences. */
const AGREEMENT = 1e-7;
/** `auto` may choose otherwise in another view, and either choice is within 0.2 % of the coupled step. */
const AGREEMENT_OF_AUTO = 4e-3;

async function differencesIn(recipe: Recipe, view: View): Promise<Record<keyof Answers, number>> {
  return differences(await answersOf(randomCase(recipe, view), TIGHT), await answersOf(randomCase(recipe), TIGHT));
}

function unchangedBy(change: string, views: fc.Arbitrary<View>): void {
  property(`answers are unchanged by ${change}`, 12, fc.tuple(recipes(), views), async ([recipe, view]) => {
    expect(beyond(AGREEMENT, await differencesIn(recipe, view))).toEqual({});
  });
}

unchangedBy("renumbering the mesh and turning cells over", fc.record({ numbering: VIEWS.numbering }));
unchangedBy("a change of units", fc.record({ units: VIEWS.units }));
unchangedBy("rotation and translation", fc.record({ motion: VIEWS.motion }));

property(
  "the fields of the scheme auto are unchanged by all three at once",
  6,
  fc.tuple(recipes({ scheme: fc.constant({ name: "auto" }), stages: fc.constant([3, 20]) }), fc.record(VIEWS)),
  async ([recipe, view]) => {
    const { displacement, pressure } = await differencesIn(recipe, view);
    expect(beyond(AGREEMENT_OF_AUTO, { displacement, pressure })).toEqual({});
  },
);

property(
  "answers are linear in the loads, boundary values and initial data",
  10,
  fc.tuple(recipes(), magnitudes(-12, 12), magnitudes(-1, 1)),
  async ([recipe, a, ratio]) => {
    const under = (...weights: number[]): Promise<Answers> => answersOf(randomCase(recipe, {}, weights), TIGHT);
    const b = -ratio * a;
    const [first, second, both] = [await under(1, 0), await under(0, 1), await under(a, b)];
    const keys = Object.keys(both) as (keyof Answers)[];
    const sum = keys.map((key) => [key, first[key].map((value, i) => a * value + b * second[key][i])]);
    expect(beyond(AGREEMENT, differences(both, Object.fromEntries(sum)))).toEqual({});
  },
);

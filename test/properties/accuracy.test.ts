import fc from "fast-check";
import { expect } from "vitest";
import { useQuickAdapter } from "../simulate/adapter.js";
import { answersOf, beyond, differences, REFERENCE } from "./answers.js";
import { type View, VIEWS } from "./frames.js";
import { randomCase } from "./random-case.js";
import { boxes, type Recipe, recipes } from "./recipes.js";
import { property } from "./rounds.js";

useQuickAdapter();

const agreesOn =
  (backend: "cpu" | "gpu") =>
  async ([recipe, view]: [Recipe, View]) => {
    const random = randomCase(recipe, view);
    const actual = await answersOf(random, { options: { backend } });
    const { probeDisplacement, probePressure } = differences(actual, await answersOf(random, REFERENCE));
    expect(beyond(1e-4, { probeDisplacement, probePressure })).toEqual({});
  };

const views = fc.record(VIEWS);
const long = recipes({ divisions: boxes(5, 2), stages: fc.tuple(fc.integer({ min: 100, max: 300 })) });

property("at the default tolerance, probes are within 1e-4 of f64's", 15, fc.tuple(recipes(), views), agreesOn("cpu"));
property("so they are on the GPU", 1, fc.tuple(recipes({ divisions: boxes(4, 2) }), views), agreesOn("gpu"));
property("and over hundreds of steps, in which recycled bases restart", 2, fc.tuple(long, views), agreesOn("cpu"));

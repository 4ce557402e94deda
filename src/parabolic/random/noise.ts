// Randomised time steps, after Altmann and Moradi.
import * as z from "zod/mini";
import { number, object, oneOf, value } from "../../case/schema-parts.js";
import { timeOfStep } from "../../case/stages.js";
import { InputError } from "../../errors.js";
import { addScaled, combination } from "../../linalg/arrays.js";
import { numbers } from "../../models/given-arrays.js";
import { ExponentialScheme } from "../exponential/exponential.js";
import { times } from "../matrices.js";
import { advance, type Scheme, type Stage, type State } from "../schemes/scheme.js";
import { normals } from "./normals.js";

/** Each step is disturbed by σ τ^(order + ½) ξ, for a fresh standard normal vector ξ. The constraint still holds. */
export interface Noise {
  /** σ, in the units of u over time^(order + ½). */
  sigma: number;
  /** The order at which the paths contract. Default: the scheme's. */
  order?: number;
  /** A whole number. The same seed gives the same run. Default 0. */
  seed?: number;
  /** Which of the seed's paths `evolve` takes, or `ensemble` begins with. Default 0. */
  path?: number;
  /** `source`, the default, spreads it over the step, so that stiff modes damp it. `state`, for `exponential`, adds it after the step. */
  enters?: "source" | "state";
  /** Takes the place of ξ, to scale its entries or to correlate them. It may change its argument. */
  shape?: (xi: Float64Array) => ArrayLike<number>;
}

export function wholeNumber(least: number, most: number): z.ZodMiniType<number> {
  const accepts = (input: number): boolean => Number.isInteger(input) && input >= least && input <= most;
  return number(`a whole number from ${least} to ${most}`, accepts);
}

export const noiseSchema = object({
  sigma: number("a number from 0", (input) => input >= 0),
  order: z.optional(number("a number from 0", (input) => input >= 0)),
  seed: z.optional(wholeNumber(0, Number.MAX_SAFE_INTEGER)),
  path: z.optional(wholeNumber(0, 1e9)),
  enters: z.optional(oneOf("source", "state")),
  shape: z.optional(value("a function of a vector", (input) => typeof input === "function")),
});

/**
 * The history after a step of the whole run.
 * @param path Counts from the noise's own.
 */
export type Stepper = (history: readonly State[], step: number, path?: number) => Promise<State[]>;

/** A scheme's steps, with the noise if there is any. */
export function stepper({ equation: { n, M, B }, span, tau }: Stage, scheme: Scheme, noise?: Noise): Stepper {
  const spans = [span];
  if (noise?.enters === "state" && !(scheme instanceof ExponentialScheme))
    throw new InputError("noise.enters", '"state" is for the scheme "exponential"; the others take "source"');
  if (!noise?.sigma) return (history, step) => advance(scheme, history, timeOfStep(spans, step));
  const { sigma, order = scheme.summary.order, seed = 0, path: first = 0, enters, shape } = noise;
  const size = sigma * tau ** (order + 0.5);
  const draw = (scale: number, step: number, path = 0): Float64Array => {
    const xi = normals(n, seed, first + path, step);
    return combination([scale], [shape ? numbers(shape(xi), n, "noise.shape(ξ)") : xi]);
  };
  if (enters !== "state") {
    // The multiplier takes up what would leave the kernel.
    return (history, step, path) =>
      advance(scheme, history, timeOfStep(spans, step), times(M, draw(size / tau, step, path)));
  }
  return async (history, step, path) => {
    const [state, ...older] = await advance(scheme, history, timeOfStep(spans, step));
    const u = draw(size, step, path);
    if (B.rowCount > 0) addScaled(u, -1, await (await (scheme as ExponentialScheme).lift()).of(times(B, u)));
    addScaled(u, 1, state.u);
    return [{ ...state, u }, ...older];
  };
}

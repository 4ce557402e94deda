import { Matrix } from "ml-matrix";
import type { RunOptions, SolverSettings, Step } from "porogpu";
import { stepsOf } from "../simulate/cases.js";
import type { RandomCase } from "./random-case.js";

/** All that a run reports, step after step, in the recipe's own axes, units and numbering. */
export type Answers = Record<keyof ReturnType<typeof answersAt>, number[]>;

export interface Solving {
  solver?: SolverSettings;
  options?: RunOptions<Step>;
}

export const TIGHT: Solving = { solver: { tolerance: 1e-10 } };
/** Shares neither f32 nor recycling with a default run. */
export const REFERENCE: Solving = { solver: { tolerance: 1e-10, recycle: false }, options: { precision: "f64" } };

function answersAt(step: Step, { frame, pointAt, cellAt }: RandomCase) {
  const { dimension: d, units } = frame;
  const axes = Matrix.eye(3).setSubMatrix(frame.rotation, 0, 0);
  const rows = (values: Float64Array, at: number[]): number[][] => {
    const size = values.length / at.length;
    return at.map((k) => [...values.subarray(k * size, (k + 1) * size)]);
  };
  const scalars = (values: number[], unit: number): number[] => values.map((value) => value / unit);
  const vectors = (values: number[][], unit: number): number[] =>
    new Matrix(values).mmul(frame.rotation).div(unit).to1DArray();
  const tensor = ([xx, yy, zz, xy, yz, xz]: number[]): number[] =>
    axes
      .transpose()
      .mmul(Matrix.from1DArray(3, 3, [xx, xy, xz, xy, yy, yz, xz, yz, zz]))
      .mmul(axes)
      .to1DArray();

  const [fields, { fluid, boundaries }, probes] = [step.fields(), step.balance(), Object.values(step.probes)];
  const sides = Object.values(boundaries);
  const volume = units.length ** d;
  return {
    displacement: vectors(rows(fields.displacement, pointAt), units.length),
    pressure: scalars(rows(fields.pressure, pointAt).flat(), units.stress),
    stress: scalars(rows(fields.stress, cellAt).flatMap(tensor), units.stress),
    flux: vectors(rows(fields.flux, cellAt), units.length / units.time),
    probeDisplacement: vectors(
      probes.map(({ displacement }) => displacement),
      units.length,
    ),
    probePressure: scalars(
      probes.map(({ pressure }) => pressure),
      units.stress,
    ),
    reactions: vectors(
      sides.map(({ reaction }) => reaction),
      (units.stress * volume) / units.length,
    ),
    outflows: scalars([fluid.injection, ...sides.map(({ outflow }) => outflow)], volume / units.time),
    volumes: scalars([fluid.injected, ...sides.map(({ drained }) => drained)], volume),
  };
}

export function stepsFor({ problem }: RandomCase, { solver, options }: Solving): Promise<Step[]> {
  return stepsOf({ ...problem, solver: { ...problem.solver, ...solver } }, options);
}

export async function answersOf(random: RandomCase, solving: Solving): Promise<Answers> {
  const steps = (await stepsFor(random, solving)).map((step) => answersAt(step, random));
  const keys = Object.keys(steps[0]) as (keyof Answers)[];
  return Object.fromEntries(keys.map((key) => [key, steps.flatMap((step) => step[key])])) as Answers;
}

export function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/** Each quantity's largest difference, as a share of its largest value in the run. */
export function differences(actual: Answers, expected: Answers): Record<keyof Answers, number> {
  const shares = (Object.keys(expected) as (keyof Answers)[]).map((key) => {
    if (actual[key].length !== expected[key].length) return [key, Infinity];
    const difference = largest(expected[key].map((value, i) => actual[key][i] - value));
    // What enters a steady body through a drain may all leave through it again. Its sides have an area of about one.
    const size = Math.max(largest(expected[key]), key === "outflows" ? largest(expected.flux) : 0);
    return [key, difference === 0 ? 0 : difference / size];
  });
  return Object.fromEntries(shares);
}

/** The shares that are not within a bound, NaN among them. */
export function beyond(bound: number, shares: Record<string, number>): Record<string, number> {
  return Object.fromEntries(Object.entries(shares).filter(([, share]) => !(share <= bound)));
}

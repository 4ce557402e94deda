import { checkCase } from "../case/check.js";
import { spansOf } from "../case/stages.js";
import type { Case } from "../case/types.js";
import { show, suggest } from "../case/wording.js";
import { InputError } from "../errors.js";
import { innerProduct } from "../linalg/arrays.js";
import type { Mesh } from "../mesh/mesh.js";
import { biotFields } from "../models/biot-fields.js";
import { type BiotModel, biotModel } from "../models/biot.js";
import { integrate } from "../run/integrate.js";
import { Probes } from "../run/probes.js";
import type { Fluids, Step } from "../run/results.js";
import { applyRow } from "../sweep/apply-row.js";
import type { Range } from "../sweep/ranges.js";
import { Runner, type RunnerOptions } from "../sweep/runner.js";
import { difference, galerkin, requireReducible } from "./galerkin.js";
import { fieldsIn, type Unknowns } from "./fields.js";
import type { PodBasis, Product } from "./pod.js";

export type Values = Record<string, number>;
export type ReducedStep = Pick<Step<Fluids>, "index" | "time" | "mesh" | "probes" | "fields" | "sample">;
/** In place of the trained case's own. */
export type ReducedSettings = Partial<Pick<Case, "time" | "scheme">>;

export interface ReducedResult {
  steps: ReducedStep[];
  final: ReducedStep;
  notices: string[];
}

export interface Training {
  base: Case;
  parameters: Record<string, Range>;
  /** It holds the mesh. */
  runner: Runner;
  options: RunnerOptions;
  mesh: Mesh;
  names: string[];
  bases: PodBasis[];
  products: Product[];
}

const endOf = ({ time }: Case): number => spansOf(time).at(-1)?.end ?? 0;

/** A case on the few modes that its training found. */
export class ReducedModel {
  /** By field, the largest of `compare`'s errors at values that it was not trained on. None without parameters. */
  errors?: Values;
  /** What the training has to say. */
  readonly notices: string[] = [];

  constructor(private readonly training: Training) {}

  get parameters(): Record<string, Range> {
    return structuredClone(this.training.parameters);
  }

  /** By field, one for each mode. */
  get singularValues(): Record<string, number[]> {
    const { names, bases } = this.training;
    return Object.fromEntries(names.map((name, k) => [name, [...bases[k].singularValues]]));
  }

  /** Solves for a value of each parameter. A step's fields are expanded when they are read. */
  async run(values: Values = {}, settings: ReducedSettings = {}): Promise<ReducedResult> {
    const { model, problem, states, notices } = await this.solve(values, settings);
    const probes = new Probes(model, problem.probes);
    const steps = states.map(({ time, expand }, index): ReducedStep => {
      const shown = (): Unknowns & { whole: Float64Array } => {
        const { u, p } = expand();
        return { u: model.start.isOrigin ? difference(u, states[0].expand().u) : u, p, whole: u };
      };
      return {
        index,
        time,
        mesh: this.training.mesh,
        get probes() {
          return probes.read(shown());
        },
        fields() {
          const { u, p, whole } = shown();
          return biotFields(model, whole, p, u);
        },
        sample: (point) => probes.sample(shown(), point),
      };
    });
    return { steps, final: steps.at(-1)!, notices };
  }

  /** Runs the full model too. By field: the largest H¹ error of any step, over the largest H¹ norm of any step. */
  async compare(values: Values = {}, settings: ReducedSettings = {}): Promise<Values> {
    const { names, products, options } = this.training;
    const { model, problem, states } = await this.solve(values, settings);
    const [errors, sizes] = [names.map(() => 0), names.map(() => 0)];
    const norm = (k: number, x: Float64Array): number => Math.sqrt(innerProduct(x, products[k](x)));
    const runner = new Runner(options);
    const onState = (state: Unknowns, step: number): void => {
      const reduced = states[step].expand();
      // An equilibrium start counts displacements from the first state, and so must their error.
      if (step === 0 && model.start.isOrigin) origins = [state.u.slice(), reduced.u];
      const [full, own] = [state, reduced].map(({ u, p }, side) =>
        fieldsIn(model, { u: origins ? difference(u, origins[side]) : u, p }),
      );
      full.forEach((field, k) => {
        errors[k] = Math.max(errors[k], norm(k, difference(own[k], field)));
        sizes[k] = Math.max(sizes[k], norm(k, field));
      });
    };
    let origins: Float64Array[] | undefined;
    await runner.run(problem, { onState, onNotice: () => undefined }).finally(() => runner.close());
    return Object.fromEntries(names.map((name, k) => [name, errors[k] === 0 ? 0 : errors[k] / sizes[k]]));
  }

  private rangeWarnings(values: Values): string[] {
    const { parameters } = this.training;
    const keys = Object.keys(parameters);
    const stray = Object.keys(values).find((key) => !keys.includes(key));
    if (stray !== undefined) throw new InputError(stray, `is no parameter of this model; ${suggest(stray, keys)}`);
    return Object.entries(parameters).flatMap(([key, { from, to }]) => {
      const value = values[key];
      if (!Number.isFinite(value)) throw new InputError(key, `needs a finite number, not ${show(value)}`);
      if (value >= Math.min(from, to) && value <= Math.max(from, to)) return [];
      return [`Warning: ${key} = ${value} is outside the trained range, ${from} to ${to}. The error is unknown there.`];
    });
  }

  private async solve(
    values: Values,
    settings: ReducedSettings,
  ): Promise<{
    model: BiotModel;
    problem: Case;
    states: { time: number; expand: () => Unknowns }[];
    notices: string[];
  }> {
    const { base, runner, bases, products } = this.training;
    const notices = this.rangeWarnings(values);
    const trained = checkCase(applyRow(base, values));
    const { time = trained.time, scheme = trained.scheme } = settings;
    const problem = checkCase({ ...applyRow(base, values), time, ...(scheme && { scheme }) });
    if (endOf(problem) > endOf(trained))
      notices.push(`Warning: the run goes beyond the trained time, ${endOf(trained)}. The error is unknown there.`);

    const model = biotModel(problem, await runner.inputs(problem));
    requireReducible(model);
    const { matrices, expand } = galerkin(
      model,
      bases.map(({ modes }) => modes),
      products,
    );
    const states: { time: number; expand: () => Unknowns }[] = [];
    await integrate(
      { ...matrices, time, scheme, solver: { tolerance: 1e-11 } },
      {
        precision: "f64",
        threads: 1,
        onStep: (step) => states.push({ time: step.time, expand: () => expand(step) }),
        onNotice: (message) => notices.push(message),
      },
    );
    return { model, problem, states, notices };
  }
}

import type { Values } from "../../reduced/index.js";
import type { AnyFields } from "../../run/quantities.js";
import type { Failure, Job, ModelInfo, Points, Trace } from "../protocol.js";
import { type Remote, RemoteError } from "../remote.js";
import { Run } from "../run.js";
import { isOutside } from "./scale.js";

/** A model in its worker. */
export interface OpenModel {
  remote: Remote;
  info: ModelInfo;
}

/** What some values came to: a step and the histories at the model's own probes, or why there are none. */
export interface Outcome {
  values: Values;
  notices: string[];
  fields?: AnyFields;
  traces?: Map<string, Trace>;
  failure?: Failure;
}

/** A run that is done again whenever its values change. */
export class ReducedRun extends Run {
  readonly info: ModelInfo;
  /** Those of the sliders. Each change makes a new object. */
  wanted: Values;
  /** Those that the page's results belong to. */
  shown?: Values;

  constructor({ remote, info }: OpenModel, job: Job, onChange: () => void) {
    super({ ...job, mesh: info.mesh }, onChange, remote);
    [this.info, this.wanted, this.plan, this.status] = [info, info.start, info.plan, "finished"];
    this.times.push(...info.times);
  }

  get isBehind(): boolean {
    return this.shown !== this.wanted;
  }

  get isOutsideRange(): boolean {
    const { shown, info } = this;
    return Object.entries(shown ?? {}).some(([key, value]) => isOutside(info.parameters[key], value));
  }

  /** The worker keeps the steps of the last call, and expands only that frame. */
  async solveFor(values: Values, frame: number, points: Points = this.info.probes): Promise<Outcome> {
    const { remote } = this;
    try {
      const notices = await remote.call("setValues", values);
      const [{ fields }, traces] = await Promise.all([
        remote.call("frame", frame, false),
        remote.call("traces", points),
      ]);
      return { values, notices, fields, traces };
    } catch (error) {
      if (error instanceof RemoteError) return { values, notices: [], failure: error.failure };
      throw error;
    }
  }

  /** A frame with each parameter at either end of its range, for scales that then seldom need to change. */
  async extremesAt(frame: number): Promise<AnyFields[]> {
    const { parameters, start } = this.info;
    const extremes: AnyFields[] = [];
    for (const [key, { from, to }] of Object.entries(parameters)) {
      for (const end of [from, to]) {
        const { fields } = await this.solveFor({ ...start, [key]: end }, frame, new Map());
        if (fields) extremes.push(fields);
      }
    }
    return extremes;
  }

  /** Takes note that the page now shows this. */
  accept({ values, notices, failure }: Outcome): void {
    [this.shown, this.failure] = [values, failure];
    this.notices.splice(0, Infinity, ...notices, ...this.info.notices);
    this.onChange();
  }
}

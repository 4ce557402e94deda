import type { Mesh } from "../mesh/mesh.js";
import type { Progress, Summary } from "../run/results.js";
import type { Failure, Job, Plan, RunEvent } from "./protocol.js";
import { Closed, failureFrom, Remote } from "./remote.js";

export type RunStatus = "running" | "paused" | "finished" | "cancelled" | "failed";

/** A run as the page sees it. Its steps stay in its own worker, so that closing it frees them all. */
export class Run {
  readonly remote: Remote;
  /** Those of the frames, the steps that are kept. */
  readonly times: number[] = [];
  readonly notices: string[] = [];
  status: RunStatus = "running";
  plan?: Plan;
  progress?: Progress;
  summary?: Summary;
  failure?: Failure;

  constructor(
    readonly job: Job & { mesh: Mesh },
    protected readonly onChange: () => void,
    remote?: Remote,
  ) {
    this.remote = remote ?? new Remote((event) => this.receive(event));
  }

  start(): void {
    this.remote.call("solve", this.job).then(
      (summary) => {
        this.summary = summary;
        this.become("finished");
      },
      (error: unknown) => {
        if (error instanceof Closed || !this.isActive) return;
        this.failure = failureFrom(error);
        this.become("failed");
      },
    );
  }

  /** The one that the frames are on. */
  get mesh(): Mesh {
    return this.plan?.refined ?? this.job.mesh;
  }

  get isActive(): boolean {
    return this.status === "running" || this.status === "paused";
  }

  setPaused(isPaused: boolean): void {
    if (!this.isActive) return;
    this.remote.tell("setPaused", isPaused);
    this.become(isPaused ? "paused" : "running");
  }

  /** The frames so far stay. */
  cancel(): void {
    if (!this.isActive) return;
    // The set-up of a large mesh hears no signal, and has nothing to keep.
    if (this.times.length === 0) this.remote.close();
    else this.remote.tell("cancel");
    this.become("cancelled");
  }

  private become(status: RunStatus): void {
    this.status = status;
    this.onChange();
  }

  private receive(event: RunEvent): void {
    if (event.kind === "plan") this.plan = event.plan;
    else if (event.kind === "notice") this.notices.push(event.message);
    else if (event.kind === "progress") {
      this.progress = event.progress;
      if (event.isKept) this.times.push(event.progress.time);
    }
    this.onChange();
  }
}

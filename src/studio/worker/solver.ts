import { fieldsOf } from "../../case/fields.js";
import { spansOf } from "../../case/stages.js";
import type { Case } from "../../case/types.js";
import { formatCount } from "../../io/numbers.js";
import { baseNameOf } from "../../mesh/formats/open-file.js";
import type { Mesh } from "../../mesh/mesh.js";
import type { Summary } from "../../run/results.js";
import { simulate } from "../../run/simulate.js";
import type { Job, RunEvent } from "../protocol.js";
import { exactSolution } from "./exact.js";
import { Failed, failureOf } from "./failure.js";
import { openCase } from "./inspector.js";
import { planOf, Recording, strideFor } from "./recording.js";

const MILLISECONDS_BETWEEN_REPORTS = 100;

/** One run, and its steps. */
export class Solver {
  readonly recording = new Recording();
  private readonly controller = new AbortController();
  private pause?: { over: Promise<void>; end(): void };

  constructor(private readonly emit: (event: RunEvent) => void) {}

  async solve(job: Job): Promise<Summary> {
    const { problem, locate } = openCase(job);
    try {
      return await this.run(problem, job);
    } catch (error) {
      throw new Failed(failureOf(error, locate));
    }
  }

  /** Takes effect when the current step ends. */
  setPaused(isPaused: boolean): void {
    this.pause?.end();
    this.pause = undefined;
    if (!isPaused) return;
    let end!: () => void;
    const over = new Promise<void>((resolve) => (end = resolve));
    this.pause = { over, end };
  }

  cancel(): void {
    this.controller.abort();
    this.setPaused(false);
  }

  private async run(problem: Case, { files, mesh, backend, original }: Job): Promise<Summary> {
    const { emit, recording } = this;
    let steps = spansOf(problem.time).reduce((count, span) => count + span.steps, 0);
    // Chosen steps are counted by the last round, before the first of them arrives.
    let [stride, reportedAt] = [1, 0];

    // Splines need the patch itself, which the mesh only stands for.
    const hasMesh = mesh && problem.discretization?.name !== "iga";
    const { final, ...summary } = await simulate(hasMesh ? { ...problem, mesh, select: undefined } : problem, {
      backend,
      signal: this.controller.signal,
      open: (path) => files.get(baseNameOf(path)),
      onNotice: (message) => emit({ kind: "notice", message }),
      onStep: async (step) => {
        await this.pause?.over;
        this.controller.signal.throwIfAborted();
        if (step.index === 0) {
          stride = strideFor(step.mesh, steps, fieldsOf(problem).length - 1, step.estimate !== undefined);
          recording.exact = original && exactSolution(original.name, openCase(original).problem, problem);
          this.announce(
            problem,
            steps,
            stride,
            problem.adapt && mesh?.cells !== step.mesh.cells ? step.mesh : undefined,
          );
        }
        if (step.index % stride === 0 || step.index === steps) recording.steps.push(step);
      },
      onProgress: (progress) => {
        steps = progress.steps;
        const isKept = recording.steps.at(-1)?.index === progress.step;
        if (!isKept && performance.now() - reportedAt < MILLISECONDS_BETWEEN_REPORTS) return;
        reportedAt = performance.now();
        emit({ kind: "progress", progress, isKept });
      },
    });
    return { ...summary, time: final.time };
  }

  private announce(problem: Case, steps: number, stride: number, refined?: Mesh): void {
    this.emit({ kind: "plan", plan: { ...planOf(problem, steps, stride), refined } });
    if (stride === 1) return;
    const message =
      `To bound its memory, the studio keeps one step in ${formatCount(stride)}, and the last, for its pictures, ` +
      "plots and downloads. `porogpu run --out` writes them all.";
    this.emit({ kind: "notice", message });
  }
}

import { hasWebAssembly } from "../../kernels/host.js";
import type { Settings } from "../case/check.js";
import { DeviceError } from "../errors.js";
import type { Reporter } from "../schemes/scheme.js";
import { Setup } from "../schemes/setup.js";
import type { System } from "../schemes/system.js";
import { type Choice, openBackends, type OpenBackends } from "./backends.js";
import { pacer } from "./clock.js";
import { march, type Position, type Stepping } from "./march.js";
import type { Summary, Work } from "./results.js";

/** A GPU that is lost this often in a row, with no step between, will not do the next one. */
const MOST_LOSSES = 3;

export function addWork(work: Work, { peakBytes = 0, ...counts }: Partial<Work>): void {
  work.peakBytes = Math.max(work.peakBytes, peakBytes);
  for (const [key, count] of Object.entries(counts)) work[key as keyof Work] += count;
}

/** Runs a system on the backends, and on others where those fail. */
export class Engine {
  /** What the run is on now, and what it has cost on all so far. */
  readonly report: Pick<Summary, "backend" | "adapter" | "work"> = {
    backend: "cpu",
    adapter: "",
    work: {
      elasticSolves: 0,
      elasticIterations: 0,
      flowSolves: 0,
      flowIterations: 0,
      dispatches: 0,
      scalarReads: 0,
      fieldReads: 0,
      peakBytes: 0,
    },
  };
  private losses = { inAll: 0, inARow: 0 };

  constructor(
    private readonly system: System,
    private readonly settings: Settings,
    private choice: Choice,
    private readonly reporter: Reporter,
    private readonly signal?: AbortSignal,
  ) {}

  /** The positions after the given one, or all. A state lives on the host, so a lost device costs only its step. */
  async *positions(at?: Position, stepping: Pick<Stepping, "march"> = { march }): AsyncGenerator<Position> {
    const { system, settings, reporter } = this;
    if (!hasWebAssembly()) {
      reporter.notice(
        "WebAssembly SIMD is not available, so the CPU's work is much slower. A page's policy must allow 'wasm-unsafe-eval'.",
      );
    }
    for (let failure: DeviceError | undefined; ;) {
      const backends = await openBackends(this.choice, system.unknowns, pacer(this.signal));
      Object.assign(this.report, { backend: backends.backend, adapter: backends.adapter });
      if (failure) {
        const where = backends.backend === "cpu" ? "the CPU" : `a new device (${backends.adapter})`;
        reporter.notice(`${failure.message} The run goes on from step ${at?.step ?? 0} on ${where}.`);
      }
      let setup: Setup | undefined;
      try {
        setup = await Setup.create(system, backends, settings.solver);
        for await (at of stepping.march(setup, settings, reporter, at)) {
          this.losses.inARow = 0;
          yield at;
        }
        return;
      } catch (error) {
        if (!(error instanceof DeviceError) || backends.backend === "cpu") throw error;
        this.choice = this.choiceAfter((failure = error));
      } finally {
        this.addWork(backends, setup);
        backends.close();
      }
    }
  }

  /** Throws the error if there is nothing else to try. Only `auto` may leave the GPU. */
  private choiceAfter(error: DeviceError): Choice {
    const { choice, losses } = this;
    const isAuto = (choice.backend ?? "auto") === "auto";
    if (error.kind !== "lost") {
      if (isAuto && !choice.device) return { ...choice, backend: "cpu" };
      throw error;
    }
    [losses.inAll, losses.inARow] = [losses.inAll + 1, losses.inARow + 1];
    if (isAuto) return { ...choice, device: undefined, backend: losses.inAll === 1 ? "auto" : "cpu" };
    if (losses.inARow < MOST_LOSSES) return { ...choice, device: undefined };
    throw new DeviceError("lost", `The GPU device was lost ${MOST_LOSSES} times in a row. Use the backend "cpu".`, {
      cause: error,
    });
  }

  private addWork(backends: OpenBackends, setup?: Setup): void {
    const { work } = this.report;
    addWork(work, backends.counters());
    for (const field of setup ? (["elastic", "flow"] as const) : []) {
      work[`${field}Solves`] += setup!.tallies[field].solves;
      work[`${field}Iterations`] += setup!.tallies[field].iterations;
    }
  }
}

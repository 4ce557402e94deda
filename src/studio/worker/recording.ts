import { spansOf } from "../../case/stages.js";
import type { Case } from "../../case/types.js";
import { InputError } from "../../errors.js";
import { balanceColumns, type Columns, csvHeader, csvRow, probeColumns } from "../../io/step-tables.js";
import { encodeVtu } from "../../io/vtu.js";
import { cellCount, type Mesh, pointCount } from "../../mesh/mesh.js";
import type { ReducedStep } from "../../reduced/index.js";
import type { Fluids, Step } from "../../run/results.js";
import type { Quantity } from "../../viewer/types.js";
import type { Frame, Plan, Points, Trace } from "../protocol.js";
import { CellHistories } from "./cell-histories.js";
import type { ExactSolution } from "./exact.js";

const MOST_BYTES = 512 * 2 ** 20;
const MOST_FRAMES = 2000;
/** Time is plotted on a logarithmic axis if the run is this many times longer than its first stage. */
const DECADES_RATIO = 30;

export function planOf({ time }: Case, steps: number, stride = 1): Plan {
  const spans = spansOf(time);
  const end = spans.at(-1)?.end ?? 0;
  const spansDecades = spans.length > 1 && end >= DECADES_RATIO * spans[0].end;
  return { frames: Math.ceil(steps / stride) + 1, end, spansDecades, isSteady: steps === 0 };
}

/**
 * One step in this many is kept.
 * @param furtherFields The networks beyond the first, and the temperature.
 */
export function strideFor(mesh: Mesh, steps: number, furtherFields = 0, hasEstimates = false): number {
  // Quadratic nodes, by Euler's formula, of four doubles each; a start at equilibrium keeps the displacement twice.
  const bytesPerStep =
    64 * (2 * pointCount(mesh) + 1.2 * cellCount(mesh)) +
    16 * furtherFields * pointCount(mesh) +
    (hasEstimates ? 32 * cellCount(mesh) : 0);
  const frames = Math.max(2, Math.min(MOST_FRAMES, Math.floor(MOST_BYTES / bytesPerStep)));
  return Math.max(1, Math.ceil(steps / frames));
}

const toCsv = (rows: Columns[]): string => csvHeader(rows[0]) + rows.map(csvRow).join("");

/** The steps that were kept, and what the page asks of them. */
export class Recording {
  readonly steps: (Step<Fluids> | ReducedStep)[] = [];
  exact?: ExactSolution;
  /** By point. A trace only grows, so each step is sampled once. */
  private known = new Map<string, Trace>();
  private cells?: CellHistories;

  frame(index: number, withBalance: boolean): Frame {
    const step = this.steps[index];
    return { fields: step.fields(), balance: withBalance && "balance" in step ? step.balance() : undefined };
  }

  traces(points: Points, ofCells?: Quantity): Map<string, Trace> {
    const traces = new Map([...points].map(([name, point]) => [name, this.traceAt(point)]));
    this.known = new Map([...points].map(([name, point]) => [String(point), traces.get(name)!]));
    if (!ofCells) return traces;
    if (this.cells?.quantity !== ofCells) this.cells = new CellHistories(this.steps, ofCells);
    const inside = [...points].filter(([name]) => traces.get(name)!.samples);
    this.cells.at(inside.map(([, point]) => point)).forEach((values, k) => {
      const [name] = inside[k];
      traces.set(name, { ...traces.get(name), inCell: { quantity: ofCells, values } });
    });
    return traces;
  }

  vtu(index: number): { step: number; bytes: Uint8Array } {
    return { step: this.steps[index].index, bytes: encodeVtu(this.steps[index]) };
  }

  probesCsv(points: Points): string {
    const inside = [...this.traces(points)].flatMap(([name, { samples }]) => (samples ? [{ name, samples }] : []));
    return toCsv(
      this.steps.map(({ time }, frame) =>
        probeColumns({ time, probes: Object.fromEntries(inside.map(({ name, samples }) => [name, samples[frame]])) }),
      ),
    );
  }

  balanceCsv(): string {
    return toCsv(this.steps.filter((step) => "balance" in step).map(balanceColumns));
  }

  private traceAt(point: readonly number[]): Trace {
    const trace = this.known.get(String(point)) ?? { samples: [], exact: this.exactCurve(point) };
    const { samples, exact } = trace;
    if (!samples) return trace;
    try {
      for (const step of this.steps.slice(samples.length)) {
        samples.push(step.sample(point));
        exact?.atFrames.push(this.exact!.at(step.time)(point));
      }
    } catch (error) {
      if (error instanceof InputError) return {};
      throw error;
    }
    return trace;
  }

  /** None at a point where the series is infinite, such as a well. */
  private exactCurve(point: readonly number[]): Trace["exact"] {
    if (point.length !== this.steps[0].mesh.dimension || !this.exact) return undefined;
    const { at, times } = this.exact;
    const samples = times.map((time) => at(time)(point));
    const isFinite = samples.every(({ pressure, displacement }) => [pressure, ...displacement].every(Number.isFinite));
    return isFinite ? { times, samples, atFrames: [] } : undefined;
  }
}

import type { Fluids, Step } from "../../run/results.js";
import { valuesOf } from "../../viewer/quantities.js";
import type { Quantity } from "../../viewer/types.js";
import { cellAt } from "../inside.js";

/** The histories of one quantity that is given by cell. They cost each step's fields, so none is worked out twice. */
export class CellHistories {
  private known = new Map<string, { cell: number; values: number[] }>();

  constructor(
    private readonly steps: readonly Pick<Step<Fluids>, "mesh" | "fields">[],
    readonly quantity: Quantity,
  ) {}

  /** For each of some points of the body, a value per step. */
  at(points: (readonly number[])[]): number[][] {
    const { steps, known } = this;
    const [{ mesh }] = steps;
    const histories = points.map((point) => known.get(String(point)) ?? { cell: cellAt(mesh, point), values: [] });
    this.known = new Map(points.map((point, k) => [String(point), histories[k]]));
    for (const [frame, step] of steps.entries()) {
      const behind = histories.filter(({ values }) => values.length === frame);
      if (behind.length === 0) continue;
      const { data } = valuesOf(step.fields(), mesh.dimension, this.quantity);
      for (const { cell, values } of behind) values[frame] = data[cell];
    }
    return histories.map(({ values }) => values);
  }
}

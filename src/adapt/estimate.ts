// What the estimators report.
import type { Grid } from "../fem/grid.js";

/** The estimated error of a run up to some time: as shares of the solution, or with `weights: none` absolute. */
export interface Estimate {
  total: number;
  /** What a finer mesh would lessen: the next three together. */
  space: number;
  /** From the residuals of the flow (η₁), of the forces (η₂), and of their changes from step to step (η₃). */
  flow: number;
  solid: number;
  solidRate: number;
  /** What shorter steps would lessen (η₄). */
  time: number;
}

/** The further fields of a case that has `adapt`: each cell's part in the estimate so far. */
export interface ErrorFields {
  spaceError?: Float64Array;
  flowError?: Float64Array;
  solidError?: Float64Array;
  solidRateError?: Float64Array;
  timeError?: Float64Array;
}

/** The four estimators' sums over the steps, of squares but for `solidRate`; for `solid`, the largest square. */
export type Parts<Value> = Record<"flow" | "solid" | "solidRate" | "time", Value>;

/** All that is reported of the steps up to one. Nothing changes it later. */
export class Findings {
  /** @param sizes What the errors of the solid and of the flow are divided by. */
  constructor(
    readonly isWeighted: boolean,
    readonly totals: Parts<number>,
    readonly byCell: Parts<Float64Array>,
    readonly sizes: Record<"solid" | "flow", number>,
  ) {}

  get estimate(): Estimate {
    return this.estimateOf(this.totals);
  }

  /** Energies add up. The paper adds their roots. */
  estimateOf(parts: Parts<number>): Estimate {
    const { sizes, isWeighted } = this;
    const shareOf = (error: number, size: number): number => (error === 0 ? 0 : size > 0 ? error / size : 1);
    const flow = shareOf(Math.sqrt(parts.flow), sizes.flow);
    const solid = shareOf(Math.sqrt(parts.solid), sizes.solid);
    const solidRate = shareOf(parts.solidRate, sizes.solid);
    const time = shareOf(Math.sqrt(parts.time), sizes.flow);
    const space = isWeighted ? Math.sqrt(flow ** 2 + solid ** 2 + solidRate ** 2) : flow + solid + solidRate;
    return {
      total: isWeighted ? Math.sqrt(space ** 2 + time ** 2) : space + time,
      space,
      flow,
      solid,
      solidRate,
      time,
    };
  }

  /** In the order of the mesh's cells. */
  fields({ gridCell }: Grid): Required<ErrorFields> {
    const { flow, solid, solidRate, time } = this.byCell;
    const [spaceError, flowError, solidError, solidRateError, timeError] = Array.from(
      { length: 5 },
      () => new Float64Array(gridCell.length),
    );
    gridCell.forEach((at, cell) => {
      const own = this.estimateOf({ flow: flow[at], solid: solid[at], solidRate: solidRate[at], time: time[at] });
      spaceError[cell] = own.space;
      flowError[cell] = own.flow;
      solidError[cell] = own.solid;
      solidRateError[cell] = own.solidRate;
      timeError[cell] = own.time;
    });
    return { spaceError, flowError, solidError, solidRateError, timeError };
  }
}

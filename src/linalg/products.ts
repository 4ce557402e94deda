import type { LinearOperator } from "../../kernels/backend.js";
import { openCpu } from "../../kernels/host.js";
import { memo } from "../../kernels/memo.js";
import type { OperatorData } from "../../kernels/operators.js";
import { vectorOf } from "./vectors.js";

/** An operator's product with an array, in f64, and with a factor on each cell if those are given. */
export type Times = (data: OperatorData, x: Float64Array, factors?: Float64Array) => Float64Array;

/** Products for results, which outlive a run's backends. It has no threads, so there is nothing to close. */
export function hostProducts(): Times {
  const { host } = openCpu();
  const operators = new Map<OperatorData, LinearOperator>();
  return (data, values, factors) => {
    const weights = factors && vectorOf(host, factors);
    const weighted = weights && host.operator(data, 1, weights);
    const operator = weighted ?? memo(operators, data, () => host.operator(data));
    const [x, y] = [vectorOf(host, values), host.vector(operator.rows)];
    operator.apply(x, y);
    const product = host.view(y).slice();
    for (const resource of [x, y, weights, weighted]) resource?.release();
    return product;
  };
}

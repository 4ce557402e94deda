import { Expr, LARGEST } from "../../kernels/expr.js";
import { dilationShape, lawPoints, safeFactor } from "../../kernels/forms/dilation.js";
import type { LagrangeElement } from "../../kernels/forms/lagrange.js";
import { strideOf } from "../../kernels/operators.js";
import { BATCH, Batch } from "../../kernels/plain/batch.js";
import type { Law } from "./permeability-laws.js";

/** A quadrature point at which a law deserves a word. */
export interface Finding {
  /** In the grid's order. */
  cell: number;
  dilation: number;
  /** What the law gives there in f64, without guards. */
  factor: number;
}

export interface Findings {
  /** The factor is no finite positive number, or it rests on a part that is undefined or beyond the devices' range. */
  invalid?: Finding;
  /** The law has reached its floor. */
  floor?: Finding;
}

/** Dilations, each in the cell of the same index. */
interface Samples {
  dilations: ArrayLike<number>;
  cells?: ArrayLike<number>;
}

/** Finds the first sample of each kind. */
function examiner(law: Law): (samples: Samples) => Findings {
  const [s, parameters] = [Expr.input("s"), law.parameters.map((value) => Expr.of(value))];
  const aboveFloor = law.aboveFloor?.(s, parameters) ?? Expr.of(1);
  const batch = new Batch([law.factor(s, parameters), safeFactor(law, s, parameters), aboveFloor, s]);
  const [exact, safe, margin, input] = batch.outputs;
  return ({ dilations, cells }) => {
    const found: Findings = {};
    for (let first = 0; first < dilations.length; first += BATCH) {
      const count = Math.min(BATCH, dilations.length - first);
      for (let i = 0; i < count; i++) input[i] = dilations[first + i];
      batch.run();
      for (let i = 0; i < count; i++) {
        const factor = exact[i];
        const isValid = factor > 0 && Math.abs(factor - safe[i]) <= 1e-9 * safe[i] + 2 / LARGEST;
        if (isValid && !(margin[i] < 0)) continue;
        found[isValid ? "floor" : "invalid"] ??= { cell: cells?.[first + i] ?? -1, dilation: input[i], factor };
      }
    }
    return found;
  };
}

/**
 * A law has one argument, so it is tried at the least and the most dilation and at this many values between them.
 * Only if those between show more are the cells searched. So a fault narrower than their spacing may pass.
 */
const SCREEN = 1024;

/** Examines a law in some cells, given the output of the dilation kernel. */
export function lawInspector(
  law: Law,
  element: LagrangeElement,
  cells: Uint32Array,
): (nodal: Float64Array) => Findings {
  const examine = examiner(law);
  const { components } = dilationShape(element);
  const stride = strideOf(components);
  const points = lawPoints(element);
  const shares = Float64Array.from(points.flatMap((point) => point.shares));

  const dilationAt = (nodal: Float64Array, cell: number, point: number): number => {
    let total = 0;
    for (let i = 0; i < components; i++) total += shares[point * components + i] * nodal[cell * stride + i];
    return total;
  };
  const everyPoint = (nodal: Float64Array): Samples => {
    const owners = new Uint32Array(cells.length * points.length).map((_, k) => cells[Math.floor(k / points.length)]);
    const dilations = new Float64Array(owners.length).map((_, k) => dilationAt(nodal, owners[k], k % points.length));
    return { cells: owners, dilations };
  };

  return (nodal) => {
    if (cells.length * points.length <= SCREEN) return examine(everyPoint(nodal));
    let [least, most, leastCell, mostCell] = [Infinity, -Infinity, 0, 0];
    for (let k = 0; k < cells.length; k++) {
      for (let point = 0; point < points.length; point++) {
        const dilation = dilationAt(nodal, cells[k], point);
        if (!Number.isFinite(dilation)) return { invalid: { cell: cells[k], dilation, factor: NaN } };
        if (dilation < least) [least, leastCell] = [dilation, cells[k]];
        if (dilation > most) [most, mostCell] = [dilation, cells[k]];
      }
    }
    const atEnds = examine({ dilations: [least, most], cells: [leastCell, mostCell] });
    if (atEnds.invalid) return atEnds;
    const between = examine({
      dilations: new Float64Array(SCREEN).map((_, k) => least + ((most - least) * k) / SCREEN),
    });
    return between.invalid || (between.floor && !atEnds.floor) ? examine(everyPoint(nodal)) : atEnds;
  };
}

// From the parts on all their nodes to a problem for `evolve`, and from its unknowns back to the nodes.
import type { SparseMatrix } from "../../../kernels/operators.js";
import { rangeOf } from "../../index-arrays.js";
import { gather } from "../../linalg/arrays.js";
import { product } from "../../linalg/sparse.js";
import type { CsrMatrix } from "../../models/given-arrays.js";
import { consistentStart } from "../bulk-surface/consistent-start.js";
import { joined, type Part } from "../bulk-surface/parts.js";
import type { SurfacePart } from "../bulk-surface/surface.js";
import { addProduct, fromBlocks, picking, submatrix } from "../matrices.js";
import type { ParabolicProblem, SurfaceProblem } from "../problem.js";
import type { Integrals } from "./constraints.js";
import { type Nodes, surfaceNodes } from "./fixed.js";
import type { Setting } from "./setting.js";

/** A problem that lacks only `time`. */
export type Posed = Omit<ParabolicProblem, "time" | "scheme" | "solver">;

export interface Unknowns {
  problem: Posed;
  /** The values at all the body's nodes, and at the surface's. */
  fields: (t: number, u: Float64Array) => { body: Float64Array; surface?: Float64Array };
}

export interface Pieces {
  body: Part;
  nodes: Nodes;
  integrals: Integrals;
  surface?: SurfacePart;
  /** The initial values at some nodes, as a function of time. */
  initialAt: (points: Float64Array, nodes: Uint32Array) => (t: number) => Float64Array;
}

const csr = ({ rowStart, column, values }: SparseMatrix): CsrMatrix => ({ rowStart, columns: column, values });

function posed({ M, A, f, dependsOnU, jacobian }: Part, initial: Posed["initial"]): Omit<SurfaceProblem, "B"> {
  const unread = new Float64Array(M.rowCount);
  const loads = dependsOnU
    ? { f: (t: number, u: Float64Array) => f(t, u), jacobian: (t: number, u: Float64Array) => csr(jacobian!(t, u)) }
    : { f: (t: number) => f(t, unread) };
  return { M: csr(M), A: csr(A), ...loads, initial };
}

/** The integrals' values less what the fixed nodes give to some rows, of which the integrals are the first. */
function valuesOf(
  integrals: Integrals,
  terms: readonly (readonly [SparseMatrix, Nodes])[],
): Float64Array | ((t: number) => Float64Array) {
  const g = (t: number): Float64Array => {
    const values = new Float64Array(terms[0][0].rowCount);
    values.set(integrals.values(t));
    for (const [rows, nodes] of terms) addProduct(values, -1, rows, nodes.known(t));
    return values;
  };
  const isMoved = ([{ column }, { isMoving }]: (typeof terms)[0]): boolean =>
    column.some((node) => isMoving[node] !== 0);
  return integrals.variesInTime || terms.some(isMoved) ? g : g(0);
}

const onUnknowns = (rows: SparseMatrix, { free }: Nodes): CsrMatrix =>
  csr(submatrix(rows, rangeOf(0, rows.rowCount), free));

/** The surface, if any, shares the body's nodes. */
export function sharedUnknowns({ body, nodes, integrals, surface, initialAt }: Pieces, setting: Setting): Unknowns {
  const { points, nodeCount } = setting.body;
  const whole = surface ? joined(body, surface, surface.mesh.trace, nodeCount) : body;
  const { rows } = integrals;
  return {
    problem: {
      ...posed(nodes.reduce(whole), initialAt(points, nodes.free)),
      ...(rows.rowCount > 0 && { B: onUnknowns(rows, nodes), g: valuesOf(integrals, [[rows, nodes]]) }),
    },
    fields(t, u) {
      const field = nodes.field(t, u);
      return { body: field, surface: surface && gather(field, surface.mesh.trace) };
    },
  };
}

/** The surface has unknowns p of its own, and ∫ (u − p) μ = 0 for the hat function μ of each free node of the trace. */
export function separateUnknowns(pieces: Pieces, surface: SurfacePart, setting: Setting): Unknowns {
  const { body, nodes, integrals, initialAt } = pieces;
  const { mesh, moments, M } = surface;
  const { trace, hats, fine, isFixed } = mesh;
  const own = surfaceNodes(nodes, mesh, M.rowCount);
  const tied = rangeOf(0, trace.length).filter((node) => !isFixed[node]);
  // With the same nodes on both sides, that is u = p at each.
  const onSurface = moments ? submatrix(moments, tied) : picking(tied, trace.length);
  const onTrace = moments ? product(setting.host, onSurface, hats) : onSurface;

  const top = integrals.rows.rowCount;
  const { nodeCount, points } = setting.body;
  const onBody = { ...onTrace, columnCount: nodeCount, column: onTrace.column.map((node) => trace[node]) };
  const B = fromBlocks(top + tied.length, nodeCount, [
    { matrix: integrals.rows, top: 0, left: 0 },
    { matrix: onBody, top, left: 0 },
  ]);
  const surfaceB = fromBlocks(B.rowCount, M.rowCount, [{ matrix: onSurface, top, left: 0, weight: -1 }]);
  const g = valuesOf(integrals, [
    [B, nodes],
    [surfaceB, own],
  ]);

  const parts = [nodes.reduce(body), own.reduce(surface)];
  let initial = [initialAt(points, nodes.free), initialAt(fine.points, own.free)];
  if (moments) {
    const ties = rangeOf(top, B.rowCount);
    initial = consistentStart(
      { M: parts[0].M, B: submatrix(B, ties, nodes.free), initial: initial[0] },
      { M: parts[1].M, B: submatrix(surfaceB, ties, own.free), initial: initial[1] },
      (t) => (typeof g === "function" ? g(t) : g).subarray(top),
    );
  }
  const count = nodes.free.length;
  return {
    problem: {
      ...posed(parts[0], initial[0]),
      B: onUnknowns(B, nodes),
      g,
      surface: { ...posed(parts[1], initial[1]), B: onUnknowns(surfaceB, own) },
    },
    fields: (t, u) => ({ body: nodes.field(t, u.subarray(0, count)), surface: own.field(t, u.subarray(count)) }),
  };
}

import { cross, difference, dot } from "../../geometry.js";
import type { GrowingArray } from "../growing-array.js";

/** A triangle with less than this share of its quadrilateral is avoided, if the other diagonal does better. */
const SLIVER = 1e-3;

/** A triangle with less than this share of its quadrilateral has no area but for rounding. */
const FLAT = 1e-12;

/** Two diagonals count as equally long within this factor of their squares, so rounding does not choose. */
const CLEARLY_SHORTER = 0.99;

export interface DiagonalRule {
  /** Three coordinates per point. */
  points: Float64Array;
  /** A different number for each point. A diagonal starts from the corner of lowest rank, other things being equal. */
  rank: Uint32Array;
  /** For cells in 2D, whose diagonals no neighbour sees. */
  prefersShorter?: boolean;
  /** Whether the mesh has this edge already, which is then the only diagonal that conforms. */
  isEdge?: (a: number, b: number) => boolean;
}

/**
 * Appends the triangles of one side of a cell, or of a quadrilateral element, turning as it does. They depend only on
 * the side's points, so both cells that share a side and the boundary that lies on it agree.
 * @param d For a triangle, `c` again. Any neighbouring corners may be the same point.
 * @returns False for a quadrilateral that crosses itself or has no area.
 */
export function splitSide(
  rule: DiagonalRule,
  a: number,
  b: number,
  c: number,
  d: number,
  triangles: GrowingArray<Uint32Array>,
): boolean {
  if (a === c || b === d) return true;
  const isCollapsed = a === b || b === c || c === d || d === a;
  const diagonal = isCollapsed ? "first" : chooseDiagonal(rule, a, b, c, d);
  if (diagonal === "second") {
    addTriangle(a, b, d, triangles);
    addTriangle(b, c, d, triangles);
  } else {
    addTriangle(a, b, c, triangles);
    addTriangle(a, c, d, triangles);
  }
  return diagonal !== undefined;
}

function addTriangle(a: number, b: number, c: number, triangles: GrowingArray<Uint32Array>): void {
  if (a === b || b === c || c === a) return;
  triangles.push(a);
  triangles.push(b);
  triangles.push(c);
}

/** The first diagonal is ac, and the second bd. */
type Diagonal = "first" | "second" | undefined;

function chooseDiagonal(rule: DiagonalRule, a: number, b: number, c: number, d: number): Diagonal {
  // One order of the corners for all who ask, so that even the rounding is the same.
  const { rank, points, isEdge } = rule;
  if (rank[c] < rank[a]) return chooseDiagonal(rule, c, b, a, d);
  if (rank[d] < rank[b]) return chooseDiagonal(rule, a, d, c, b);
  if (rank[b] < rank[a]) {
    const turned = chooseDiagonal(rule, b, a, d, c);
    return turned && (turned === "first" ? "second" : "first");
  }

  const [u, v, w] = [difference(points, c, a), difference(points, d, b), difference(points, b, a)];
  const normal = cross(u, v);
  // Seen along the normal, the diagonals cross at the share s of ac and the share t of bd.
  const s = dot(cross(w, v), normal) / dot(normal, normal);
  const t = dot(cross(w, u), normal) / dot(normal, normal);
  // A diagonal divides the area as it divides the other diagonal. An outer one leaves a negative share.
  const first = Math.min(t, 1 - t);
  const second = Math.min(s, 1 - s);

  if (!(Math.max(first, second) > FLAT)) return undefined;
  if (Math.min(first, second) < SLIVER) return first >= second ? "first" : "second";
  if (isEdge?.(b, d) && !isEdge(a, c)) return "second";
  return rule.prefersShorter && dot(v, v) < CLEARLY_SHORTER * dot(u, u) ? "second" : "first";
}

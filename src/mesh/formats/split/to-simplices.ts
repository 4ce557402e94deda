import { InputError } from "../../../errors.js";
import { centreOf, formatPosition } from "../../geometry.js";
import { FACES } from "../faces.js";
import { rangeOf } from "../../../index-arrays.js";
import { type ElementBlock, type MeshFile, SHAPES } from "../raw-mesh.js";
import { isSimplex, splitBlock } from "./blocks.js";
import { type DiagonalRule, splitSide } from "./diagonals.js";
import { SolidSplitter } from "./solids.js";

/** Cells and named facets, without higher-order nodes. */
export interface Body {
  /** Three coordinates per point. */
  points: Float64Array;
  cells: ElementBlock[];
  facets: ElementBlock[];
}

interface Attempt extends Body {
  addedPoints: number[];
  /** Cells that were collapsed altogether. */
  vanished: number;
  failures: number;
  firstFailure?: string;
}

/** The same body of triangles and tetrahedra alone. Cells that shared a side still do. */
export function toSimplices(body: Body, file: Pick<MeshFile, "name" | "notice">): Body {
  if (body.cells.every(isSimplex) && body.facets.every(isSimplex)) return body;
  const { points } = body;
  const isSolid = SHAPES[body.cells[0].type.shape].dimension === 3;
  const rule = { points, prefersShorter: !isSolid, isEdge: isSolid ? edgesOfTriangles(body) : undefined };

  let best = attempt(body, { ...rule, rank: rangeOf(0, points.length / 3) });
  // A thin, warped layer needs parallel diagonals above and below. Ranking points by position tends to give those.
  for (let axis = 0; isSolid && axis < 3 && best.failures + best.addedPoints.length > 0; axis++) {
    const other = attempt(body, { ...rule, rank: rankByPosition(points, axis) });
    if ((other.failures - best.failures || other.addedPoints.length - best.addedPoints.length) < 0) best = other;
  }
  if (best.failures > 0) {
    const others = best.failures > 1 ? `, like ${best.failures - 1} more,` : "";
    const cause = "is flat, twisted or too distorted to be split. Check the order of its corners, or mesh it again";
    throw new InputError(file.name, `the ${best.firstFailure}${others} ${cause}`);
  }

  const shapes = new Set(body.cells.filter((block) => !isSimplex(block)).map(({ type }) => SHAPES[type.shape].plural));
  const clauses = [
    `${new Intl.ListFormat("en-GB").format(shapes)} were split into ${isSolid ? "tetrahedra" : "triangles"}`,
  ];
  if (best.addedPoints.length > 0) clauses.push(`${best.addedPoints.length / 3} distorted ones got a point inside`);
  if (best.vanished > 0) clauses.push(`${best.vanished} were collapsed to nothing and are left out`);
  if (shapes.size > 0) file.notice(clauses.join("; "));

  const allPoints = new Float64Array(points.length + best.addedPoints.length);
  allPoints.set(points);
  allPoints.set(best.addedPoints, points.length);
  return { points: allPoints, cells: best.cells, facets: best.facets };
}

function attempt({ points, cells, facets }: Body, rule: DiagonalRule): Attempt {
  const solids = new SolidSplitter(rule);
  const tally: Omit<Attempt, keyof Body> = { addedPoints: solids.addedPoints, vanished: 0, failures: 0 };

  const split = (block: ElementBlock, holdsCells: boolean): ElementBlock => {
    if (isSimplex(block)) return block;
    const { shape } = block.type;
    return splitBlock(block, (corners, simplices) => {
      const before = simplices.length;
      const isSound =
        shape === "quadrilateral"
          ? splitSide(rule, corners[0], corners[1], corners[2], corners[3], simplices)
          : solids.split(shape, corners, simplices);
      if (!isSound) {
        tally.failures++;
        tally.firstFailure ??= `${shape} at ${formatPosition(centreOf(points, corners))}`;
      } else if (holdsCells && simplices.length === before) {
        tally.vanished++;
      }
    });
  };
  return {
    points,
    cells: cells.map((block) => split(block, true)),
    facets: facets.map((block) => split(block, false)),
    ...tally,
  };
}

/** Two triangles may lie on one quadrilateral side, with no pyramid between. Their edge must be its diagonal. */
function edgesOfTriangles({ points, cells, facets }: Body): DiagonalRule["isEdge"] {
  const count = points.length / 3;
  const keyOf = (a: number, b: number): number => Math.min(a, b) * count + Math.max(a, b);
  const blocks = [...cells, ...facets];
  const joinsShapes = new Uint8Array(count);
  // That happens only where different shapes meet, which keeps the set of edges small.
  const shapeAt = new Uint8Array(count);
  for (const { type, nodes } of blocks) {
    if (type.shape === "quadrilateral") continue;
    const shape = Object.keys(SHAPES).indexOf(type.shape);
    for (const point of nodes) {
      if (shapeAt[point] !== 0 && shapeAt[point] !== shape) joinsShapes[point] = 1;
      shapeAt[point] = shape;
    }
  }

  const edges = new Set<number>();
  for (const { type, nodes } of blocks) {
    const triangles = type.shape === "triangle" ? [[0, 1, 2]] : FACES[type.shape].filter(({ length }) => length === 3);
    for (let first = 0; first < nodes.length; first += type.nodesPerElement) {
      for (const triangle of triangles) {
        for (let k = 0; k < 3; k++) {
          const a = nodes[first + triangle[k]];
          const b = nodes[first + triangle[(k + 1) % 3]];
          if (joinsShapes[a] && joinsShapes[b]) edges.add(keyOf(a, b));
        }
      }
    }
  }
  return edges.size === 0 ? undefined : (a, b) => edges.has(keyOf(a, b));
}

/** Orders points by one coordinate, then by the next, then by the last. */
function rankByPosition(points: Float64Array, firstAxis: number): Uint32Array {
  const gap = (a: number, b: number, axis: number): number => points[3 * a + (axis % 3)] - points[3 * b + (axis % 3)];
  const order = rangeOf(0, points.length / 3).sort(
    (a, b) => gap(a, b, firstAxis) || gap(a, b, firstAxis + 1) || gap(a, b, firstAxis + 2),
  );
  const rank = new Uint32Array(order.length);
  order.forEach((point, place) => (rank[point] = place));
  return rank;
}

// Finds on a user's mesh what a starter needs: something to stand on, something to load, and a point inside.
import { rangeOf } from "../../index-arrays.js";
import { describeMesh } from "../../mesh/describe.js";
import { boundsOfCells, signedCellMeasure } from "../../mesh/geometry.js";
import { cellCount, type Mesh, pointCount } from "../../mesh/mesh.js";
import { facetsWithin } from "../../mesh/surface.js";
import type { Site } from "./starter.js";
import { formatCount, formatNumber } from "../numbers.js";

/** The last axis is taken to point up. */
export function siteOf(mesh: Mesh, file: string): Site {
  const { dimension, cells, bounds } = describeMesh(mesh);
  const extents = bounds.min.map((min, k) => `${"xyz"[k]} ${formatNumber(min)} to ${formatNumber(bounds.max[k])}`);
  const height = bounds.max[dimension - 1] - bounds.min[dimension - 1];
  const { base, top, select } = namedEnds(mesh, height) ?? selectedEnds(mesh, height);
  const listed = (groups: object = {}): string =>
    Object.keys(groups)
      .map((name) => JSON.stringify(name))
      .join(", ") || "none";
  return {
    mesh: { file },
    notes: [
      `${dimension}D, ${formatCount(cells)} cells; ${extents.join(", ")}. If these are mm, add a scale of 0.001.`,
      ...(mesh.plane ? [`The axes of the file's ${mesh.plane} plane are x and y here.`] : []),
      `Regions: ${listed(mesh.regions)}`,
      `Boundaries: ${listed(mesh.boundaries)}`,
      ...(mesh.nodeSets ? [`Node sets: ${listed(mesh.nodeSets)}`] : []),
      ...(mesh.cellData ? [`Per-cell arrays: ${listed(mesh.cellData)}`] : []),
      "The conditions below are placeholders: the lowest boundary is held, the highest loaded and drained.",
    ],
    regions: Object.keys(mesh.regions),
    select,
    supports: [{ on: base, displacement: bounds.min.map(() => 0) }],
    top,
    height,
    centre: pointInside(
      mesh,
      bounds.min.map((min, axis) => (min + bounds.max[axis]) / 2),
    ),
  };
}

type Ends = Pick<Site, "top" | "select"> & { base: string };

function coordinate({ points, dimension }: Mesh, point: number, axis = dimension - 1): number {
  return points[point * dimension + axis];
}

/** The boundaries that lie lowest and highest on average, if one is clearly above the other. */
function namedEnds(mesh: Mesh, height: number): Ends | undefined {
  const levels = Object.entries(mesh.boundaries)
    .filter(([, corners]) => corners.length > 0)
    .map(([name, corners]) => ({
      name,
      level: corners.reduce((sum, point) => sum + coordinate(mesh, point), 0) / corners.length,
    }))
    .sort((a, b) => a.level - b.level);
  const [base, top] = [levels.at(0), levels.at(-1)];
  return base && top && top.level - base.level > height / 10 ? { base: base.name, top: top.name } : undefined;
}

/** Formulas that take in at least one whole facet at either end, even of a round body. */
function selectedEnds(mesh: Mesh, height: number): Ends {
  const { dimension } = mesh;
  const surface = facetsWithin(mesh, rangeOf(0, pointCount(mesh)));
  let [low, high] = [Infinity, -Infinity];
  for (let first = 0; first < surface.length; first += dimension) {
    const levels = Array.from(surface.subarray(first, first + dimension), (point) => coordinate(mesh, point));
    low = Math.min(low, Math.max(...levels));
    high = Math.max(high, Math.min(...levels));
  }
  const [axis, margin] = ["xyz"[dimension - 1], height / 1000];
  const lowest = `${axis} <= ${shortest(low + margin, margin)}`;
  const highest = `${axis} >= ${shortest(high - margin, margin)}`;
  return { base: "lowest", top: "highest", select: { boundaries: { lowest, highest } } };
}

/** The centre of the cell nearest to `target`, which itself may lie in a hole. */
function pointInside(mesh: Mesh, target: number[]): number[] {
  const { dimension } = mesh;
  const cornersOf = (cell: number): Uint32Array =>
    mesh.cells.subarray(cell * (dimension + 1), (cell + 1) * (dimension + 1));
  let nearest = { cell: 0, centre: target, distance: Infinity };
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    const corners = cornersOf(cell);
    const centre = target.map(
      (_, axis) => corners.reduce((sum, point) => sum + coordinate(mesh, point, axis), 0) / corners.length,
    );
    const distance = Math.hypot(...centre.map((value, axis) => value - target[axis]));
    if (distance < nearest.distance) nearest = { cell, centre, distance };
  }
  // Rounding by this much cannot leave the cell: the centre is at least twice as far from each side.
  const { min, max } = boundsOfCells(mesh.points, dimension, cornersOf(nearest.cell));
  const diameter = Math.hypot(...max.map((value, axis) => value - min[axis]));
  const slack = Math.abs(signedCellMeasure(mesh, nearest.cell)) / diameter ** (dimension - 1) / 4;
  return nearest.centre.map((value) => shortest(value, slack));
}

/** The number with the fewest digits within `slack` of a value. */
function shortest(value: number, slack: number): number {
  const roundings = Array.from({ length: 17 }, (_, k) => Number(value.toPrecision(k + 1)));
  return [0, ...roundings].find((rounded) => Math.abs(rounded - value) <= slack) ?? value;
}

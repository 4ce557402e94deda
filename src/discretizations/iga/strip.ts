// A 1D case is checked and posed as a 2D strip between rollers, and then solved along the strip alone.
import { isObject } from "../../case/schema-parts.js";
import type { Case } from "../../case/types.js";
import { InputError } from "../../errors.js";
import type { Nurbs } from "../../mesh/nurbs/nurbs.js";

const WALL = "(the column's wall)";

const isSingle = (list: unknown): list is [unknown] => Array.isArray(list) && list.length === 1;

/** The object with each list of one entry under these keys made longer. Whatever else is wrong is left to the checks. */
function widened(object: unknown, place: string, added: Record<string, unknown>): unknown {
  if (!isObject(object)) return object;
  const longer = Object.entries(added).flatMap(([key, entry]) => {
    const list: unknown = object[key];
    if (!Array.isArray(list)) return [];
    if (isSingle(list)) return [[key, [list[0], entry]] as const];
    throw new InputError(place + key, `needs 1 entry, as the mesh is 1D, but has ${list.length}`);
  });
  return { ...object, ...Object.fromEntries(longer) };
}

function meshOf(mesh: unknown): unknown {
  if (!isObject(mesh)) return undefined;
  const { box, nurbs } = mesh;
  if (isObject(box) && isSingle(box.size))
    return { ...mesh, box: widened(box, "mesh.box.", { size: box.size[0], cells: 1 }) };
  if (!isObject(nurbs) || !isSingle(nurbs.degrees)) return undefined;
  const { points, weights } = nurbs;
  if (!Array.isArray(points) || !points.every(isSingle))
    throw new InputError("mesh.nurbs.points", "must be a list of points with one coordinate each");
  const width = Math.abs(Number(points.at(-1)?.[0]) - Number(points[0]?.[0])) || 1;
  const across = { degrees: 1, knots: [0, 0, 1, 1], cells: 1, sides: [WALL, WALL] };
  const strip = {
    ...nurbs,
    points: [0, width].flatMap((y) => points.map(([x]) => [x, y])),
    weights: Array.isArray(weights) ? [weights, weights].flat() : weights,
    sides: nurbs.sides ?? [["umin", "umax"]],
  };
  return { ...mesh, nurbs: widened(strip, "mesh.nurbs.", across) };
}

/** The strip of a 1D case, unchecked. Any other case has none. */
export function stripOf(input: Case): Case | undefined {
  const mesh = isObject(input) && meshOf(input.mesh);
  if (!isObject(mesh)) return undefined;
  const each = (list: unknown, key: string, added: Record<string, unknown>): unknown =>
    Array.isArray(list) ? list.map((entry, k) => widened(entry, `${key}[${k}].`, added)) : list;
  const { boundaries = [], pointSources, probes } = input;
  const rollers = { on: mesh.box ? ["ymin", "ymax"] : WALL, displacement: [null, 0] };
  return {
    ...(widened(input, "", { bodyForce: 0, gravity: 0 }) as Case),
    mesh,
    boundaries: [each(boundaries, "boundaries", { displacement: null, traction: 0 }), rollers].flat(),
    pointSources: each(pointSources, "pointSources", { at: 0 }),
    probes: probes && widened(probes, "probes.", Object.fromEntries(Object.keys(probes).map((name) => [name, 0]))),
  } as Case;
}

/** The line that a strip's patch was made from. */
export function lineOf({ degrees, knots, points, weights, cells }: Nurbs): Nurbs {
  const count = points.length / 2;
  return {
    degrees: [degrees[0]],
    knots: [knots[0]],
    points: points.slice(0, count).map(([x]) => [x]),
    weights: weights?.slice(0, count),
    cells: [cells[0]],
  };
}

import { InputError } from "../../errors.js";
import { boundsOfCells } from "../geometry.js";
import type { Mesh } from "../mesh.js";
import { extensionOf } from "./open-file.js";

/** A few roundings in single precision, in which many files hold their coordinates. */
const ROUNDING = 2 ** -21;

/** However far from the origin, a mesh is never thicker than this share of its width. */
const GREATEST_TILT = 1e-3;

/** What to tell a user whose file lacks the body, if Gmsh may be the cause. */
export function gmshAdvice(fileName: string): string {
  if (extensionOf(fileName) !== ".msh") return "";
  return ". Gmsh saves only what is in a physical group once there is one, so the body needs a group too";
}

/** The axis along which the points of a 2D mesh are all the same. */
export function normalAxis(points: Float64Array, corners: Uint32Array, fileName: string): number {
  const { min, max } = boundsOfCells(points, 3, corners);
  const extents = max.map((high, axis) => high - min[axis]);
  const [thickness, width, length] = extents.toSorted((a, b) => a - b);
  const normal = extents.lastIndexOf(thickness);
  if (thickness <= Math.min(ROUNDING * Math.max(length, Math.abs(max[normal])), GREATEST_TILT * width)) return normal;
  throw new InputError(
    fileName,
    "the mesh is a curved or tilted surface in 3D: it has surface cells but no solid ones. A 2D mesh must be " +
      `parallel to the xy, xz or yz plane. For a solid, mesh the volume${gmshAdvice(fileName)}`,
  );
}

/** Drops one coordinate, and keeps the other two in their order. */
export function flatten(points: Float64Array, normal: number): Pick<Mesh, "points" | "plane"> {
  const flat = points.filter((_, i) => i % 3 !== normal);
  return normal === 2 ? { points: flat } : { points: flat, plane: normal === 1 ? "xz" : "yz" };
}

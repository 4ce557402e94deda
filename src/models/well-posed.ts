import type { Case } from "../case/types.js";
import { InputError } from "../errors.js";
import type { Grid } from "../fem/grid.js";
import { nodesOn } from "../fem/patch.js";
import { type Piece, piecesOf } from "../fem/pieces.js";
import { unpreventedMotions } from "../fem/rigid-motions.js";
import type { Space } from "../fem/space.js";
import type { Conditions } from "./conditions.js";
import type { CellMaterials } from "./materials.js";

interface Setting {
  linear: Space;
  displacement: Space;
  materials: CellMaterials;
  conditions: Conditions;
  motions: readonly Float64Array[];
  /** The free entries of the displacement, in the linear space and in its own. */
  freeAtVertices: Float64Array;
  free: Float64Array;
  initial: Case["initial"];
}

/** Whether a uniform pressure on some cells pushes on any free entry of the displacement. */
function canDilate({ displacement, free, materials }: Setting, cells: readonly number[]): boolean {
  const { grid, element, cellNodes, nodesPerCell, nodeCount } = displacement;
  const d = grid.dimension;
  const stride = free.length / nodeCount;
  const centroid = new Array<number>(d + 1).fill(1 / (d + 1));
  const slopes = centroid.slice(1).map((_, v) => element.slopes(centroid, 0, v + 1));
  const [force, size] = [new Float64Array(free.length), new Float64Array(nodeCount)];
  for (const cell of cells) {
    const weight = materials.of(cell).alpha * grid.measures[cell];
    for (let i = 0; i < nodesPerCell; i++) {
      const node = cellNodes[cell * nodesPerCell + i];
      for (let k = 0; k < d * d; k++) {
        const share = weight * grid.gradients[cell * d * d + k];
        force[node * stride + (k % d)] += share * slopes[Math.floor(k / d)][i];
        size[node] += Math.abs(share);
      }
    }
  }
  return force.some((value, at) => free[at] * Math.abs(value) > 1e-8 * size[Math.floor(at / stride)]);
}

function nameOf({ dimension: d, coordinates }: Grid, { vertices }: Piece, pieces: readonly Piece[]): string {
  const last = vertices.at(-1)!;
  const where = coordinates.subarray(last * d, (last + 1) * d).join(", ");
  return pieces.length === 1 ? "the body" : `the piece of the mesh at (${where}), one of ${pieces.length},`;
}

/** A piece is held by its own fixed values, and by the vertices that it shares with pieces that are held. */
function requireHeld({ linear: { grid }, motions, freeAtVertices }: Setting, pieces: readonly Piece[]): void {
  const free = freeAtVertices.slice();
  const stride = free.length / grid.vertexCount;
  const drifts = ({ vertices }: Piece): string[] => unpreventedMotions(grid.dimension, motions, vertices, free);
  for (let loose = pieces; loose.length > 0;) {
    const before = loose.length;
    loose = loose.filter((piece) => {
      if (drifts(piece).length > 0) return true;
      for (const vertex of piece.vertices) free.fill(0, vertex * stride, (vertex + 1) * stride);
      return false;
    });
    if (loose.length < before) continue;
    const cause = `${nameOf(grid, loose[0], pieces)} is free to drift: it can ${drifts(loose[0]).join(", ")}`;
    throw new InputError("boundaries", `${cause}. Fix more of its displacement`);
  }
}

/** Refuses the problems that have no unique solution, for each connected piece of the mesh. */
export function requireWellPosed(setting: Setting): void {
  const { linear, materials, conditions, initial } = setting;
  const { grid } = linear;
  const drained = new Uint8Array(grid.vertexCount);
  for (const { patch } of [...conditions.pressure, ...conditions.robin]) {
    for (const vertex of nodesOn(patch, linear).cellNodes) drained[vertex] = 1;
  }

  for (const { name, alpha, storage, mobility } of materials.inUse) {
    const flows = mobility[0] > 0 && initial !== "undrained";
    if (initial === "steady" && !flows) {
      throw new InputError(
        "initial",
        `"steady" leaves the pressure open in materials.${name}, whose permeability is 0`,
      );
    }
    if (alpha === 0 && storage === 0 && !flows) {
      throw new InputError(
        `materials.${name}`,
        "with alpha and storage 0 and no flow, nothing determines its pressure",
      );
    }
  }

  const { solid, connected } = piecesOf(grid);
  requireHeld(setting, solid);
  for (const piece of connected) {
    const { cells, vertices } = piece;
    const body = nameOf(grid, piece, connected);
    const isSealed = !vertices.some((vertex) => drained[vertex]);
    if (isSealed && initial === "steady") {
      throw new InputError("initial", `"steady" needs a pressure or robin condition, but ${body} is sealed all round`);
    }
    if (!(isSealed || initial === "undrained") || materials.inUse.every(({ storage }) => storage > 0)) continue;
    if (cells.every((cell) => materials.of(cell).storage === 0) && !canDilate(setting, cells)) {
      throw new InputError(
        isSealed ? "boundaries" : "initial",
        `${body} has no storage, cannot change its volume and cannot drain, so nothing determines its pressure`,
      );
    }
  }
}

import { InputError } from "../../errors.js";
import type { Mesh } from "../mesh.js";
import { checkSize } from "./check-size.js";
import { noticeCoincidentPoints } from "./coincident-points.js";
import { flatten, gmshAdvice, normalAxis } from "./flatten.js";
import { gatherNodeSets, gatherSimplices } from "./gather.js";
import { concatenate, selectRows } from "../../index-arrays.js";
import { type ElementBlock, type MeshFile, type RawMesh, SHAPES } from "./raw-mesh.js";
import { cornersOnly, isHigherOrder } from "./split/blocks.js";
import { toSimplices } from "./split/to-simplices.js";

/**
 * Makes cells and regions of a file's top-dimensional elements, boundaries of the groups one dimension lower, and node
 * sets of the rest.
 */
export function buildMesh(raw: RawMesh, file: Pick<MeshFile, "name" | "notice">): Mesh {
  checkSize(raw, file.name);
  const blocksOf = (dimension: number): ElementBlock[] =>
    raw.blocks.filter(({ type, nodes }) => SHAPES[type.shape].dimension === dimension && nodes.length > 0);
  const groupedBlocksOf = (dimension: number): ElementBlock[] =>
    blocksOf(dimension)
      .filter(({ groups }) => groups.length > 0)
      .map(cornersOnly);
  const dimension = blocksOf(3).length > 0 ? 3 : 2;
  const cellBlocks = blocksOf(dimension).map(cornersOnly);
  if (cellBlocks.length === 0) {
    throw new InputError(
      file.name,
      `the mesh has no surface or solid cells. Mesh it in 2D or 3D${gmshAdvice(file.name)}`,
    );
  }
  const normal =
    dimension === 2 ? normalAxis(raw.points, concatenate(cellBlocks.map(({ nodes }) => nodes)), file.name) : undefined;
  if (blocksOf(dimension).some(isHigherOrder)) {
    file.notice("higher-order cells were reduced to their corners, so their edges are straight");
  }

  const body = toSimplices({ points: raw.points, cells: cellBlocks, facets: groupedBlocksOf(dimension - 1) }, file);
  const cells = gatherSimplices(body.cells, dimension + 1);
  if (cells.simplices.length === 0) throw new InputError(file.name, "every cell is collapsed to nothing");
  const facets = gatherSimplices(body.facets, dimension);
  const nodeSets = gatherNodeSets(raw.nodeSets, (dimension === 3 ? [0, 1] : [0]).flatMap(groupedBlocksOf));
  const mesh: Mesh = {
    dimension,
    ...(normal === undefined ? { points: body.points } : flatten(body.points, normal)),
    cells: cells.simplices,
    regions: Object.fromEntries(cells.groups),
    boundaries: Object.fromEntries(
      facets.groups.map(([name, members]) => [name, selectRows(facets.simplices, dimension, members)]),
    ),
  };
  if (nodeSets.length > 0) mesh.nodeSets = Object.fromEntries(nodeSets);
  if (cells.data.length > 0) mesh.cellData = Object.fromEntries(cells.data);

  if (mesh.plane) {
    const [first, second] = mesh.plane;
    file.notice(`the mesh lies in the ${mesh.plane} plane: its ${first} and ${second} are the case's x and y`);
  }
  noticeCoincidentPoints(mesh, file.notice);
  return mesh;
}

import { LIMITS, within } from "../../../limits.js";
import { GrowingArray } from "../growing-array.js";
import { groupsByLabel, nodeSetsByLabel, unlessZero } from "../labels.js";
import { baseNameOf, extensionOf, headOf, MissingFileError } from "../open-file.js";
import { type ElementBlock, type MeshFile, type RawMesh, type Shape, SHAPES } from "../raw-mesh.js";
import { TagTable } from "../tag-table.js";
import { Table } from "./table.js";

interface Nodes extends Omit<RawMesh, "blocks"> {
  dimension: number;
  tags: TagTable;
}

/** Reads the .node and .ele files of TetGen or Triangle, given either, and the marked faces and edges beside them. */
export async function readTetgen(file: MeshFile): Promise<RawMesh> {
  const nodes = readNodes(new Table(await sibling(file, ".node")));
  const cells = readCells(new Table(await sibling(file, ".ele")), nodes);
  const isQuadraticSolid = cells.type.nodesPerElement === 10;
  const blocks = [cells];

  const faces = nodes.dimension === 3 ? await optionalTable(file, ".face") : undefined;
  if (faces) blocks.push(readMarked(faces, nodes, "triangle", isQuadraticSolid ? 3 : 0));
  const edges = await optionalTable(file, ".edge");
  if (edges) blocks.push(readMarked(edges, nodes, "line", isQuadraticSolid ? 1 : 0));
  for (const table of [faces, edges]) table?.expectEnd();

  // Unless asked for edges, Triangle gives its boundary only as the segments of a .poly file, after a count of 0 nodes.
  const outline = nodes.dimension === 2 && !edges ? await optionalTable(file, ".poly") : undefined;
  if (outline?.header(2, 0, 0)[0] === 0) blocks.push(readMarked(outline, nodes, "line", 0));
  return { points: nodes.points, nodeSets: nodes.nodeSets, blocks };
}

async function sibling(file: MeshFile, extension: string): Promise<MeshFile> {
  if (extensionOf(file.name) === extension) return file;
  const name = baseNameOf(file.name);
  const openAs = (other: string): Promise<MeshFile> => file.open(name.replace(/\.(node|ele)(?=(\.gz)?$)/i, other));
  if (!/\.(NODE|ELE)(\.gz)?$/.test(name)) return openAs(extension);
  return openAs(extension.toUpperCase()).catch(() => openAs(extension));
}

async function optionalTable(file: MeshFile, extension: string): Promise<Table | undefined> {
  try {
    const found = await sibling(file, extension);
    // Some servers answer with their start page for a file that they do not have.
    return headOf(found.bytes).trimStart().startsWith("<") ? undefined : new Table(found);
  } catch (error) {
    if (error instanceof MissingFileError) return undefined;
    throw error;
  }
}

function readNodes(table: Table): Nodes {
  const [count, dimension, attributes, hasMarkers] = table.header(3, 0, 0);
  if (dimension !== 2 && dimension !== 3) throw table.error(`the dimension must be 2 or 3, not ${dimension}`);
  within(LIMITS.points, count, table.error);
  const tags = new TagTable();
  const points = new GrowingArray<Float64Array>(Float64Array);
  const markers = new GrowingArray<Float64Array>(Float64Array);
  table.rows(count, (tag) => {
    if (!tags.add(tag)) throw table.error(`node ${tag} is defined twice`);
    for (let axis = 0; axis < 3; axis++) points.push(axis < dimension ? table.realInRow() : 0);
    for (let k = 0; k < attributes && table.lineContinues(); k++) table.word();
    const marker = hasMarkers && table.lineContinues() ? Number(table.word()) : 0;
    markers.push(Number.isInteger(marker) ? marker : 0);
  });
  table.expectEnd();
  return { dimension, tags, points: points.toArray(), nodeSets: nodeSetsByLabel(markers.toArray(), table.error) };
}

function readNode(table: Table, { tags }: Nodes): number {
  const tag = table.integerInRow();
  const index = tags.find(tag);
  if (index === undefined) throw table.error(`node ${tag} is not in the .node file`);
  return index;
}

function readCells(table: Table, nodes: Nodes): ElementBlock {
  const [shape, allowed] =
    nodes.dimension === 2 ? (["triangle", [3, 6]] as const) : (["tetrahedron", [4, 10]] as const);
  const [count, nodesPerElement, attributes] = table.header(allowed[0], 0);
  if (!allowed.some((number) => number === nodesPerElement)) {
    throw table.error(`a cell has ${allowed.join(" or ")} nodes in ${nodes.dimension}D, not ${nodesPerElement}`);
  }
  within(LIMITS.cells, count, table.error);
  within(LIMITS.records, attributes, table.error);
  within(LIMITS.values, count * attributes, table.error);
  const indices = new GrowingArray<Uint32Array>(Uint32Array);
  const columns: GrowingArray<Float64Array>[] = [];
  table.rows(count, () => {
    for (let k = 0; k < nodesPerElement; k++) indices.push(readNode(table, nodes));
    for (let k = 0; k < attributes; k++) {
      (columns[k] ??= new GrowingArray<Float64Array>(Float64Array)).push(table.realInRow());
    }
  });
  table.expectEnd();

  const values = columns.map((column) => column.toArray());
  // Both programs append a cell's region to any attributes that it had.
  const regions = values.findLast((column) => column.every(Number.isInteger));
  return {
    type: { shape, nodesPerElement },
    nodes: indices.toArray(),
    groups: regions ? groupsByLabel(regions, table.error) : [],
    data: Object.fromEntries(values.map((column, k) => [k === 0 ? "attribute" : `attribute${k + 1}`, column])),
  };
}

/** @param midNodes How many may stand between the corners and the marker; older versions of TetGen write none. */
function readMarked(table: Table, nodes: Nodes, shape: Shape, midNodes: number): ElementBlock {
  const { corners } = SHAPES[shape];
  const [count, hasMarkers] = table.header(0);
  const indices = new GrowingArray<Uint32Array>(Uint32Array);
  const markers = new GrowingArray<Float64Array>(Float64Array);
  table.rows(count, () => {
    for (let k = 0; k < corners; k++) indices.push(readNode(table, nodes));
    if (!hasMarkers) return;
    const rest = [table.integerInRow()];
    while (rest.length <= midNodes && table.lineContinues()) rest.push(table.integer());
    markers.push(rest[midNodes] ?? rest[0]);
  });
  const groups = groupsByLabel(markers.toArray(), table.error, unlessZero);
  return { type: { shape, nodesPerElement: corners }, nodes: indices.toArray(), groups };
}

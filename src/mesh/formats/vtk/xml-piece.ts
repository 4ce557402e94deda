import { CELL } from "../grid/cell-types.js";
import { type CellArray, type Cells, concatenateCells, type Grid, inSpace, NO_CELLS } from "../grid/grid.js";
import { numberType, product } from "../grid/numbers.js";
import { evenlySpacedPoints, rectilinearPoints, structuredCells } from "../grid/structured.js";
import type { XmlElement } from "../xml/xml-element.js";
import type { DataArrays } from "./data-arrays.js";

type Geometry = Pick<Grid, "points" | "cells">;

/** In the order in which cell data count them. */
const POLY_DATA = { Verts: CELL.polyVertex, Lines: CELL.polyLine, Polys: CELL.polygon, Strips: CELL.strip };

/** Reads a <Piece> of any kind of data set. */
export async function readPiece(dataSet: XmlElement, piece: XmlElement, data: DataArrays): Promise<Grid> {
  const isUnstructured = dataSet.name === "UnstructuredGrid" || dataSet.name === "PolyData";
  const { points, cells } = await (isUnstructured ? readUnstructured : readStructured)(dataSet, piece, data);
  const arrays: CellArray[] = [];
  for (const array of piece.first("CellData")?.all("DataArray") ?? []) {
    const [name, type] = [array.get("Name"), numberType(array.require("type"))];
    if (!name || !type) continue; // Strings and bits are of no use.
    const values = await data.read(array, cells.types.length * (array.count("NumberOfComponents", 1) || 1));
    arrays.push({ name, values, isInteger: type.isInteger });
  }
  return { points, cells, arrays, error: piece.error };
}

async function readPoints(piece: XmlElement, count: number, data: DataArrays): Promise<Float64Array> {
  if (count === 0) return new Float64Array();
  const array = piece.child("Points").child("DataArray");
  const components = array.count("NumberOfComponents", 3);
  if (components !== 2 && components !== 3) throw array.error(`points cannot have ${components} coordinates`);
  return inSpace(await data.read(array, count * components), components);
}

async function readUnstructured(dataSet: XmlElement, piece: XmlElement, data: DataArrays): Promise<Geometry> {
  const readCells = async (section: string, count: number, type?: number): Promise<Cells> => {
    if (count === 0) return NO_CELLS;
    const parent = piece.child(section);
    const read = (name: string, length: number): Promise<Float64Array> => {
      const array = parent.all("DataArray").find((candidate) => candidate.get("Name") === name);
      if (!array) throw parent.error(`<${section}> has no array "${name}"`);
      return data.read(array, length);
    };
    const ends = await read("offsets", count);
    const connectivity = await read("connectivity", ends[count - 1]);
    return { types: type ? new Uint8Array(count).fill(type) : await read("types", count), ends, connectivity };
  };

  const points = await readPoints(piece, piece.count("NumberOfPoints"), data);
  if (dataSet.name === "UnstructuredGrid")
    return { points, cells: await readCells("Cells", piece.count("NumberOfCells")) };
  const sections = Object.entries(POLY_DATA);
  const parts = sections.map(([section, type]) => readCells(section, piece.count(`NumberOf${section}`, 0), type));
  return { points, cells: concatenateCells(await Promise.all(parts)) };
}

async function readStructured(dataSet: XmlElement, piece: XmlElement, data: DataArrays): Promise<Geometry> {
  const extent = piece.numbers("Extent", 6);
  const sizes = [0, 2, 4].map((at) => extent[at + 1] - extent[at] + 1);
  const cells = structuredCells(sizes, piece.error);
  if (dataSet.name === "StructuredGrid") return { cells, points: await readPoints(piece, product(sizes), data) };
  if (dataSet.name === "RectilinearGrid") {
    const arrays = piece.child("Coordinates").all("DataArray");
    if (arrays.length !== 3) throw piece.error(`<Coordinates> must hold 3 arrays, not ${arrays.length}`);
    const axes = await Promise.all(arrays.map((array, axis) => data.read(array, sizes[axis])));
    return { cells, points: rectilinearPoints(axes, piece.error) };
  }

  const [origin, spacing] = [dataSet.numbers("Origin", 3), dataSet.numbers("Spacing", 3)];
  const rotation = dataSet.get("Direction") ? dataSet.numbers("Direction", 9) : [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const start = spacing.map((step, axis) => step * extent[2 * axis]);
  const local = evenlySpacedPoints(sizes, start, spacing, piece.error);
  const points = local.map((_, i) => {
    const axis = i % 3;
    let coordinate = origin[axis];
    for (let k = 0; k < 3; k++) coordinate += rotation[3 * axis + k] * local[i - axis + k];
    return coordinate;
  });
  return { cells, points };
}

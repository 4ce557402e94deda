import { indicesWhere, selectRows } from "../index-arrays.js";
import { signedCellMeasure, usedPoints } from "../mesh/geometry.js";
import { cellCount, type Mesh, pointCount } from "../mesh/mesh.js";
import { KINDS, listFields, widthOf } from "../run/quantities.js";
import type { Fluids, Step } from "../run/results.js";
import { encodeVtkFile, type VtkArray, type VtkValues } from "./vtk-appended-data.js";
import { xmlAttributes } from "./xml.js";

const VTK_TRIANGLE = 5;
const VTK_TETRA = 10;
const STRESS_COMPONENTS = ["XX", "YY", "ZZ", "XY", "YZ", "XZ"];
const ARRAY_OF_SHAPE = { scalar: scalars, vector: vectors, tensor: tensors };

/** A step as a VTK unstructured grid (.vtu) of linear cells on the points that those use. */
export function encodeVtu(step: Pick<Step<Fluids>, "time" | "mesh" | "fields">): Uint8Array {
  const { dimension } = step.mesh;
  const fields = listFields(step.fields());
  const active = { Scalars: fields.find(({ key }) => key === "pressure")!.name, Vectors: "displacement" };
  return encodeMesh(step, active, (kept) =>
    (["points", "cells"] as const).map((on) =>
      fields.flatMap(({ name, key, value }) => {
        const kind = KINDS[key];
        if (kind.on !== on) return [];
        const values = on === "points" ? selectRows(value, widthOf(kind, dimension), kept) : value;
        return ARRAY_OF_SHAPE[kind.shape](name, values, dimension);
      }),
    ),
  );
}

/** @param arraysOn Gives the arrays on the points that are kept, and those on the cells. */
export function encodeMesh(
  { mesh, time }: { mesh: Mesh; time: number },
  active: Record<string, string>,
  arraysOn: (kept: Uint32Array) => VtkArray[][],
): Uint8Array {
  // Other points, such as the mid-side nodes of a second-order file, have no values and would spoil every range.
  const isUsed = usedPoints(mesh.cells, pointCount(mesh));
  const kept = indicesWhere(isUsed.length, (point) => isUsed[point] === 1);
  const [pointData, cellData] = arraysOn(kept);
  if (kept.length < isUsed.length) pointData.push(scalars("vtkOriginalPointIds", Int32Array.from(kept)));
  cellData.push(scalars("region", regionOf(mesh)));
  // meshio refuses string arrays, so each name is the name of an array, which holds the region's index.
  const names = Object.keys(mesh.regions).map((name, index) => constant(`region:${name}`, Int32Array.of(index)));
  const points = vectors("Points", selectRows(mesh.points, mesh.dimension, kept), mesh.dimension);
  return encodeGrid(time, active, [names, pointData, cellData, [points], cellArrays(mesh, kept)]);
}

/** The parts come in the file's order. The cells' are their connectivity, offsets and types. */
export function encodeGrid(
  time: number,
  active: Record<string, string>,
  [constants, pointData, cellData, points, cells]: VtkArray[][],
): Uint8Array {
  const fieldData = [constant("TimeValue", Float64Array.of(time)), ...constants];
  return encodeVtkFile("UnstructuredGrid", [...fieldData, ...pointData, ...cellData, ...points, ...cells], (tagOf) => {
    const element = (name: string, arrays: VtkArray[], attributes = ""): string =>
      [`<${name}${attributes}>`, ...arrays.map((array) => `  ${tagOf(array)}`), `</${name}>`].join("\n");
    return [
      "<UnstructuredGrid>",
      element("FieldData", fieldData),
      `<Piece NumberOfPoints="${points[0].values.length / 3}" NumberOfCells="${cells[1].values.length}">`,
      element("PointData", pointData, xmlAttributes(active)),
      element("CellData", cellData),
      element("Points", points),
      element("Cells", cells),
      "</Piece>",
      "</UnstructuredGrid>",
    ].join("\n");
  });
}

function constant(name: string, value: VtkValues): VtkArray {
  return { values: value, attributes: { Name: name, NumberOfTuples: 1 } };
}

export function scalars(name: string, values: VtkValues): VtkArray {
  return { values, attributes: { Name: name } };
}

/** VTK's points and vectors have three components, so plane ones get z = 0. */
export function vectors(name: string, values: Float64Array, dimension: 2 | 3): VtkArray {
  const attributes = { Name: name, NumberOfComponents: 3 };
  if (dimension === 3) return { values, attributes };
  const padded = new Float64Array((values.length / 2) * 3);
  for (let i = 0; 2 * i < values.length; i++) {
    padded[3 * i] = values[2 * i];
    padded[3 * i + 1] = values[2 * i + 1];
  }
  return { values: padded, attributes };
}

function tensors(name: string, values: Float64Array): VtkArray {
  const componentNames = Object.fromEntries(STRESS_COMPONENTS.map((label, i) => [`ComponentName${i}`, label]));
  return { values, attributes: { Name: name, NumberOfComponents: STRESS_COMPONENTS.length, ...componentNames } };
}

/** Each cell's region as an index into `mesh.regions`, or −1. The smallest region wins, and among equals the first. */
function regionOf(mesh: Mesh): Int32Array {
  const indices = new Int32Array(cellCount(mesh)).fill(-1);
  const smallestFirst = [...Object.values(mesh.regions).entries()].sort(([, a], [, b]) => a.length - b.length);
  for (const [index, cells] of smallestFirst) {
    for (let i = 0; i < cells.length; i++) if (indices[cells[i]] < 0) indices[cells[i]] = index;
  }
  return indices;
}

function cellArrays(mesh: Mesh, kept: Uint32Array): VtkArray[] {
  const vertices = mesh.dimension + 1;
  const newIndex = new Int32Array(pointCount(mesh));
  kept.forEach((point, index) => (newIndex[point] = index));
  const connectivity = new Int32Array(mesh.cells).map((point) => newIndex[point]);
  const offsets = new Int32Array(cellCount(mesh));
  for (let cell = 0; cell < offsets.length; cell++) {
    const end = (cell + 1) * vertices;
    offsets[cell] = end;
    // VTK's volumes and integrals are signed, so inverted cells would cancel the others.
    if (signedCellMeasure(mesh, cell) < 0) {
      connectivity[end - 2] = newIndex[mesh.cells[end - 1]];
      connectivity[end - 1] = newIndex[mesh.cells[end - 2]];
    }
  }
  const types = new Uint8Array(offsets.length).fill(mesh.dimension === 2 ? VTK_TRIANGLE : VTK_TETRA);
  return [scalars("connectivity", connectivity), scalars("offsets", offsets), scalars("types", types)];
}

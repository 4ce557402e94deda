// A block with about as many tetrahedra as the full brain's 127,785, or a multiple of those, in each family of formats.
import { join } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";
import h5wasm from "h5wasm/node";
import { boxMesh } from "porogpu";
import { dataArray, times, vtkXml, writeFiles, xdmf } from "../../test/limits/files.js";

function block(scale) {
  const { points, cells } = boxMesh({ size: [1, 1, scale], cells: [28, 28, 27 * scale] });
  const [pointCount, cellCount] = [points.length / 3, cells.length / 4];
  const fromOne = cells.map((point) => point + 1);
  const rows =
    (table, width) =>
    (row, separator = " ") =>
      times(table.length / width, (k) => row(table.subarray(width * k, width * (k + 1)).join(separator), k + 1));
  return { points, cells, pointCount, cellCount, pointRows: rows(points, 3), cellRows: rows(fromOne, 4) };
}

const plain = (text) => text;
const numbered = (text, tag) => `${tag} ${text}`;

const gmsh = ({ pointCount, cellCount, pointRows, cellRows }) =>
  `$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 ${pointCount} 1 ${pointCount}\n3 1 0 ${pointCount}
${times(pointCount, (k) => k + 1)}\n${pointRows(plain)}\n$EndNodes
$Elements\n1 ${cellCount} 1 ${cellCount}\n3 1 4 ${cellCount}\n${cellRows(numbered)}\n$EndElements\n`;

/** In VTK's blocks of 32 KiB. */
function zlibArray(name, type, { buffer }) {
  const size = 2 ** 15;
  const blocks = [];
  for (let at = 0; at < buffer.byteLength; at += size)
    blocks.push(deflateSync(buffer.slice(at, at + size), { level: 1 }));
  const header = Uint32Array.of(blocks.length, size, buffer.byteLength % size, ...blocks.map(({ length }) => length));
  const text = Buffer.concat([Buffer.from(header.buffer), ...blocks]).toString("base64");
  return dataArray(name, text, type).replace(">", ' format="binary">');
}

const WRITERS = {
  "Gmsh, text": (mesh) => ({ "m.msh": gmsh(mesh) }),
  "Gmsh, gzipped": (mesh) => ({ "m.msh.gz": gzipSync(gmsh(mesh), { level: 1 }) }),
  Abaqus: ({ pointRows, cellRows }) => {
    const row = (text, tag) => `${tag}, ${text}`;
    return { "m.inp": `*Node\n${pointRows(row, ", ")}\n*Element, type=C3D4, elset=all\n${cellRows(row, ", ")}\n` };
  },
  Medit: ({ pointCount, cellCount, pointRows, cellRows }) => {
    const row = (text) => `${text} 1`;
    return {
      "m.mesh": `Dimension 3\nVertices ${pointCount}\n${pointRows(row)}\nTetrahedra ${cellCount}\n${cellRows(row)}\n`,
    };
  },
  TetGen: ({ pointCount, cellCount, pointRows, cellRows }) => ({
    "m.node": `${pointCount} 3\n${pointRows(numbered)}`,
    "m.ele": `${cellCount} 4\n${cellRows(numbered)}`,
  }),
  "Legacy VTK, text": ({ cells, pointCount, cellCount, pointRows }) => ({
    "m.vtk": `# vtk DataFile\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS ${pointCount} double\n${pointRows(plain)}
CELLS ${cellCount} ${5 * cellCount}\n${times(cellCount, (k) => `4 ${cells.subarray(4 * k, 4 * k + 4).join(" ")}`)}
CELL_TYPES ${cellCount}\n${"10\n".repeat(cellCount)}`,
  }),
  "VTU, zlib": ({ points, cells, pointCount, cellCount }) => {
    const ends = new Uint32Array(cellCount).map((_, k) => 4 * k + 4);
    const piece = `<Piece NumberOfPoints="${pointCount}" NumberOfCells="${cellCount}">
<Points>${zlibArray("points", "Float64", points)}</Points><Cells>${zlibArray("connectivity", "UInt32", cells)}
${zlibArray("offsets", "UInt32", ends)}${zlibArray("types", "UInt8", new Uint8Array(cellCount).fill(10))}</Cells></Piece>`;
    return { "m.vtu": vtkXml("UnstructuredGrid", piece, 'compressor="vtkZLibDataCompressor"') };
  },
  "XDMF, HDF5": async ({ points, cells, pointCount, cellCount }, folder) => {
    await h5wasm.ready;
    const file = new h5wasm.File(join(folder, "m.h5"), "w");
    file.create_dataset({ name: "points", data: points, shape: [pointCount, 3] });
    file.create_dataset({ name: "cells", data: cells, shape: [cellCount, 4] });
    file.close();
    const item = (name) => `<DataItem Format="HDF">m.h5:/${name}</DataItem>`;
    const topology = `<Topology Type="Tetrahedron">${item("cells")}</Topology>`;
    return { "m.xdmf": xdmf(`<Grid><Geometry>${item("points")}</Geometry>${topology}</Grid>`) };
  },
};

export const FORMATS = Object.fromEntries(
  Object.entries(WRITERS).map(([name, write]) => [
    `format: ${name}`,
    async (folder, scale) => writeFiles(folder, await write(block(scale), folder)),
  ]),
);

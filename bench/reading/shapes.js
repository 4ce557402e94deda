// Inputs that are large in one odd respect, where a cost that is quadratic would show.
import {
  abaqus,
  dataArray,
  dataItem,
  gmsh2,
  named,
  piece,
  SQUARE,
  SQUARE_YAML,
  stripPoint,
  times,
  vtkXml,
  writeFiles,
  xdmf,
  xdmfStrip,
} from "../../test/limits/files.js";

const listOf = (length, item) => Array.from({ length }, (_, k) => item(k));
const vtu = (...pieces) => vtkXml("UnstructuredGrid", pieces.join("\n"));
const triangleAt = (k, rest) => piece([k, k + 1, k + 2].map(stripPoint), ["0 1 2"], rest);
const json = (change) => JSON.stringify({ ...SQUARE, ...change });
const fan = (n) =>
  vtu(
    piece(
      ["0 0 0", ...listOf(n + 1, (k) => `${k} ${n} 0`)],
      listOf(n, (k) => `0 ${k + 1} ${k + 2}`),
    ),
  );
const set = (k, type) => `<Set Name="s${k}" SetType="${type}">${dataItem(1, k)}</Set>`;
const withTable = (text) => ({ "c.json": json({ tables: { a: { file: "t.csv" } } }), "t.csv": text });

/** Name → a count, and the files that have so many. */
const INPUTS = {
  "Gmsh groups": [1e4, (n) => ({ "m.msh": gmsh2(n, "", (k) => k + 1) })],
  "damaged Gmsh views": [1e4, (n) => ({ "m.msh": gmsh2(n, "$ElementData\n99999\n$EndElementData\n".repeat(n)) })],
  "Abaqus sets": [1e4, (n) => ({ "m.inp": abaqus(n) + times(n, (k) => `*Elset, elset=s${k}\n${k + 1}`) })],
  "names on one Abaqus line": [2e4, (n) => ({ "m.inp": `${abaqus(1)}*Elset, elset=a\n${"all, ".repeat(n)}` })],
  "Medit sections on one line": [
    1e4,
    (n) => ({
      "m.mesh": `Dimension 2 Vertices 3 0 0 0 1 0 0 0 1 0 ${"Triangles 1 1 2 3 0 ".repeat(n)}`,
    }),
  ],
  "VTU pieces": [2e3, (n) => ({ "m.vtu": vtu(times(n, (k) => triangleAt(k))) })],
  "VTU arrays": [
    1e4,
    (n) => ({ "m.vtu": vtu(triangleAt(0, `<CellData>${times(n, (k) => dataArray(`a${k}`, 1))}</CellData>`)) }),
  ],
  "legacy VTK arrays": [
    1e4,
    (n) => ({
      "m.vtk": `# vtk DataFile\n\nASCII\nDATASET STRUCTURED_POINTS DIMENSIONS 2 2 1 CELL_DATA 1\n${times(n, (k) => `SCALARS a${k} float LOOKUP_TABLE a 1`, " ")}`,
    }),
  ],
  "XDMF sets": [
    5e3,
    (n) => ({
      "m.xdmf": xdmf(
        xdmfStrip(
          n,
          times(n, (k) => set(k, "Cell") + set(k, "Node")),
        ),
      ),
    }),
  ],
  "XDMF grids": [2e3, (n) => ({ "m.xdmf": xdmf(xdmfStrip(1, set(0, "Node")).repeat(n)) })],
  "coincident points": [
    2e4,
    (n) => ({
      "m.vtu": vtu(
        piece(
          listOf(3 * n, (k) => stripPoint(k % 3)),
          listOf(n, (k) => `${3 * k} ${3 * k + 1} ${3 * k + 2}`),
        ),
      ),
    }),
  ],
  "cells at one point": [2e4, (n) => ({ "m.vtu": fan(n) })],
  "cells at one point, selected by file, refused": [
    1e4,
    (n) => ({
      "c.json": json({ mesh: { file: "m.vtu" }, select: { regions: { a: { file: "m.vtu" }, b: "0" } } }),
      "m.vtu": fan(n),
    }),
  ],
  probes: [1e3, (n) => ({ "c.json": json({ probes: named(n, [0.5, 0.5]) }) })],
  wells: [1e3, (n) => ({ "c.json": json({ pointSources: listOf(n, () => ({ at: [0.5, 0.5], rate: "1e-9 * t" })) }) })],
  conditions: [1e3, (n) => ({ "c.json": json({ boundaries: listOf(n, () => SQUARE.boundaries[0]) }) })],
  stages: [100, (n) => ({ "c.json": json({ time: listOf(n, (k) => ({ end: k + 1, steps: 1 })) }) })],
  aliases: [999, (n) => ({ "c.yaml": `${SQUARE_YAML}probes:\n a: &a [0, 0]\n${times(n, (k) => ` n${k}: *a`)}` })],
  "rows in a case": [8e3, (n) => ({ "c.json": json({ tables: { a: listOf(n, (k) => [k, 1]) } }) })],
  "rows in a CSV file": [1e5, (n) => withTable(times(n, (k) => `${k},1.5`))],
  "spaces in a CSV line": [2e4, (n) => withTable(`0,1${" ".repeat(n)}\n1,2\n`)],
  "unknown keys, refused": [8e3, (n) => ({ "c.json": json(named(n, 1)) })],
  "wrong values, refused": [2e4, (n) => ({ "c.json": json({ tables: { a: listOf(n, () => 1) } }) })],
  "stray commas, refused": [1e5, (n) => ({ "c.json": `[${",".repeat(n)}]` })],
  "open comments, refused": [3e4, (n) => ({ "c.json": "/* ".repeat(n) })],
  "open strings, refused": [3e4, (n) => ({ "c.json": '"\\'.repeat(n) })],
  "digits, refused": [9e4, (n) => ({ "c.json": json({ elements: `${"1".repeat(n)}x` }) })],
};

export const SHAPES = Object.fromEntries(
  Object.entries(INPUTS).map(([name, [count, files]]) => [
    `many: ${name}`,
    (folder, scale) => writeFiles(folder, files(scale * count)),
  ]),
);

// An input beyond each limit. The tests check the refusals, and bench/limits.js measures what they cost.
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";
import {
  abaqus,
  gmsh2,
  named,
  piece,
  SOIL,
  SQUARE,
  SQUARE_YAML,
  times,
  vtkXml,
  writeFiles,
  xdmf,
  xdmfStrip,
} from "./files.js";

const MIB = 2 ** 20;
const file = (name, content) => (folder) => writeFiles(folder, { [name]: content() });
const changed =
  (change, files = () => ({})) =>
  (folder) =>
    writeFiles(folder, { "c.json": JSON.stringify({ ...SQUARE, ...change }), ...files() });
const box = (...cells) => ({ mesh: { box: { size: cells.map(() => 1), cells } } });
const repeated = (count, item) => new Array(count).fill(item);

/** Takes no room on the disk. */
const hollow = (name, bytes, write) => (folder) => {
  const path = writeFiles(folder, { [name]: "" });
  truncateSync(join(folder, name), bytes);
  return write?.(folder) ?? path;
};

/** Megabytes of zeros in one zlib block, whose header announces the 72 bytes of three points. */
function zlibBomb() {
  const run = deflateSync(Buffer.alloc(MIB), { finishFlush: 3 });
  const block = Buffer.concat([run, ...repeated(20_000, run.subarray(2))]);
  const points = '<Points><DataArray type="Float64" format="appended" offset="0"/></Points>';
  const content = `<Piece NumberOfPoints="3" NumberOfCells="0">${points}</Piece>`;
  const head = vtkXml("UnstructuredGrid", content, 'compressor="vtkZLibDataCompressor"', "<AppendedData>_").slice(
    0,
    -10,
  );
  return Buffer.concat([Buffer.from(head), Buffer.from(Uint32Array.of(1, 72, 0, block.length).buffer), block]);
}

const view = (k) => `$ElementData\n1\n"v${k}"\n0\n3\n0 9 1\n1 ${"0 ".repeat(9)}\n$EndElementData`;
const entityInGroups = (groups, cells) =>
  `$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n0 0 1 0\n1 0 0 0 1 1 0 ${groups} ${times(groups, (k) => k + 1, " ")} 0
$EndEntities\n$Nodes\n1 3 1 3\n2 1 0 3\n1\n2\n3\n0 0 0\n1 0 0\n0 1 0\n$EndNodes
$Elements\n1 ${cells} 1 ${cells}\n2 1 2 ${cells}\n${times(cells, (k) => `${k + 1} 1 2 3`)}\n$EndElements\n`;
const image = (extent, arrays = "") => `<Piece Extent="${extent}"><CellData>${arrays}</CellData></Piece>`;
const heavyAttribute = (k) =>
  `<Attribute Name="a${k}" Center="Cell"><DataItem Format="HDF" Dimensions="100000000">m.h5:/a${k}</DataItem></Attribute>`;
const linked = (k) =>
  `<Grid><Topology Reference="//Topology[@Name='t${k}' or self::Topology]"/><Geometry Reference="//Geometry"/></Grid>`;
const copies = (count) =>
  vtkXml(
    "UnstructuredGrid",
    piece(
      Array.from({ length: 2 * count + 2 }, (_, k) => (k % 2 || k > 2 * count - 1 ? `${k} ${1 + (k % 3)} 0` : "0 0 0")),
      Array.from({ length: count }, (_, k) => `${2 * k} ${2 * k + 1} ${2 * count}`),
    ),
  );

/** Name → how to write the input into a folder, and a part of the refusal. */
export const OVERSIZED = {
  "box of 300³": [changed(box(300, 300, 300)), "mesh.box.cells: 162,000,000 cells are more than the limit"],
  "box of 100³, quadratic": [changed(box(100, 100, 100)), "mesh.box.cells: 25,392,104 unknowns are more"],
  "mesh file of 5 GiB": [hollow("m.msh", 5120 * MIB), "m.msh: 5,368,709,120 bytes of mesh files are more"],
  "included file of 5 GiB": [
    hollow(
      "b.inp",
      5120 * MIB,
      file("m.inp", () => "*Include, input=b.inp"),
    ),
    "b.inp: 5,368,709,120 bytes",
  ],
  "gzip of 20 GiB": [
    file("m.msh.gz", () => Buffer.concat(repeated(20_480, gzipSync(Buffer.alloc(MIB))))),
    "m.msh.gz: more bytes of unpacked gzip data than the limit of 268,435,456",
  ],
  "zlib block of 20 GiB": [file("m.vtu", zlibBomb), "its compressed block 1 of 1 is damaged"],
  "arrays that sum to 4 GB": [
    file("m.vti", () =>
      vtkXml(
        "ImageData",
        image(
          "0 100 0 100 0 100",
          times(500, (k) => `<DataArray Name="a${k}" type="Int8"/>`),
        ),
      ),
    ),
    "m.vti:269: more numbers in a mesh's arrays than",
  ],
  "pieces that sum to 60 million cells": [
    (folder) =>
      writeFiles(folder, {
        "m.pvti": vtkXml(
          "PImageData",
          times(10, (k) => `<Piece Source="${k}.vti"/>`),
        ),
        ...Object.fromEntries(
          repeated(10).map((_, k) => [`${k}.vti`, vtkXml("ImageData", image("0 100 0 100 0 100"))]),
        ),
      }),
    "2.vti:1: more cells than",
  ],
  "structured grid of 200³": [
    file("m.vtk", () => "# vtk DataFile\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 201 201 201"),
    "m.vtk: 48,000,000 cells are more",
  ],
  "Gmsh header": [
    file("m.msh", () => gmsh2(1).replace("$Elements\n1", "$Elements\n99000000")),
    "m.msh:11: 99,000,000 cells",
  ],
  "Medit header": [file("m.mesh", () => "Dimension 2\nVertices 99000000"), "m.mesh:2: 99,000,000 points"],
  "TetGen header": [file("m.node", () => "99000000 3"), "m.node:1: 99,000,000 points"],
  "XDMF header": [file("m.xdmf", () => xdmf(xdmfStrip(1).replace("3 3", "1e9 3"))), "m.xdmf:1: 3,000,000,000 numbers"],
  "HDF5 arrays that sum to 4 GB": [
    file("m.xdmf", () => xdmf(xdmfStrip(1, times(5, heavyAttribute)))),
    "more numbers in a mesh's arrays than",
  ],
  "XDMF rank": [file("m.xdmf", () => xdmf(xdmfStrip(1).replace("3 3", "1 ".repeat(40)))), "40 dimensions of one array"],
  "views of one cell each": [
    file("m.msh", () => gmsh2(20_000, times(2000, view))),
    "m.msh: more numbers in a mesh's arrays",
  ],
  "every cell in every group": [
    file("m.msh", () => entityInGroups(20_000, 20_000)),
    "m.msh: 400,000,000 members of groups",
  ],
  "ranges of all cells": [
    file("m.inp", () => `${abaqus(20_000)}*Elset, elset=a, generate\n${"1, 20000\n".repeat(20_000)}`),
    "m.inp: more members of groups",
  ],
  "sets of sets": [
    file("m.inp", () => `${abaqus(1)}*Elset, elset=s0\n1\n${times(20_000, (k) => `*Elset, elset=s${k + 1}\ns${k}`)}`),
    "m.inp: more groups, blocks",
  ],
  "instances of a large part": [
    file(
      "m.inp",
      () =>
        `*Part, name=p\n${abaqus(20_000)}*End Part\n${times(5000, (k) => `*Instance, name=i${k}, part=p\n*End Instance`)}`,
    ),
    "more bytes of mesh files",
  ],
  "includes that branch": [
    (folder) =>
      writeFiles(
        folder,
        Object.fromEntries(
          repeated(12).map((_, k) => [`${k}.inp`, k < 11 ? `*Include, input=${k + 1}.inp\n`.repeat(9) : ""]),
        ),
      ),
    "more files in one mesh than the limit of 10,000",
  ],
  "XML elements": [file("m.xdmf", () => xdmf("<a/>".repeat(3e6))), "m.xdmf:1: more groups, blocks"],
  "XML attributes": [
    file("m.xdmf", () => xdmf(`<a ${times(1e5, (k) => `a${k}=""`)}/>`)),
    "more attributes of one element",
  ],
  "links that search the document": [
    file("m.xdmf", () => xdmf(xdmfStrip(1) + times(20_000, linked))),
    "more XML elements passed in following links",
  ],
  "long name": [file("m.inp", () => `*Node, nset=${"a".repeat(2 * MIB)}`), "m.inp:1: 2,097,163 bytes in a name"],
  "coincident points": [
    changed({ mesh: { file: "m.vtu" }, select: { nodeSets: { a: { file: "m.vtu" } } } }, () => ({
      "m.vtu": copies(20_000),
    })),
    "more points of the mesh in one place",
  ],
  "case file of 5 GiB": [hollow("c.yaml", 5120 * MIB), "c.yaml: 5,368,709,120 bytes in a case"],
  brackets: [file("c.yaml", () => `mesh: ${"[".repeat(1e6)}`), "more levels of nesting than the limit of 64"],
  "aliases of aliases": [
    file(
      "c.yaml",
      () => `${SQUARE_YAML}a0: &a0 1\n${times(12, (k) => `a${k + 1}: &a${k + 1} [${`*a${k}, `.repeat(9)}]`)}`,
    ),
    "more characters with the aliases written out",
  ],
  "long formula": [changed({ source: "x+".repeat(1e5) }), "source: 200,000 characters in a formula"],
  "deep formula": [changed({ source: "(".repeat(1e4) }), "nested more than 200 deep"],
  "table file of 5 GiB": [
    hollow("t.csv", 5120 * MIB, changed({ tables: { a: { file: "t.csv" } } })),
    "bytes in a table's file",
  ],
  "table rows": [
    changed({ tables: { a: { file: "t.csv" } } }, () => ({ "t.csv": "1,2\n".repeat(5e6) })),
    "t.csv: more rows of tables",
  ],
  "table line": [
    changed({ tables: { a: { file: "t.csv" } } }, () => ({ "t.csv": "1,".repeat(5e6) })),
    "t.csv:1: 10,000,000 characters in a line",
  ],
  steps: [changed({ time: { end: 1, steps: 1e9 } }), "time.steps: 1,000,000,000 steps"],
  "steps of all stages": [changed({ time: [1, 2].map((end) => ({ end, steps: 6e6 })) }), "time: 12,000,000 steps"],
  stages: [changed({ time: repeated(10_001, SQUARE.time) }), "time: 10,001 stages"],
  startSteps: [changed({ scheme: { startSteps: 1e9 } }), "scheme.startSteps: 1,000,000,000 substeps"],
  sweeps: [changed({ scheme: { iterations: 1e9 } }), "scheme.iterations: 1,000,000,000 sweeps"],
  probes: [changed({ probes: named(10_001, [0, 0]) }), "probes: 10,001 probes"],
  wells: [changed({ pointSources: repeated(10_001, { at: [0, 0], rate: 1 }) }), "pointSources: 10,001 point sources"],
  conditions: [changed({ boundaries: [{ on: repeated(10_001, "ymin") }] }), "boundaries: 10,001 boundaries"],
  plates: [changed({ boundaries: repeated(101, { on: "ymax", rigidPlate: { force: 1 } }) }), "101 rigid plates"],
  materials: [
    file("c.yaml", () =>
      SQUARE_YAML.replace(
        /materials.*/,
        `materials:\n a: &a ${JSON.stringify(SOIL)}\n${times(10_000, (k) => ` n${k}: *a`)}`,
      ),
    ),
    "materials: 10,001 materials",
  ],
  selections: [changed({ select: { regions: named(1001, "x > 0") } }), "select: 1,001 selections"],
  tables: [changed({ tables: named(1001, [[0, 0]]) }), "tables: 1,001 tables"],
  ...(process.platform !== "win32" && {
    "device without end": [() => "/dev/zero", "/dev/zero: more bytes from a source that does not tell its size"],
  }),
};

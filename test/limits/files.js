// Pieces of mesh files and cases, for inputs that are made to be large in one respect.
import { writeFileSync } from "node:fs";
import { join } from "node:path";

export const times = (count, item, separator = "\n") =>
  Array.from({ length: count }, (_, k) => item(k)).join(separator);

/** Writes contents by name into a folder, and gives the path of the first. */
export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return join(folder, Object.keys(files)[0]);
}

/** Point k of a strip of triangles, whose cell k has the points k, k + 1 and k + 2. */
export const stripPoint = (k) => `${k >> 1} ${k & 1} 0`;

export const gmsh2 = (cells, rest = "", groupOf = () => 1) =>
  `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n${cells + 2}\n${times(cells + 2, (k) => `${k + 1} ${stripPoint(k)}`)}
$EndNodes\n$Elements\n${cells}\n${times(cells, (k) => `${k + 1} 2 1 ${groupOf(k)} ${k + 1} ${k + 2} ${k + 3}`)}
$EndElements\n${rest}`;

export const abaqus = (cells) =>
  `*Node\n${times(cells + 2, (k) => `${k + 1}, ${k >> 1}, ${k & 1}`)}
*Element, type=CPE3, elset=all\n${times(cells, (k) => `${k + 1}, ${k + 1}, ${k + 2}, ${k + 3}`)}\n`;

export const vtkXml = (type, content, attributes = "", tail = "") =>
  `<VTKFile type="${type}" ${attributes}><${type} Origin="0 0 0" Spacing="1 1 1">${content}</${type}>${tail}</VTKFile>`;

export const dataArray = (name, values, type = "Int32") =>
  `<DataArray Name="${name}" type="${type}">${values}</DataArray>`;

export const piece = (points, cells, rest = "") =>
  `<Piece NumberOfPoints="${points.length}" NumberOfCells="${cells.length}">
<Points>${dataArray("p", points.join(" "), "Float64")}</Points><Cells>${dataArray("connectivity", cells.join(" "))}
${dataArray(
  "offsets",
  times(cells.length, (k) => 3 * k + 3),
)}${dataArray("types", "5 ".repeat(cells.length))}</Cells>${rest}</Piece>`;

export const dataItem = (shape, values) => `<DataItem Dimensions="${shape}">${values}</DataItem>`;
export const xdmf = (content) => `<Xdmf><Domain>${content}</Domain></Xdmf>`;
export const xdmfStrip = (cells, rest = "") =>
  `<Grid><Geometry>${dataItem(`${cells + 2} 3`, times(cells + 2, stripPoint))}</Geometry>
<Topology Type="Triangle">${dataItem(
    `${cells} 3`,
    times(cells, (k) => `${k} ${k + 1} ${k + 2}`),
  )}</Topology>${rest}</Grid>`;

export const SOIL = { young: 1e7, poisson: 0.25, alpha: 1, storage: 1e-7, permeability: 1e-10, viscosity: 1e-3 };
export const SQUARE = {
  mesh: { box: { size: [1, 1], cells: [2, 2] } },
  materials: { default: SOIL },
  boundaries: [{ on: "ymin", displacement: [0, 0], pressure: 0 }],
  time: { end: 1, steps: 1 },
};
export const SQUARE_YAML = Object.entries(SQUARE)
  .map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`)
  .join("");

export const named = (count, value) => Object.fromEntries(Array.from({ length: count }, (_, k) => [`n${k}`, value]));

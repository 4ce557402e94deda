import { LIMITS, MAX_VTK_NESTING, within } from "../../../limits.js";
import { assembleGrids } from "../grid/assemble.js";
import type { Grid } from "../grid/grid.js";
import { parseXml } from "../xml/parse-xml.js";
import type { XmlElement } from "../xml/xml-element.js";
import type { MeshFile, RawMesh } from "../raw-mesh.js";
import { DataArrays } from "./data-arrays.js";
import { checkDeclaredSizes, readPiece } from "./xml-piece.js";

const DATA_SETS = ["UnstructuredGrid", "PolyData", "StructuredGrid", "RectilinearGrid", "ImageData"];

/** Reads VTK's XML formats: .vtu, .vtp, .vts, .vtr and .vti, and the files that list them: .pvtu, .vtm and .pvd. */
export async function readVtkXml(file: MeshFile): Promise<RawMesh> {
  const dataSets = await findDataSets(file, 0);
  checkDeclaredSizes(dataSets);
  const grids: Grid[] = [];
  for (const dataSet of dataSets) {
    const data = new DataArrays(dataSet.parent!);
    const regionNames = await readRegionNames(dataSet, data);
    for (const piece of dataSet.all("Piece")) grids.push({ ...(await readPiece(dataSet, piece, data)), regionNames });
  }
  return assembleGrids(grids, file);
}

async function findDataSets(file: MeshFile, nesting: number): Promise<XmlElement[]> {
  const root = parseXml(file, "VTKFile", "AppendedData");
  const content = root.child(root.require("type"));
  if (DATA_SETS.includes(content.name)) return [content];

  if (nesting === MAX_VTK_NESTING) throw content.error("files list each other without end");
  const paths = new Set(listedFiles(content));
  within(LIMITS.files, paths.size, content.error);
  const found: XmlElement[][] = [];
  for (const path of paths) found.push(await findDataSets(await file.open(path), nesting + 1));
  return found.flat();
}

function listedFiles(content: XmlElement): string[] {
  if (DATA_SETS.some((type) => content.name === `P${type}`)) {
    return content.all("Piece").flatMap((piece) => piece.get("Source") || []);
  }
  if (content.name === "Collection") {
    const steps = content.all("DataSet");
    return steps.filter((step) => step.get("timestep") === steps[0].get("timestep")).map((s) => s.require("file"));
  }
  const filesBelow = (block: XmlElement): string[] =>
    block.children.flatMap((child) => child.get("file") || filesBelow(child));
  if (content.name === "vtkMultiBlockDataSet") return filesBelow(content);
  throw content.error(`a ${content.name} is not supported. Save it as an unstructured grid (.vtu)`);
}

/** `encodeVtu` writes an array `region:NAME` for each region, which holds its number. */
async function readRegionNames(dataSet: XmlElement, data: DataArrays): Promise<Map<number, string>> {
  const names = new Map<number, string>();
  for (const array of dataSet.first("FieldData")?.all("DataArray") ?? []) {
    const name = /^region:(.*)$/s.exec(array.attributes.get("Name") ?? "");
    if (name) names.set((await data.read(array, 1))[0], name[1]);
  }
  return names;
}

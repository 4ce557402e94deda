import { assembleGrids } from "../grid/assemble.js";
import type { Grid } from "../grid/grid.js";
import { parseXml } from "../xml/parse-xml.js";
import type { XmlElement } from "../xml/xml-element.js";
import type { MeshFile, RawMesh } from "../raw-mesh.js";
import { DataArrays } from "./data-arrays.js";
import { readPiece } from "./xml-piece.js";

const DATA_SETS = ["UnstructuredGrid", "PolyData", "StructuredGrid", "RectilinearGrid", "ImageData"];

/** A time series may list sets of blocks, which list parallel files, which list pieces. */
const MAX_NESTING = 3;

/** Reads VTK's XML formats: .vtu, .vtp, .vts, .vtr and .vti, and the files that list them: .pvtu, .vtm and .pvd. */
export async function readVtkXml(file: MeshFile): Promise<RawMesh> {
  return assembleGrids(await readGrids(file, 0), file);
}

async function readGrids(file: MeshFile, nesting: number): Promise<Grid[]> {
  const root = parseXml(file, "VTKFile", "AppendedData");
  const type = root.require("type");
  const content = root.child(type);
  if (DATA_SETS.includes(type)) {
    const data = new DataArrays(root);
    const regionNames = await readRegionNames(content, data);
    const pieces = await Promise.all(content.all("Piece").map((piece) => readPiece(content, piece, data)));
    return pieces.map((piece) => ({ ...piece, regionNames }));
  }

  if (nesting === MAX_NESTING) throw content.error("files list each other without end");
  const grids: Grid[][] = [];
  for (const path of new Set(listedFiles(content))) grids.push(await readGrids(await file.open(path), nesting + 1));
  return grids.flat();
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

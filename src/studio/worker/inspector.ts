import { checkNurbs } from "../../case/nurbs.js";
import type { Case } from "../../case/types.js";
import { resolveFiles } from "../../io/named-files.js";
import { formatCount } from "../../io/numbers.js";
import { parseCase, type ParsedCase } from "../../io/parse-case.js";
import { formatOutline } from "../../io/starter/outline.js";
import { siteOf } from "../../io/starter/site.js";
import { HEADING, starter } from "../../io/starter/starter.js";
import { baseNameOf } from "../../mesh/formats/open-file.js";
import type { Mesh } from "../../mesh/mesh.js";
import { Files } from "../../run/files.js";
import { loadInputs } from "../../run/inputs.js";
import type { CaseSource, FileSet, Inspection, Methods } from "../protocol.js";
import { failureOf } from "./failure.js";

/** A slip of the finger, or a link, must not fill the memory with a box. */
const MOST_BOX_CELLS_UNASKED = 300_000;

/** A dropped file has no folder, so a case's files go by their names alone. */
export function openCase({ name, text }: CaseSource): ParsedCase {
  return resolveFiles(parseCase(text, name), baseNameOf);
}

function boxCells({ mesh }: Case): number {
  const cells = "box" in mesh ? mesh.box.cells : "nurbs" in mesh ? checkNurbs(mesh.nurbs).cells : [0];
  return cells.reduce((product, count) => product * count, cells.length === 2 ? 2 : 6);
}

/** What reading touched, and had to say. */
type Reading = Pick<Inspection, "notices" | "usedFiles">;

/** Checks a case at every edit. It keeps the last mesh file that it read. */
export class Inspector {
  private files: FileSet = new Map();
  private last?: Reading & { name: string; mesh: Mesh };

  setFiles(files: FileSet): void {
    this.files = files;
    this.last = undefined;
  }

  async inspect(source: CaseSource, { knownKey, anySize }: Parameters<Methods["inspect"]>[1]): Promise<Inspection> {
    const found: Inspection = { notices: [], usedFiles: [] };
    let parsed: ParsedCase | undefined;
    try {
      const { problem } = (parsed = openCase(source));
      found.probes = new Map(Object.entries(problem.probes ?? {}));
      let meshKey = JSON.stringify([problem.mesh, problem.select, problem.select && problem.tables]);
      if (!anySize && boxCells(problem) > MOST_BOX_CELLS_UNASKED) {
        const notice = `The ${"box" in problem.mesh ? "box" : "patch"} has ${formatCount(boxCells(problem))} cells, so it is built only when you run it.`;
        return { ...found, meshKey, notices: meshKey === knownKey ? [] : [notice] };
      }
      const files = this.filesFor(found);
      files.mesh = (name) => this.readMesh(name, found);
      const { mesh } = await loadInputs(problem, files);
      // A companion that is optional may have come since.
      if ("file" in problem.mesh) meshKey += JSON.stringify(found.usedFiles);
      return { ...found, meshKey, mesh: meshKey === knownKey ? undefined : mesh };
    } catch (error) {
      return { ...found, failure: failureOf(error, parsed?.locate) };
    }
  }

  async starterFor(meshName: string): Promise<string> {
    const mesh = await this.readMesh(meshName, { notices: [], usedFiles: [] });
    return formatOutline(HEADING, starter(siteOf(mesh, meshName)), "yaml");
  }

  private async readMesh(name: string, reading: Reading): Promise<Mesh> {
    let { last } = this;
    if (last?.name !== name) {
      const [own, { files }]: [Reading, Inspector] = [{ notices: [], usedFiles: [] }, this];
      last = { ...own, name, mesh: await this.filesFor(own).mesh(name) };
      // Other files may have been dropped meanwhile.
      if (files === this.files) this.last = last;
    }
    reading.notices.push(...last.notices);
    reading.usedFiles.push(...last.usedFiles);
    return last.mesh;
  }

  private filesFor({ notices, usedFiles }: Reading): Files {
    return new Files({
      onNotice: (message) => notices.push(message),
      open: (path) => {
        const bytes = this.files.get(baseNameOf(path));
        if (bytes) usedFiles.push(baseNameOf(path));
        return bytes;
      },
    });
  }
}

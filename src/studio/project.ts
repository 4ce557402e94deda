import { LIMITS } from "../limits.js";
import { decodeText } from "../case/decode-text.js";
import { type Example, exampleNamed, fetchExampleFile } from "./gallery.js";
import type { SharedCase } from "./link.js";
import type { CaseSource, FileSet, Training } from "./protocol.js";

/** A case, and the files that it may name. */
export interface Project extends CaseSource {
  files: FileSet;
  /** Whether it is known to be in SI units, which a case itself does not say. */
  isSI?: boolean;
  /** The example that it was edited from, with that one's text. */
  origin?: { example: Example; text: string };
  /** Meshes that wait for a starter case, perhaps because a companion is still missing. */
  waiting?: string[];
  /** A reduced model that is shown in place of the case: its file, or how to train it on the case. */
  model?: Uint8Array | Training;
}

const CASE = /\.(ya?ml|jsonc?)$/i;
/** These lie beside cases, and are none. */
const BESIDE_CASE = /\.(schema|expected)\.json$/i;
/** Tables, and files that only go with a mesh. Any other is offered to the mesh readers. */
const NO_MESH = /\.(ya?ml|jsonc?|csv|tsv|txt|dat|md|h5|hdf5?|he5|bin|face|edge)(\.gz)?$/i;

const MODEL_MARK = new TextEncoder().encode("porogpu\nrom format\n");

/** By its content; or by its name, so that a damaged one is not taken for a mesh. */
export function isModelFile([name, bytes]: [string, Uint8Array]): boolean {
  return MODEL_MARK.every((byte, k) => bytes[k] === byte) || /\.rom$/i.test(name);
}

export const stemOf = (name: string): string => name.replace(/(\.[^.]*)?(\.gz)?$/i, "");

/** Whether two sets have the very same files under those names. */
export function shareFiles(a: FileSet, b: FileSet, names: readonly string[]): boolean {
  return names.every((name) => a.get(name) === b.get(name));
}

export async function exampleProject(example: Example): Promise<Project> {
  const [bytes, mesh] = await Promise.all([
    fetchExampleFile(example.case),
    example.mesh ? fetchExampleFile(`${example.mesh}.gz`) : undefined,
  ]);
  const text = decodeText(bytes, example.case);
  return {
    name: example.case,
    text,
    files: new Map(mesh && [[example.mesh!, mesh]]),
    origin: { example, text },
    isSI: true,
  };
}

export function toShared({ name, text, origin, isSI }: Project): SharedCase {
  return { name, text, example: origin?.example.id, isSI };
}

/** It has no files but its example's mesh. */
export async function fromShared({ name, text, example: id, isSI }: SharedCase): Promise<Project> {
  const example = exampleNamed(id);
  const base = example ? await exampleProject(example) : { files: new Map() };
  return { ...base, name, text, isSI };
}

/** Whether a case names a file or, as site.node stands for site.ele, one of its family. */
function mentions(text: string, file: string): boolean {
  const stem = stemOf(file).replace(/[^a-z0-9]/gi, ".");
  return new RegExp(`file["']?\\s*:\\s*["']?([^\\n,}]*[/\\\\])?${stem}\\.`).test(text);
}

/**
 * The project after a drop. A case takes the place of the open one. Without one, a mesh that the open case has no
 * use for waits for a starter.
 * @param lacksFile Whether the open case is waiting for a file.
 */
export function withFiles(project: Project, dropped: FileSet, lacksFile: boolean): Project {
  const names = [...dropped.keys()];
  const caseName = names.find((name) => CASE.test(name) && !BESIDE_CASE.test(name));
  const files = new Map([...project.files, ...[...dropped].filter(([name]) => !CASE.test(name))]);
  if (caseName && dropped.get(caseName)!.length > LIMITS.caseBytes.most) {
    throw new Error(`${caseName}: this is too large for a case; put long tables in CSV files`);
  }
  const { name, text } = caseName ? { name: caseName, text: decodeText(dropped.get(caseName)!, caseName) } : project;

  // An example's caption, credit and exact solution last only as long as its mesh.
  let { origin } = project;
  const ownMesh = origin?.example.mesh;
  if (ownMesh && dropped.has(ownMesh)) origin = undefined;
  if (caseName && !(ownMesh && mentions(text, ownMesh))) {
    if (origin && ownMesh) files.delete(ownMesh);
    origin = undefined;
  }

  const meshes = names.filter((file) => !NO_MESH.test(file));
  const isWanted = caseName !== undefined || lacksFile || meshes.some((mesh) => mentions(text, mesh));
  // The body is larger than the files of its boundaries.
  meshes.sort((a, b) => dropped.get(b)!.length - dropped.get(a)!.length);
  const isSI = project.isSI && text === project.text && origin === project.origin;
  return { name, text, files, origin, isSI, waiting: isWanted ? [] : [...meshes, ...(project.waiting ?? [])] };
}

export function starterProject({ files, origin }: Project, meshName: string, text: string): Project {
  const own = [...files].filter(([name]) => name !== origin?.example.mesh);
  return { name: `${stemOf(meshName)}.yaml`, text, files: own.length < files.size ? new Map(own) : files };
}

import { InputError } from "../../src/errors.js";
import { checkMesh } from "../../src/mesh/check.js";
import type { Mesh } from "../../src/mesh/mesh.js";
import { parseMesh } from "../../src/mesh/read.js";

/** Contents by path. The first is the mesh file. */
export type Files = Record<string, string | Uint8Array>;

export function readFiles(files: Files, notices: string[] = []): Promise<Mesh> {
  const open = (path: string) => (path in files ? Buffer.from(files[path]) : undefined);
  const [name] = Object.keys(files);
  return parseMesh(open(name)!, name, { open, onNotice: (message) => notices.push(message) });
}

/** Bytes that upset text and binary numbers. Neighbours take turns, so a field of two bytes or more meets them all. */
const WRONG_BYTES = [
  [0x0a, 0x39, 0xff],
  [0x00, 0x2d, 0x7f],
];

/** Cuts one of the files at every byte, and changes every byte. The result must be a mesh or an `InputError`. */
export async function expectSurvivesDamage(files: Files, name: string): Promise<void> {
  const bytes = Buffer.from(files[name]);
  for (let at = 0; at < bytes.length; at++) {
    await expectSurvives({ ...files, [name]: bytes.subarray(0, at) }, `cut at byte ${at}`);
  }
  await expectSurvivesChanges(files, name);
}

export async function expectSurvivesChanges(files: Files, name: string): Promise<void> {
  const bytes = Uint8Array.from(Buffer.from(files[name]));
  for (let at = 0; at < bytes.length; at++) {
    for (const byte of WRONG_BYTES[at % 2]) {
      await expectSurvives({ ...files, [name]: bytes.with(at, byte) }, `byte ${at} set to ${byte}`);
    }
  }
}

async function expectSurvives(files: Files, damage: string): Promise<void> {
  // Recording the stacks of the expected errors would take most of the time.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  const outcome = await readFiles(files).catch((error: Error) => error);
  Error.stackTraceLimit = stackTraceLimit;
  if (outcome instanceof InputError) return;
  if (outcome instanceof Error) throw new Error(damage, { cause: outcome });
  checkMesh(outcome);
}

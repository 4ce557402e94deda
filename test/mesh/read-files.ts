import { expect } from "vitest";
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

/** Cuts one of the files at every byte, and changes every byte. The result must be a mesh or an `InputError`. */
export async function expectSurvivesDamage(files: Files, name: string): Promise<void> {
  const bytes = Uint8Array.from(Buffer.from(files[name]));
  for (let at = 0; at < bytes.length; at++) {
    for (const damaged of [bytes.subarray(0, at), ...[0x0a, 0x2d, 0x39, 0xff].map((byte) => bytes.with(at, byte))]) {
      const outcome = await readFiles({ ...files, [name]: damaged }).catch((error: Error) => error);
      if (outcome instanceof Error) expect(outcome, `at byte ${at}`).toBeInstanceOf(InputError);
      else checkMesh(outcome);
    }
  }
}

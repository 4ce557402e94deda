import { InputError } from "../errors.js";
import { buildMesh } from "./formats/build-mesh.js";
import { looksLikeGmsh, readGmsh } from "./formats/gmsh/read-gmsh.js";
import type { RawMesh } from "./formats/raw-mesh.js";
import type { Mesh } from "./mesh.js";

/** How much of a file is searched for the marks of its format. */
const HEAD_BYTES = 4096;

/**
 * Reads a mesh file, recognising its format by its content: Gmsh 2.2 or 4.1, ASCII or binary.
 * @param name What error messages call the file.
 */
export async function parseMesh(
  bytes: Uint8Array,
  name: string,
  options: { onNotice?: (message: string) => void } = {},
): Promise<Mesh> {
  void options;
  return buildMesh(await readAnyFormat(withoutByteOrderMark(bytes), name), name);
}

/** It returns a promise so that a format's reader may be loaded on demand. */
function readAnyFormat(bytes: Uint8Array, name: string): Promise<RawMesh> {
  const head = String.fromCharCode(...bytes.subarray(0, HEAD_BYTES));
  if (looksLikeGmsh(head)) return Promise.resolve(readGmsh(withLineFeeds(bytes, head), name));
  throw new InputError(name, whyUnreadable(head, name));
}

/** Windows editors and shells mark text as UTF-8 or save it as UTF-16. The readers see plain UTF-8. */
function withoutByteOrderMark(bytes: Uint8Array): Uint8Array {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return bytes.subarray(3);
  if (first === 0xff && second === 0xfe) return new TextEncoder().encode(new TextDecoder("utf-16le").decode(bytes));
  if (first === 0xfe && second === 0xff) return new TextEncoder().encode(new TextDecoder("utf-16be").decode(bytes));
  return bytes;
}

/** A file without line feeds in its head is text whose lines end in a lone carriage return. */
function withLineFeeds(bytes: Uint8Array, head: string): Uint8Array {
  return head.includes("\n") ? bytes : bytes.map((byte) => (byte === 0x0d ? 0x0a : byte));
}

function whyUnreadable(head: string, name: string): string {
  if (head.trim() === "") return "the file is empty";
  if (head.startsWith("\x1f\x8b") || head.startsWith("PK\x03\x04")) return "the file is compressed; unpack it first";
  if (head.startsWith("version https://git-lfs"))
    return "this is a Git LFS pointer; fetch the mesh with `git lfs pull`";
  if (/\.geo$/i.test(name)) return "this is a Gmsh geometry; mesh it first with `gmsh -2` or `gmsh -3`";
  return (
    "not a Gmsh mesh, since it does not start with $MeshFormat. Only Gmsh 2.2 and 4.1 files are read; " +
    "convert other formats with Gmsh or meshio"
  );
}

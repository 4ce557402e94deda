import type { Mesh } from "../mesh/mesh.js";
import { type Project, shareFiles } from "./project.js";
import type { FileSet, Inspection } from "./protocol.js";
import { Remote } from "./remote.js";

/** A check that has taken this long is dropped for a newer one, since the edit may be what mends it. */
const PATIENCE_MILLISECONDS = 3000;

/** Checks cases and reads meshes in a worker. While a case's mesh stays the same, so does the object. */
export class Checker {
  private remote = new Remote();
  private files?: FileSet;
  private known?: { key: string; mesh: Mesh; files: FileSet; usedFiles: string[] };
  private busySince = 0;

  async inspect({ name, text, files }: Project, anySize = false): Promise<Inspection> {
    const remote = this.remoteWith(files);
    const known = this.known && shareFiles(this.known.files, files, this.known.usedFiles) ? this.known : undefined;
    const found = await remote.call("inspect", { name, text }, { knownKey: known?.key, anySize });
    if (found.meshKey === undefined) return found;
    const mesh = found.meshKey === known?.key ? known.mesh : found.mesh;
    if (mesh) this.known = { key: found.meshKey, mesh, files, usedFiles: found.usedFiles };
    return { ...found, mesh };
  }

  starterFor(meshName: string, files: FileSet): Promise<string> {
    return this.remoteWith(files).call("starterFor", meshName);
  }

  /** Stops whatever is being read. Its calls reject with `Closed`. */
  restart(): void {
    this.remote.close();
    this.remote = new Remote();
    this.files = undefined;
  }

  private remoteWith(files: FileSet): Remote {
    const isStuck = performance.now() - this.busySince > PATIENCE_MILLISECONDS;
    if (this.remote.hasFailed || (this.remote.isBusy && (isStuck || files !== this.files))) this.restart();
    if (!this.remote.isBusy) this.busySince = performance.now();
    if (files !== this.files) this.remote.tell("setFiles", (this.files = files));
    return this.remote;
  }
}

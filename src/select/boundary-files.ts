import type { Boundary } from "../case/types.js";
import { InputError } from "../errors.js";
import { pathBeside } from "../mesh/formats/open-file.js";
import { topDimension } from "../mesh/formats/raw-mesh.js";
import type { Mesh } from "../mesh/mesh.js";
import type { SelectionSources } from "./selector.js";

/** The mesh with a group for each `.vtu` file that conditions are `on`. OpenGeoSys keeps these beside the mesh's file. */
export async function addBoundaryFiles(
  given: Mesh,
  meshPath: string,
  boundaries: Boundary[],
  sources: SelectionSources,
): Promise<Mesh> {
  let mesh = given;
  for (const [index, { on }] of boundaries.entries()) {
    for (const name of [on].flat()) {
      const isKnown = Object.hasOwn(mesh.boundaries, name) || Object.hasOwn(mesh.nodeSets ?? {}, name);
      if (isKnown || !/\.vtu$/i.test(name)) continue;
      const place = `boundaries[${index}].on`;
      const file = pathBeside(meshPath, name);
      const raw = await sources.readFile(file);
      const kind = topDimension(raw.blocks) < mesh.dimension - 1 ? "nodeSets" : "boundaries";
      const { Selector } = await import("./selector.js");
      const members = await new Selector(mesh, { ...sources, readFile: () => Promise.resolve(raw) }).select(
        kind,
        { file },
        place,
      );
      if (members.length === 0) throw new InputError(place, `${file} holds no part of the mesh's surface`);
      mesh = { ...mesh, [kind]: { ...mesh[kind], [name]: members } };
    }
  }
  return mesh;
}

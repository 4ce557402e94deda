import type { Case } from "../case/types.js";
import { cellCount, type Mesh } from "../mesh/mesh.js";

/** The cells that each named material has, in order of precedence: where regions overlap, the one of fewer cells holds. */
function claims(mesh: Mesh, names: readonly string[]): Map<string, Uint32Array> {
  const isTaken = new Uint8Array(cellCount(mesh));
  return new Map(
    names.map((name) => {
      const own = mesh.regions[name].filter((cell) => !isTaken[cell]);
      for (const cell of own) isTaken[cell] = 1;
      return [name, own];
    }),
  );
}

function byPrecedence({ regions }: Mesh, { materials }: Case): string[] {
  const sizes = Object.keys(materials).flatMap((name) =>
    name === "default" ? [] : { name, size: new Set(regions[name]).size },
  );
  return sizes
    .toReversed()
    .sort((a, b) => a.size - b.size)
    .map(({ name }) => name);
}

/**
 * The case and mesh to build a model of, for a refinement of the original mesh. Refining can give an inclusion more cells
 * than a layer that it reaches into. Each material then gets a region of just the cells that it had at first.
 */
export function keepingMaterials(problem: Case, original: Mesh, mesh: Mesh): { problem: Case; mesh: Mesh } {
  if (mesh === original) return { problem, mesh };
  const [wanted, found] = [original, mesh].map((ranked) => claims(mesh, byPrecedence(ranked, problem)));
  if ([...wanted].every(([name, cells]) => cells.length === found.get(name)!.length)) return { problem, mesh };
  const [regions, materials] = [{ ...mesh.regions }, { ...problem.materials }];
  for (const [name, cells] of wanted) {
    const alias = `${name} (without overlaps)`;
    if (cells.length > 0) [regions[alias], materials[alias]] = [cells, materials[name]];
    delete materials[name];
  }
  return { problem: { ...problem, materials }, mesh: { ...mesh, regions } };
}

import type { ResolvedMaterial } from "../../case/material.js";
import { InputError } from "../../errors.js";
import type { Posed } from "../posed.js";
import { agglomerate, type Partition, piecesOf } from "./agglomerate.js";

const numbersOf = (m: ResolvedMaterial): number[] => [m.lambda, m.mu, m.alpha, m.storage, m.density, ...m.mobility];

/** Polytopes that cross no region, nor any jump in a material as long as there are few. Without a count, the cells. */
export function polytopesOf(posed: Posed, count: number | undefined, notice: (message: string) => void): Partition {
  const { facets, grid, networks, links } = posed;
  const place = "discretization.polytopes";
  if (count === undefined) return { count: grid.cellCount, partOf: grid.meshCell.map((_, cell) => cell) };
  if (count > grid.cellCount) throw new InputError(place, `must be at most the mesh's ${grid.cellCount} cells`);

  const regionsOf = new Array<string>(grid.cellCount).fill("");
  Object.values(grid.mesh.regions).forEach((cells, k) =>
    cells.forEach((cell) => (regionsOf[grid.gridCell[cell]] += ` ${k}`)),
  );
  const regions = piecesOf(facets, (a, b) => regionsOf[a] === regionsOf[b]);
  if (count < regions.count)
    throw new InputError(place, `must be at least ${regions.count}, one for each connected piece of a region`);

  const values = networks.map(({ materials }) => materials.map((m) => [...numbersOf(m), m.fluidDensity].join()));
  const uniform = piecesOf(
    facets,
    (a, b) =>
      regionsOf[a] === regionsOf[b] &&
      values.every((value) => value.of(a) === value.of(b)) &&
      links.every(({ coefficient }) => coefficient[a] === coefficient[b]),
  );
  if (uniform.count <= Math.max(regions.count, count / 2) || count === grid.cellCount)
    return agglomerate(facets, uniform, count);
  notice("Material values vary within polytopes, and each takes their mean. Keep sharp contrasts apart by regions.");
  return agglomerate(facets, regions, count);
}

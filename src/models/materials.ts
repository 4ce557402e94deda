import type { Compile } from "../case/expression.js";
import { type MaterialValues, RANGES, type ResolvedMaterial, resolveMaterial } from "../case/material.js";
import type { Material, Property } from "../case/types.js";
import { show } from "../case/wording.js";
import { InputError } from "../errors.js";
import type { Grid } from "../fem/grid.js";
import { cellsByRegion } from "./groups.js";
import { PropertyReader } from "./properties.js";

/** The materials of a grid's cells. */
export class CellMaterials {
  /** Those that some cell has. A material that varies in space is listed once per cell. */
  readonly inUse: (ResolvedMaterial & { name: string })[] = [];
  private readonly indexOf: Int32Array;

  /** Where regions overlap, the smaller one's material holds: it is the inclusion. */
  constructor(grid: Grid, materials: Record<string, Material>, compile: Compile) {
    const names = Object.keys(materials);
    const regions = cellsByRegion(grid, names, "materials").map((cells, k) => ({ cells, name: names[k] }));
    const indexOf = (this.indexOf = new Int32Array(grid.cellCount).fill(-1));
    for (const { cells, name } of regions.toReversed().sort((a, b) => a.cells.length - b.cells.length)) {
      const own = cells.filter((cell) => indexOf[cell] < 0);
      const { at, varies } = materialByCell(new PropertyReader(grid, compile), materials[name], `materials.${name}`);
      for (let k = 0; k < own.length; k++) {
        if (k === 0 || varies) this.inUse.push({ ...at(own[k]), name });
        indexOf[own[k]] = this.inUse.length - 1;
      }
    }

    const bare = indexOf.indexOf(-1);
    if (bare < 0) return;
    const [region] = Object.entries(grid.mesh.regions).find(([, cells]) => cells.includes(grid.meshCell[bare])) ?? [];
    const where = region === undefined ? "the cells outside every region have" : `region ${show(region)} has`;
    throw new InputError("materials", `${where} no material; give one, or a "default"`);
  }

  of(cell: number): ResolvedMaterial {
    return this.inUse[this.indexOf[cell]];
  }

  /** A coefficient, cell by cell. */
  field(coefficient: (material: ResolvedMaterial) => number): Float64Array {
    const { indexOf } = this;
    const values = this.inUse.map(coefficient);
    const field = new Float64Array(indexOf.length);
    for (let cell = 0; cell < field.length; cell++) field[cell] = values[indexOf[cell]];
    return field;
  }
}

function materialByCell(
  reader: PropertyReader,
  { permeability, ...rest }: Material,
  place: string,
): { at: (cell: number) => ResolvedMaterial; varies: boolean } {
  const given = Object.entries(rest).filter(([, property]) => property !== undefined) as [keyof Material, Property][];
  const scalars = given.map(
    ([key, property]) => [key, reader.scalar(property, RANGES[key], `${place}.${key}`)] as const,
  );
  const tensor = reader.tensor(permeability, RANGES.permeability, `${place}.permeability`);
  const at = (cell: number): ResolvedMaterial => {
    const values: Record<string, number | number[]> = { permeability: tensor(cell) };
    for (const [key, value] of scalars) values[key] = value(cell);
    return resolveMaterial(values as unknown as MaterialValues, (cause, key) =>
      reader.fail(key ? `${place}.${key}` : place, cause, cell),
    );
  };
  return { at, varies: reader.varies };
}

export function mobilityTimes({ mobility }: ResolvedMaterial, vector: readonly number[]): number[] {
  const [xx, yy, zz, xy, yz, xz] = mobility;
  const [x, y, z = 0] = vector;
  const product = [xx * x + xy * y + xz * z, xy * x + yy * y + yz * z];
  return vector.length === 2 ? product : [...product, xz * x + yz * y + zz * z];
}

import { type ResolvedMaterial, resolveMaterial } from "../case/material.js";
import type { Material } from "../case/types.js";
import { show } from "../case/wording.js";
import { InputError } from "../errors.js";
import type { Grid } from "../fem/grid.js";
import { cellsByRegion } from "./groups.js";

/** The materials of a grid's cells. */
export class CellMaterials {
  /** Those that some cell has. */
  readonly inUse: (ResolvedMaterial & { name: string })[] = [];
  private readonly indexOf: Int32Array;

  /** Where regions overlap, the smaller one's material holds: it is the inclusion. */
  constructor(grid: Grid, materials: Record<string, Material>) {
    const names = Object.keys(materials);
    const regions = cellsByRegion(grid, names, "materials").map((cells, k) => ({ cells, name: names[k] }));
    const indexOf = (this.indexOf = new Int32Array(grid.cellCount).fill(-1));
    for (const { cells, name } of regions.toReversed().sort((a, b) => a.cells.length - b.cells.length)) {
      const own = cells.filter((cell) => indexOf[cell] < 0);
      for (const cell of own) indexOf[cell] = this.inUse.length;
      if (own.length > 0) this.inUse.push({ ...resolveMaterial(materials[name]), name });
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

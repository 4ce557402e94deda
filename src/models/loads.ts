import type { Compile } from "../case/expression.js";
import type { Case, Expression } from "../case/types.js";
import { Load, ONE, type Sampling } from "../fem/load.js";
import { type Patch, wholePatch } from "../fem/patch.js";
import type { Space } from "../fem/space.js";
import { requireComponents } from "./groups.js";
import type { CellMaterials } from "./materials.js";

/** The loads on the solid, in the parts that a balance tells apart. */
export class Loads {
  readonly all: Load[] = [];
  /** All but those of plates. Their forces count as reactions. */
  readonly force: Load;

  constructor(
    private readonly spaces: { displacement: Space } & Sampling,
    private readonly compile: Compile,
  ) {
    this.force = this.newForce();
  }

  newForce(): Load {
    const { displacement } = this.spaces;
    this.all.push(new Load(displacement, displacement.grid.dimension, this.spaces));
    return this.all.at(-1)!;
  }

  addForce(patch: Patch, components: readonly Expression[], place: string): void {
    requireComponents(components, this.spaces.displacement.grid.dimension, place);
    components.forEach((expression, axis) =>
      this.force.add(patch, this.compile(expression, `${place}[${axis}]`), (_, c) => (c === axis ? 1 : 0)),
    );
  }

  /** Adds a case's body force, and the weight of the body. */
  addVolumeLoads({ bodyForce, gravity }: Case, materials: CellMaterials): void {
    const { grid } = this.spaces.displacement;
    if (bodyForce) this.addForce(wholePatch(grid), bodyForce, "bodyForce");
    if (!gravity) return;
    requireComponents(gravity, grid.dimension, "gravity");
    this.force.add(wholePatch(grid), ONE, (cell, c) => materials.of(cell).density * gravity[c]);
  }
}

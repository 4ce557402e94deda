// What a reduced model needs the whole mesh for. A run touches none of it until its fields or a point are read.
import type { Compile } from "../case/expression.js";
import type { Case } from "../case/types.js";
import { Locator } from "../fem/evaluate.js";
import { Grid } from "../fem/grid.js";
import { combination } from "../linalg/arrays.js";
import type { FieldModel } from "../models/biot-fields.js";
import { biotModel } from "../models/biot.js";
import { Flow } from "../models/flow.js";
import { locate } from "../models/groups.js";
import { spacesOf } from "../models/spaces.js";
import { startOf } from "../models/start.js";
import { vectorsOf } from "./basis.js";
import type { Contents } from "./contents.js";
import { type FieldSpace, fieldSpaces } from "./fields.js";
import { type Parts, projectionOf } from "./projection.js";

export class Body {
  readonly fields: FieldSpace[];
  private readonly spaces: ReturnType<typeof spacesOf>;
  private locator?: Locator;

  constructor(
    private readonly contents: Pick<Contents, "base" | "bases" | "gram">,
    private readonly compile: Compile,
  ) {
    const { base, bases } = contents;
    this.spaces = spacesOf(base, new Grid(base.mesh));
    this.fields = fieldSpaces(this.spaces, bases.length);
  }

  /** The materials of a checked case in all cells, for stresses and fluxes. */
  modelOf(problem: Case): FieldModel {
    const { spaces, compile } = this;
    const { displacement, pressure } = spaces;
    const flow = new Flow(problem, spaces, compile);
    const start = startOf(problem, pressure, flow, compile);
    return { displacement, pressure, flow, start, materials: flow.fields[0].materials, gravity: problem.gravity };
  }

  project(problem: Case): Parts {
    const { base, bases, gram } = this.contents;
    const model = biotModel({ ...problem, formulation: "displacement" }, { mesh: base.mesh, compile: this.compile });
    return projectionOf(model, problem, this.fields, bases, gram ? "L2" : "H1");
  }

  /** For each field, the components of each of its modes and lifts at a point. */
  rowsAt(point: readonly number[], place: string): number[][][] {
    const at = locate((this.locator ??= new Locator(this.spaces.pressure.grid)), point, place);
    return this.contents.bases.map((basis, k) => this.fields[k].valuesAt(at, vectorsOf(basis)));
  }

  /** The fields, in the stored order, for the coefficients of each. */
  expand(coefficients: readonly number[][]): Float64Array[] {
    return this.contents.bases.map((basis, k) =>
      coefficients[k].length > 0
        ? combination(coefficients[k], vectorsOf(basis))
        : new Float64Array(this.fields[k].length),
    );
  }
}

import { elasticity } from "../../kernels/forms/biot.js";
import type { Compile } from "../case/expression.js";
import type { Case } from "../case/types.js";
import { FixedValues } from "../fem/fixed-values.js";
import { fluxLoad } from "../fem/flux-load.js";
import { Grid } from "../fem/grid.js";
import { rigidMotions } from "../fem/rigid-motions.js";
import { embeddingOfLinear, formOperator, linearSpace, quadraticSpace, type Space } from "../fem/space.js";
import type { DefiniteProblem } from "../linalg/preconditioner.js";
import type { Mesh } from "../mesh/mesh.js";
import type { System } from "../schemes/system.js";
import { flowOperators } from "./biot-operators.js";
import { biotStorage } from "./biot-storage.js";
import { addPlateForces, applyBoundaries, type Conditions } from "./conditions.js";
import { Loads } from "./loads.js";
import { CellMaterials } from "./materials.js";
import { type Start, startOf } from "./start.js";
import { requireWellPosed } from "./well-posed.js";

/** Biot's equations, discretised in space. */
export interface BiotModel {
  system: System;
  displacement: Space;
  pressure: Space;
  materials: CellMaterials;
  conditions: Conditions;
  fixedDisplacement: FixedValues;
  loads: Loads;
  start: Start;
  /** Where it is only just well posed. */
  cautions: string[];
  gravity?: readonly number[];
}

export function biotModel(problem: Case, { mesh, compile }: { mesh: Mesh; compile: Compile }): BiotModel {
  const grid = new Grid(mesh);
  const d = grid.dimension;
  const materials = new CellMaterials(grid, problem.materials, compile);
  const linear = linearSpace(grid);
  let quadraticOnce: Space | undefined;
  const quadratic = (): Space => (quadraticOnce ??= quadraticSpace(grid));
  const displacement = problem.elements === "P1/P1" ? linear : quadratic();
  const spaces = { displacement, pressure: linear, quadratic };

  const loads = new Loads(spaces, compile);
  const start = startOf(problem, linear, materials, compile);
  const conditions = applyBoundaries(grid, problem.boundaries ?? [], loads, compile);
  const fixedU = new FixedValues(displacement, d, conditions.displacement);
  const fixedAtVertices = new FixedValues(linear, d, conditions.displacement);
  const fixedP = new FixedValues(linear, 1, conditions.pressure);
  loads.addVolumeLoads(problem);
  loads.addPointSources(problem);
  addPlateForces(conditions.plates, fixedU, loads);
  if (problem.gravity) loads.addGravity(problem.gravity, materials);
  if (start.stress) loads.force.addShape(fluxLoad(displacement, d, start.stress, grid.measures.keys()).map((f) => -f));

  const motions = rigidMotions(grid);
  const cautions = requireWellPosed({
    linear,
    displacement,
    materials,
    conditions,
    motions,
    fixedAtVertices,
    fixed: fixedU,
    initial: typeof start.state === "string" ? start.state : undefined,
    initialKey: problem.time === "steady" ? "time" : "initial",
  });

  const moduli = { lambda: materials.field((m) => m.lambda), mu: materials.field((m) => m.mu) };
  const elasticOn = (space: Space, { freedom }: FixedValues): DefiniteProblem => ({
    operator: formOperator(elasticity, space, space, moduli),
    ...freedom,
  });
  const linearA = { ...elasticOn(linear, fixedAtVertices), modes: motions };
  const A =
    displacement === linear
      ? linearA
      : {
          ...elasticOn(displacement, fixedU),
          lower: { problem: linearA, prolongation: embeddingOfLinear(displacement, d) },
        };

  const parts = {
    displacement,
    pressure: linear,
    materials,
    conditions,
    fixedDisplacement: fixedU,
    loads,
    start,
    cautions,
    gravity: problem.gravity,
  };
  const system: System = {
    A,
    ...flowOperators(spaces, materials, conditions.robin, problem.mass === "lumped"),
    freePressure: fixedP.freedom.free,
    unknowns: d * displacement.nodeCount + linear.nodeCount,
    ...loads.totals,
    impose(t, { u, p }) {
      if (u) fixedU.impose(u, t);
      if (p) fixedP.impose(p, t);
    },
    initial: start.state,
    pressureAt: start.pressureAt,
    storage: () => biotStorage(parts, problem, fixedP.freedom.free),
  };
  return { ...parts, system };
}

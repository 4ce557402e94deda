import { diffusion, divergence, elasticity, mass, pressureForce } from "../../kernels/forms/biot.js";
import { formKernel } from "../../kernels/forms/form.js";
import { lagrange } from "../../kernels/forms/lagrange.js";
import type { ElementOperator } from "../../kernels/operators.js";
import { type Compile, compileExpression } from "../case/expression.js";
import type { ResolvedMaterial } from "../case/material.js";
import type { Case } from "../case/types.js";
import { FixedValues } from "../fem/fixed-values.js";
import { Grid } from "../fem/grid.js";
import { Load } from "../fem/load.js";
import { nodesOn, type Patch } from "../fem/patch.js";
import { rigidMotions } from "../fem/rigid-motions.js";
import { embeddingOfLinear, formOperator, linearSpace, quadraticSpace, type Space, valueAtNode } from "../fem/space.js";
import type { DefiniteProblem } from "../linalg/preconditioner.js";
import type { Mesh } from "../mesh/mesh.js";
import type { System } from "../schemes/system.js";
import { addVolumeLoads, applyBoundaries } from "./conditions.js";
import { CellMaterials } from "./materials.js";
import { requireWellPosed } from "./well-posed.js";

/** Biot's equations, discretised in space. */
export interface BiotModel {
  system: System;
  displacement: Space;
  pressure: Space;
  materials: CellMaterials;
}

/** ∫ conductance p q over some facets. */
function robinOperator(space: Space, patch: Patch, conductance: number): ElementOperator {
  const element = lagrange(patch.dimension, space.element.degree);
  const nodes = nodesOn(patch, space);
  const kernel = formKernel(mass, element, element);
  const coefficients = [patch.measures.map((measure) => conductance * measure)];
  return { kind: "element", kernel, input: nodes, output: nodes, geometry: new Float64Array(), coefficients };
}

function initialOf({ initial = { pressure: 0 } }: Case, space: Space): System["initial"] {
  if (typeof initial === "string") return initial === "equilibrium" ? "steady" : initial;
  const pressure = compileExpression(initial.pressure ?? 0, "initial.pressure");
  return new Float64Array(space.nodeCount).map((_, node) => valueAtNode(space, node, pressure.at, 0));
}

export function biotModel(problem: Case, { mesh, compile }: { mesh: Mesh; compile: Compile }): BiotModel {
  const grid = new Grid(mesh);
  const d = grid.dimension;
  const materials = new CellMaterials(grid, problem.materials, compile);
  const linear = linearSpace(grid);
  let quadraticOnce: Space | undefined;
  const quadratic = (): Space => (quadraticOnce ??= quadraticSpace(grid));
  const displacement = problem.elements === "P1/P1" ? linear : quadratic();

  const [f, g] = [new Load(displacement, d, quadratic), new Load(linear, 1, quadratic)];
  addVolumeLoads(grid, problem, f, g);
  const conditions = applyBoundaries(grid, problem, f, g);
  const fixedU = new FixedValues(displacement, d, conditions.displacement);
  const fixedP = new FixedValues(linear, 1, conditions.pressure);
  const freeAtVertices = new FixedValues(linear, d, conditions.displacement).free;
  const motions = rigidMotions(grid);
  const { free } = fixedU;
  requireWellPosed({
    linear,
    displacement,
    materials,
    conditions,
    motions,
    freeAtVertices,
    free,
    initial: problem.initial,
  });

  const moduli = { lambda: materials.field((m) => m.lambda), mu: materials.field((m) => m.mu) };
  const alpha = materials.field((m) => m.alpha);
  // Since |ε|² ≥ (div u)²/d, the solid is never softer in dilation than λ + 2μ/d.
  const compliance = (m: ResolvedMaterial): number => m.alpha ** 2 / (m.lambda + (2 * m.mu) / d);
  const omega = Math.max(...materials.inUse.map((m) => (m.alpha === 0 ? 0 : compliance(m) / m.storage)));

  const linearA: DefiniteProblem = {
    operator: formOperator(elasticity, linear, linear, moduli),
    free: freeAtVertices,
    modes: motions,
  };
  const A: DefiniteProblem =
    displacement === linear
      ? linearA
      : {
          operator: formOperator(elasticity, displacement, displacement, moduli),
          free,
          lower: { problem: linearA, prolongation: embeddingOfLinear(displacement, d) },
        };

  const system: System = {
    A,
    B: [
      formOperator(diffusion, linear, linear, { mobility: materials.field((m) => m.mobility[0]) }),
      ...conditions.robin.map(({ patch, conductance }) => robinOperator(linear, patch, conductance)),
    ],
    C: formOperator(mass, linear, linear, { density: materials.field((m) => m.storage) }),
    D: formOperator(divergence, displacement, linear, { alpha }),
    Dt: formOperator(pressureForce, linear, displacement, { alpha }),
    L: formOperator(mass, linear, linear, { density: materials.field(compliance) }),
    freePressure: fixedP.free,
    bounds: { omega },
    unknowns: d * displacement.nodeCount + linear.nodeCount,
    f: (t) => f.at(t),
    g: (t) => g.at(t),
    impose(t, { u, p }) {
      if (u) fixedU.impose(u, t);
      if (p) fixedP.impose(p, t);
    },
    initial: initialOf(problem, linear),
  };
  return { system, displacement, pressure: linear, materials };
}

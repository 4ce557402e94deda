// Each operator of the library beside its reference matrix, with coefficients that differ in every cell.
import { diffusion, divergence, elasticity, mass, pressureForce } from "../../kernels/forms/biot.js";
import { type Form, formKernel } from "../../kernels/forms/form.js";
import { lagrange } from "../../kernels/forms/lagrange.js";
import type { ElementOperator } from "../../kernels/operators.js";
import { Grid } from "../../src/fem/grid.js";
import { facetPatch, nodesOn } from "../../src/fem/patch.js";
import { coordinateOf, formOperator, linearSpace, quadraticSpace, type Space } from "../../src/fem/space.js";
import { cellCount, type Mesh } from "../../src/mesh/mesh.js";
import { randomValues, skinOf, verticesOf } from "./distorted-mesh.js";
import { type Field, type Integrand, integrands, referenceAssembly } from "./reference-assembly.js";
import type { ReferenceMatrix } from "./reference-matrix.js";

export interface OperatorPair {
  operator: ElementOperator;
  reference: ReferenceMatrix;
}

export function fieldOf(space: Space, components: number): Field {
  const positions = Array.from({ length: space.nodeCount }, (_, node) =>
    Array.from({ length: space.grid.dimension }, (_, axis) => coordinateOf(space, node, axis)),
  );
  return { degree: space.element.degree, components, positions };
}

export function cellsOf(mesh: Mesh): { cell: number; vertices: number[] }[] {
  return verticesOf(mesh).map((vertices, cell) => ({ cell, vertices }));
}

/** From 0.1 to 10, in the mesh's order of cells. */
const coefficient = (mesh: Mesh, seed: number): Float64Array => randomValues(cellCount(mesh), seed).map((r) => 10 ** r);

function onCells(form: Form, degrees: [number, number], integrand: (...values: Float64Array[]) => Integrand) {
  return (mesh: Mesh): OperatorPair => {
    const grid = new Grid(mesh);
    const [trial, test] = degrees.map((degree) => (degree === 1 ? linearSpace(grid) : quadraticSpace(grid)));
    const values = form.coefficients.map((_, k) => coefficient(mesh, 10 + k));
    const reordered = values.map((byCell) => Float64Array.from(grid.meshCell, (cell) => byCell[cell]));
    const named = Object.fromEntries(form.coefficients.map((name, k) => [name, reordered[k]]));
    const components = { scalar: 1, vector: mesh.dimension };
    const [v, u] = [fieldOf(test, components[form.test]), fieldOf(trial, components[form.trial])];
    return {
      operator: formOperator(form, trial, test, named),
      reference: referenceAssembly(mesh, cellsOf(mesh), v, u, integrand(...values)),
    };
  };
}

function facetMass(mesh: Mesh): OperatorPair {
  const grid = new Grid(mesh);
  const [space, patch, conductance] = [
    linearSpace(grid),
    facetPatch(grid, mesh.boundaries.skin, "skin"),
    coefficient(mesh, 10),
  ];
  const [nodes, element, field] = [nodesOn(patch, space), lagrange(patch.dimension, 1), fieldOf(space, 1)];
  return {
    operator: {
      kind: "element",
      kernel: formKernel(mass, element, element),
      input: nodes,
      output: nodes,
      geometry: new Float64Array(),
      coefficients: [patch.measures.map((measure, k) => measure * conductance[grid.meshCell[patch.cells[k]]])],
    },
    reference: referenceAssembly(mesh, skinOf(mesh), field, field, integrands.mass(conductance)),
  };
}

/** Those that read and write the same nodes. */
export const SQUARE_FORMS = {
  "P2 elasticity": onCells(elasticity, [2, 2], integrands.elasticity),
  "P1 elasticity": onCells(elasticity, [1, 1], integrands.elasticity),
  mass: onCells(mass, [1, 1], integrands.mass),
  diffusion: onCells(diffusion, [1, 1], integrands.diffusion),
  "facet mass": facetMass,
};

export const FORMS = {
  ...SQUARE_FORMS,
  "P2/P1 divergence": onCells(divergence, [2, 1], integrands.divergence),
  "P1/P1 divergence": onCells(divergence, [1, 1], integrands.divergence),
  "P2/P1 pressure force": onCells(pressureForce, [1, 2], integrands.pressureForce),
  "P1/P1 pressure force": onCells(pressureForce, [1, 1], integrands.pressureForce),
};

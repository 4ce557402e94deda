// The equation on the dynamic boundary, in the space that `surface` asks for.
import { diffusion, mass } from "../../../kernels/forms/biot.js";
import type { SparseMatrix } from "../../../kernels/operators.js";
import { ANY, type Range } from "../../case/material.js";
import { InputError } from "../../errors.js";
import { product, transpose, weightedTotal } from "../../linalg/sparse.js";
import { centreOf, formatPosition } from "../../mesh/geometry.js";
import type { MeshEquation } from "../mesh/equation.js";
import { NOT_NEGATIVE, type Setting, timeless } from "../mesh/setting.js";
import { matrixOf, type Simplices } from "../mesh/simplices.js";
import { compileDensity, forcingOf, type SourceTerm } from "../mesh/sources.js";
import { times } from "../matrices.js";
import type { BoundaryMesh } from "./boundary-mesh.js";
import { harmonicHats } from "./harmonic.js";
import { correctedHats } from "./lod.js";
import type { Part } from "./parts.js";

const POSITIVE: Range = { expected: "above 0 for a multiscale method", accepts: (value) => value > 0 };

export interface SurfacePart extends Part {
  mesh: BoundaryMesh;
  /** Where the unknowns are at the fine nodes: ∫ μ p, for the hat function μ of each coarse node. */
  moments?: SparseMatrix;
  /** Where they are the coefficients of multiscale functions: those on the fine mesh. */
  basis?: SparseMatrix;
}

/** The localisation error falls by about a half with each layer, and should do so with each halving of the cells. */
function defaultLayers({ measures, nodesPerCell }: Simplices): number {
  const across = (measures.length / (nodesPerCell - 1)) ** (1 / (nodesPerCell - 1));
  return Math.max(2, Math.ceil(Math.log2(across)) - (nodesPerCell === 3 ? 1 : 0));
}

/** In a multiscale basis, tested with the plain hat functions. */
function inBasis({ host }: Setting, fine: Part, hats: SparseMatrix, basis: SparseMatrix): Part {
  const { M, A, f, dependsOnU, jacobian } = fine;
  const test = transpose(hats);
  const reduced = (matrix: SparseMatrix): SparseMatrix => product(host, product(host, test, matrix), basis);
  return {
    M: reduced(M),
    A: reduced(A),
    f: (t, p) => times(test, f(t, dependsOnU ? times(basis, p) : p)),
    dependsOnU,
    jacobian: jacobian && ((t, p) => reduced(jacobian(t, times(basis, p)))),
  };
}

export async function surfacePart(equation: MeshEquation, setting: Setting, mesh: BoundaryMesh): Promise<SurfacePart> {
  const { host, tables } = setting;
  const { boundaries = [], surface: { method = "refined", layers } = {} } = equation;
  const { coarse, fine, firstChild, hats, owners, isFixed } = mesh;
  if (method === "harmonic" && fine.nodesPerCell === 3)
    throw new InputError("surface.method", '"harmonic" is for the curves that bound a 2D mesh; in 3D use "lod"');
  const isCut = fine.nodeCount > coarse.nodeCount;

  const perCell = (valueIn: (owner: number, cell: number) => number): Float64Array => {
    const values = new Float64Array(fine.measures.length);
    owners.forEach((k, parent) => {
      for (let cell = firstChild[parent]; cell < firstChild[parent + 1]; cell++) values[cell] = valueIn(k, cell);
    });
    return values;
  };
  const coefficient = (key: "capacity" | "diffusion" | "reaction", otherwise: number, range: Range): Float64Array => {
    const placeOf = (k: number): string => `boundaries[${k}].dynamic.${key}`;
    const formulas = boundaries.map(({ dynamic }, k) =>
      timeless(setting.compile)(dynamic?.[key] ?? otherwise, placeOf(k)),
    );
    return perCell((k, cell) => {
      const corners = fine.cellNodes.subarray(cell * fine.nodesPerCell, (cell + 1) * fine.nodesPerCell);
      const centre = centreOf(fine.points, [...corners]);
      const value = formulas[k].at(...centre, 0);
      if (range.accepts(value)) return value;
      throw new InputError(placeOf(k), `must be ${range.expected}, but is ${value} at ${formatPosition(centre)}`);
    });
  };
  const massWith = (density: Float64Array): Promise<SparseMatrix> => matrixOf(host, mass, fine, { density });

  const mobility = coefficient("diffusion", 0, method === "refined" ? NOT_NEGATIVE : POSITIVE);
  const stiffness = await matrixOf(host, diffusion, fine, { mobility });
  const sources: SourceTerm[] = [];
  for (const [k, { dynamic }] of boundaries.entries()) {
    if (dynamic?.source === undefined) continue;
    const density = compileDensity(dynamic.source, `boundaries[${k}].dynamic.source`, tables);
    sources.push({ density, mass: await massWith(perCell((owner) => Number(owner === k))) });
  }
  const part: Part = {
    M: await massWith(coefficient("capacity", 1, NOT_NEGATIVE)),
    A: weightedTotal([
      [1, stiffness],
      [1, await massWith(coefficient("reaction", 0, ANY))],
    ]),
    ...forcingOf(sources, fine.points),
  };
  if (!isCut) return { ...part, mesh };

  const moments = product(host, transpose(hats), await massWith(perCell(() => 1)));
  if (method === "refined") return { ...part, mesh, moments };
  if (method === "lod") {
    const scales = { mesh, coefficient: mobility, stiffness, moments, isFixed };
    const basis = await correctedHats(scales, layers ?? defaultLayers(coarse), setting);
    return { ...inBasis(setting, part, hats, basis), mesh, basis };
  }
  // Only the stiffness gains from harmonic functions, and with plain ones in the other terms all stays symmetric.
  const basis = harmonicHats(mesh, mobility);
  const plain = inBasis(setting, part, hats, hats);
  const gain = product(
    host,
    product(host, transpose(hats), stiffness),
    weightedTotal([
      [1, basis],
      [-1, hats],
    ]),
  );
  return {
    ...plain,
    A: weightedTotal([
      [1, plain.A],
      [1, gain],
    ]),
    mesh,
    basis,
  };
}

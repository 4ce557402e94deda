// The equation in the body, with the fluxes through its boundary.
import { anisotropicDiffusion, mass, type TensorEntry } from "../../../kernels/forms/biot.js";
import { drift } from "../../../kernels/forms/drift.js";
import type { SparseMatrix } from "../../../kernels/operators.js";
import { ANY } from "../../case/material.js";
import type { Grid } from "../../fem/grid.js";
import { weightedTotal } from "../../linalg/sparse.js";
import { toSparse } from "../../models/given-arrays.js";
import type { Part } from "../bulk-surface/parts.js";
import { Coefficients } from "./coefficients.js";
import type { MeshEquation } from "./equation.js";
import { massOn } from "./facets.js";
import { NOT_NEGATIVE, type Setting } from "./setting.js";
import { matrixOf } from "./simplices.js";
import { compileDensity, forcingOf, type SourceTerm } from "./sources.js";
import { submatrix } from "../matrices.js";

type Volume = Pick<Part, "M" | "A"> & { sources: SourceTerm[] };

/** The largest |b| h / 2α of the cells, with the length h and the diffusion α both along the drift b. */
function pecletNumber(grid: Grid, b: readonly Float64Array[], K: Record<TensorEntry, Float64Array>): number {
  let largest = 0;
  for (let cell = 0; cell < grid.cellCount; cell++) {
    const [x, y, z] = b.map((component) => component[cell]);
    let crossings = 0;
    for (let corner = 0; corner <= grid.dimension; corner++)
      crossings += Math.abs(grid.gradientOf(cell, corner).reduce((sum, slope, axis) => sum + slope * b[axis][cell], 0));
    const straight = K.xx[cell] * x * x + K.yy[cell] * y * y + K.zz[cell] * z * z;
    const along = straight + 2 * (K.xy[cell] * x * y + K.yz[cell] * y * z + K.xz[cell] * x * z);
    if (crossings > 0) largest = Math.max(largest, (x * x + y * y + z * z) ** 2 / (crossings * along));
  }
  return largest;
}

async function assembled(equation: MeshEquation, setting: Setting): Promise<Volume> {
  const { host, body, space, tables } = setting;
  const d = space.grid.dimension;
  const coefficients = new Coefficients(equation, setting);
  const massWith = (density: Float64Array): Promise<SparseMatrix> => matrixOf(host, mass, body, { density });
  const [K, b, reaction] = [coefficients.diffusion(), coefficients.drift(), coefficients.scalar("reaction", ANY)];
  const terms = [await matrixOf(host, anisotropicDiffusion(d), body, K)];
  if (reaction.some(Boolean)) terms.push(await massWith(reaction));
  if (b) terms.push(await matrixOf(host, drift(d), body, { bx: b[0], by: b[1], bz: b[2] }));
  const peclet = b ? pecletNumber(space.grid, b, K) : 0;
  if (peclet > 1) {
    setting.notice(
      `Warning: the drift outweighs diffusion across a cell (Péclet number ${peclet.toPrecision(3)}), so u may oscillate at steep fronts. Refine the mesh until it is below 1.`,
    );
  }

  const sources: SourceTerm[] = [];
  for (const { term, place, cells } of coefficients.shares("source")) {
    const inside = coefficients.zeros();
    for (const cell of cells) inside[cell] = 1;
    sources.push({ density: compileDensity(term, place, tables), mass: await massWith(inside) });
  }
  const M = await massWith(coefficients.scalar("capacity", NOT_NEGATIVE));
  return { M, A: weightedTotal(terms.map((term) => [1, term])), sources };
}

function given({ matrices, source = 0 }: MeshEquation, { space: { grid }, tables }: Setting): Volume {
  const { vertexOfPoint, vertexCount } = grid;
  const points = new Uint32Array(vertexCount);
  vertexOfPoint.forEach((vertex, point) => vertex >= 0 && (points[vertex] = point));
  const [M, A] = (["M", "A"] as const).map((name) =>
    submatrix(
      toSparse(matrices![name], vertexOfPoint.length, vertexOfPoint.length, `matrices.${name}`),
      points,
      points,
    ),
  );
  const sources = [{ density: compileDensity(source, "source", tables), mass: M }];
  return { M, A, sources };
}

export async function bodyPart(equation: MeshEquation, setting: Setting): Promise<Part> {
  const { M, A, sources } = equation.matrices ? given(equation, setting) : await assembled(equation, setting);
  const terms: [number, SparseMatrix][] = [[1, A]];
  for (const [k, { on, inflow, robin }] of (equation.boundaries ?? []).entries()) {
    if (inflow === undefined && !robin) continue;
    const place = `boundaries[${k}]`;
    const facets = await massOn(setting, on, `${place}.on`);
    if (inflow !== undefined)
      sources.push({ density: compileDensity(inflow, `${place}.inflow`, setting.tables), mass: facets });
    if (!robin) continue;
    const outside = { ...setting.compile(robin.value, `${place}.robin.value`), dependsOnU: false, place };
    terms.push([robin.conductance, facets]);
    sources.push({ density: outside, mass: weightedTotal([[robin.conductance, facets]]) });
  }
  return { M, A: weightedTotal(terms), ...forcingOf(sources, setting.body.points) };
}

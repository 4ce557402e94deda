import { sumOver } from "./assemble.js";
import type { Model } from "./model.js";
import type { DynamicState } from "./newmark.js";
import { gradientOf } from "./view.js";

type Values = (x: number, y: number, z: number, t: number) => readonly number[];

/** A known solution. */
export interface ExactSolution {
  /** m, by axis. It is differentiated numerically, so it must be smooth. */
  displacement: Values;
  /** Pa, by network. */
  pressures: Values;
}

/** Norms of the error. The sum of the first two is the DG norm. */
export interface Errors {
  /** √∫ σ(e) : ε(e) within the polytopes. */
  strain: number;
  /** The root of the penalty on the displacement error's jumps. */
  jumps: number;
  /** Σ ‖√storage · (p − p_h)‖ over the networks. */
  pressure: number;
}

/** The step of central differences, as a share of a polytope's size. */
const DIFFERENCE = 1e-5;

export function errorsOf(model: Model, { U, P }: DynamicState, exact: ExactSolution, t: number): Errors {
  const { basis, solid, fluid, faces } = model;
  const { d } = basis;
  const [degree, values] = [2 * basis.degree + 3, new Float64Array(basis.size)];
  const pressures = fluid.alpha.map(() => 0);
  let [strain, jumps] = [0, 0];
  basis.partOf.forEach((K, cell) =>
    basis.overCell(cell, degree, (x, y, z, weight) => {
      basis.at(K, x, y, z, values);
      const h = DIFFERENCE * basis.volumes[K] ** (1 / d);
      const error = gradientOf(model, U, K, values);
      for (let a = 0; a < d; a++) {
        const moved = (by: number): readonly number[] =>
          exact.displacement(a === 0 ? x + by : x, a === 1 ? y + by : y, a === 2 ? z + by : z, t);
        const [ahead, behind] = [moved(h), moved(-h)];
        for (let c = 0; c < d; c++) error[c][a] -= (ahead[c] - behind[c]) / (2 * h);
      }
      const shear = sumOver(d, (a) => sumOver(d, (b) => error[a][b] * (error[a][b] + error[b][a])));
      strain += weight * (solid.mu[K] * shear + solid.lambda[K] * sumOver(d, (a) => error[a][a]) ** 2);
      exact.pressures(x, y, z, t).forEach((p, j) => {
        pressures[j] += weight * fluid.storage[j][K] * (p - fluid.layout.dot(P, K, j, values)) ** 2;
      });
    }),
  );
  for (const face of faces) {
    const { penalty } = solid.on(face);
    for (const side of face.sides) {
      const n = basis.facets.normalOf(side);
      const across = n.map((_, c) =>
        n.map((_, e) => sumOver(d, (a) => sumOver(d, (b) => n[a] * n[b] * penalty(c, e, a, b)))),
      );
      basis.overSide(side, degree, (x, y, z, weight) => {
        const [inner, outer = exact.displacement(x, y, z, t)] = face.owners.map((K): readonly number[] => {
          basis.at(K, x, y, z, values);
          return n.map((_, c) => solid.layout.dot(U, K, c, values));
        });
        jumps +=
          weight * sumOver(d, (c) => sumOver(d, (e) => across[c][e] * (inner[c] - outer[c]) * (inner[e] - outer[e])));
      });
    }
  }
  return {
    strain: Math.sqrt(strain),
    jumps: Math.sqrt(jumps),
    pressure: sumOver(pressures.length, (j) => Math.sqrt(pressures[j])),
  };
}

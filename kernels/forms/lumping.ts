import { sum } from "../expr.js";
import type { ElementKernel } from "../operators.js";

/**
 * On linear elements: `density` times the mass matrix M, plus `lumped` times what lumping adds to it, diag(M 1) − M.
 * That part only moves fluid between neighbours, as a diffusion of the pressure's rate would.
 */
export function lumpedMass(dimension: number): ElementKernel {
  const shape = { nodes: dimension + 1, components: 1 };
  const offDiagonal = 1 / ((dimension + 1) * (dimension + 2));
  return {
    name: `lumped_mass_${dimension}d`,
    input: shape,
    output: shape,
    geometry: [],
    coefficients: ["density", "lumped"],
    body(input, [density, lumped]) {
      const p = input.flat();
      const total = sum(p);
      return p.map((own) => {
        const excess = sum(p.filter((other) => other !== own).map((other) => own.minus(other)));
        return [density.times(own.plus(total)).plus(lumped.times(excess)).times(offDiagonal)];
      });
    },
  };
}

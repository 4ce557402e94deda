import { anisotropicDiffusion, diffusion, divergence, mass, pressureForce } from "../../kernels/forms/biot.js";
import { formKernel } from "../../kernels/forms/form.js";
import { lagrange } from "../../kernels/forms/lagrange.js";
import { lumpedMass } from "../../kernels/forms/lumping.js";
import type { ElementOperator } from "../../kernels/operators.js";
import type { ResolvedMaterial } from "../case/material.js";
import { nodesOn, type Patch } from "../fem/patch.js";
import { formOperator, kernelOperator, type Space } from "../fem/space.js";
import type { System } from "../schemes/system.js";
import type { Conditions } from "./conditions.js";
import type { CellMaterials } from "./materials.js";

/** ∫ conductance p q over some facets. */
function robinOperator(space: Space, patch: Patch, conductance: number): ElementOperator {
  const element = lagrange(patch.dimension, space.element.degree);
  const nodes = nodesOn(patch, space);
  const kernel = formKernel(mass, element, element);
  const coefficients = [patch.measures.map((measure) => conductance * measure)];
  return { kind: "element", kernel, input: nodes, output: nodes, geometry: new Float64Array(), coefficients };
}

function diffusionOperator(space: Space, materials: CellMaterials): ElementOperator {
  const d = space.grid.dimension;
  const entry = (k: number): Float64Array => materials.field(({ mobility }) => mobility[k]);
  const isIsotropic = ({ mobility }: ResolvedMaterial): boolean =>
    mobility.every((value, k) => value === (k < d ? mobility[0] : 0));
  if (materials.inUse.every(isIsotropic)) return formOperator(diffusion, space, space, { mobility: entry(0) });
  const [xx, yy, zz, xy, yz, xz] = [0, 1, 2, 3, 4, 5].map(entry);
  return formOperator(anisotropicDiffusion(d), space, space, { xx, yy, zz, xy, yz, xz });
}

/** The operators of the flow equation, and its coupling to the solid. */
export function flowOperators(
  { displacement, pressure }: Record<"displacement" | "pressure", Space>,
  materials: CellMaterials,
  robin: Conditions["robin"],
  isLumped: boolean,
): Pick<System, "B" | "C" | "D" | "Dt" | "L" | "bounds"> {
  const d = pressure.grid.dimension;
  const [alpha, density] = [materials.field((m) => m.alpha), materials.field((m) => m.storage)];
  // Since |ε|² ≥ (div u)²/d, the solid is never softer in dilation than λ + 2μ/d.
  const compliance = (m: ResolvedMaterial): number => m.alpha ** 2 / (m.lambda + (2 * m.mu) / d);
  const largest = (value: (m: ResolvedMaterial) => number): number =>
    materials.inUse.reduce((most, m) => Math.max(most, value(m)), 0);
  const omega = largest((m) => (m.alpha === 0 ? 0 : compliance(m) / m.storage));
  // The solid stores fluid too, and across a front D A⁻¹ Dᵀ couples neighbours as a mass matrix does: at most like
  // that of the compliance, and half as much again if the strain is constant in each cell.
  const spread = displacement.element.degree === 1 ? 1.5 : 1;
  const lumped = (m: ResolvedMaterial): number => m.storage + spread * compliance(m);
  return {
    B: [
      diffusionOperator(pressure, materials),
      ...robin.map(({ site, conductance }) => robinOperator(pressure, site.patch, conductance)),
    ],
    C: isLumped
      ? kernelOperator(lumpedMass(d), pressure, pressure, { density, lumped: materials.field(lumped) })
      : formOperator(mass, pressure, pressure, { density }),
    D: formOperator(divergence, displacement, pressure, { alpha }),
    Dt: formOperator(pressureForce, pressure, displacement, { alpha }),
    L: formOperator(mass, pressure, pressure, { density: materials.field(compliance) }),
    bounds: { omega, contrast: largest((m) => m.lambda + (2 * m.mu) / d) * largest((m) => 1 / m.mu) },
  };
}

// The rules for a case's thermal keys.
import { InputError } from "../errors.js";
import { requireOneOf, type ResolvedMaterial } from "./material.js";
import { isObject } from "./schema-parts.js";
import type { Case, Material } from "./types.js";

export const THERMAL_PROPERTIES = ["thermalExpansion", "thermalStress", "heatCapacity", "thermalConductivity"] as const;

/** Every part of a case that may hold thermal keys, with those keys. */
function* holdersIn(problem: Case): Generator<[place: string, holder: unknown, keys: readonly string[]]> {
  const { materials, boundaries = [], pointSources = [], initial, scheme } = problem;
  for (const [name, material] of Object.entries(materials))
    yield [`materials.${name}.`, material, [...THERMAL_PROPERTIES, "poreExpansion"]];
  for (const [k, boundary] of boundaries.entries())
    yield [`boundaries[${k}].`, boundary, ["temperature", "heatFlux", "convection"]];
  for (const [k, source] of pointSources.entries()) yield [`pointSources[${k}].`, source, ["heat"]];
  yield ["", problem, ["heatSource"]];
  yield ["initial.", initial, ["temperature"]];
  yield ["scheme.stabilization.", scheme?.stabilization, ["temperature"]];
}

function checkThermalMaterial(material: Material, place: string): void {
  requireOneOf(material, [["thermalExpansion"], ["thermalStress"]], place, "referenceTemperature needs it: ");
  const missing = (["heatCapacity", "thermalConductivity"] as const).find((key) => material[key] === undefined);
  if (missing) throw new InputError(`${place}.${missing}`, "missing; referenceTemperature needs it");
}

/** Refuses thermal keys without a reference temperature, and materials that lack them with one. */
export function checkHeat(problem: Case): void {
  if (problem.referenceTemperature !== undefined) {
    for (const [name, material] of Object.entries(problem.materials))
      checkThermalMaterial(material, `materials.${name}`);
    return;
  }
  for (const [place, holder, keys] of holdersIn(problem)) {
    const key = isObject(holder) ? keys.find((key) => holder[key] !== undefined) : undefined;
    if (key === undefined) continue;
    throw new InputError(place + key, "the case has no heat equation. Give referenceTemperature, in K, which adds it");
  }
}

export interface ThermalValues {
  thermalExpansion?: number;
  thermalStress?: number;
  heatCapacity: number;
  /** xx, yy, zz, xy, yz, xz. */
  thermalConductivity: readonly number[];
}

/**
 * Heat as one more fluid in the same solid: β stands for alpha, the heat capacity for the storage, and the
 * conductivity for the mobility.
 */
export function resolveHeat(
  { thermalExpansion, thermalStress, heatCapacity, thermalConductivity }: ThermalValues,
  fluids: readonly ResolvedMaterial[],
  reference: number,
  fail: (cause: string, key?: string) => never,
): ResolvedMaterial {
  const [{ lambda, mu, density }] = fluids;
  // Plane strain holds the third direction, so the bulk modulus is that of 3D there too.
  const beta = thermalStress ?? thermalExpansion! * (3 * lambda + 2 * mu);
  if (!Number.isFinite(beta)) fail(`its thermalStress works out to ${beta}`);
  const least = reference * fluids.reduce((sum, { poreExpansion: c, storage }) => sum + (c && c ** 2 / storage), 0);
  if (least >= heatCapacity) {
    const sum = fluids.length > 1 ? ", summed over the networks," : "";
    fail(
      `is too large for a stable material: poreExpansion² / storage${sum} must be below heatCapacity / ` +
        `referenceTemperature = ${(heatCapacity / reference).toPrecision(3)}, not ${(least / reference).toPrecision(3)}`,
      "poreExpansion",
    );
  }
  const unused = { fluidDensity: 0, poreExpansion: 0 };
  return { lambda, mu, density, alpha: beta, storage: heatCapacity, mobility: thermalConductivity, ...unused };
}

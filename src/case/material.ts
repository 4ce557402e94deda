import { InputError } from "../errors.js";
import { isByNetwork } from "./fields.js";
import type { Material } from "./types.js";
import { alternatives } from "./wording.js";

/** The keys of a material that have a value at each place. */
export type PropertyKey = Exclude<keyof Material, "permeabilityLaw">;

/** A material's parameters at one place, for one fluid. The permeability is xx, yy, zz, xy, yz, xz. */
export type MaterialValues = {
  [Key in keyof Pick<Material, PropertyKey>]: Key extends "permeability" ? readonly number[] : number;
};

/** A material as the coefficients of Biot's equations. */
export interface ResolvedMaterial {
  lambda: number;
  mu: number;
  alpha: number;
  storage: number;
  /** permeability / viscosity, m²/(Pa·s): xx, yy, zz, xy, yz, xz. */
  mobility: readonly number[];
  density: number;
  fluidDensity: number;
  poreExpansion: number;
}

/** The values that a parameter may take. `expected` completes "must be …". */
export interface Range {
  expected: string;
  accepts: (value: number) => boolean;
}

export const ANY: Range = { expected: "a finite number", accepts: Number.isFinite };
const positive: Range = { expected: "a number above 0", accepts: (value) => value > 0 };
const notNegative: Range = { expected: "a number, 0 or more", accepts: (value) => value >= 0 };

export const RANGES: Record<PropertyKey, Range> = {
  lambda: ANY,
  mu: positive,
  young: positive,
  poisson: { expected: "a number above -1 and below 0.5", accepts: (value) => value > -1 && value < 0.5 },
  bulkModulus: positive,
  shearModulus: positive,
  alpha: notNegative,
  biotModulus: positive,
  storage: notNegative,
  permeability: notNegative,
  viscosity: positive,
  density: notNegative,
  solidDensity: notNegative,
  porosity: { expected: "a number from 0 to 1", accepts: (value) => value >= 0 && value <= 1 },
  fluidDensity: notNegative,
  thermalExpansion: ANY,
  thermalStress: ANY,
  poreExpansion: ANY,
  heatCapacity: positive,
  thermalConductivity: notNegative,
};

type Choice = readonly (readonly (keyof Material)[])[];

const STIFFNESS: Choice = [
  ["lambda", "mu"],
  ["young", "poisson"],
  ["bulkModulus", "shearModulus"],
];
const DENSITY: Choice = [["density"], ["solidDensity", "porosity"]];

/** Throws unless the material has one of the sets of keys, and none of the others. */
export function requireOneOf(material: Material, sets: Choice, place: string, why = ""): void {
  const given = sets.flat().filter((key) => material[key] !== undefined);
  const set = sets.find((keys) => given.length > 0 && given.every((key) => keys.includes(key)));
  if (!set) {
    const found = given.length === 0 ? "" : `; it has ${given.join(", ")}`;
    throw new InputError(place, `${why}give ${alternatives(sets.map((keys) => keys.join(" with ")))}${found}`);
  }
  const missing = set.find((key) => !given.includes(key));
  if (missing) throw new InputError(`${place}.${missing}`, `missing; ${given[0]} needs it`);
}

/** Throws an `InputError` unless the material's keys fit together. */
export function checkMaterial(material: Material, place: string, hasGravity: boolean): void {
  requireOneOf(material, STIFFNESS, place);
  requireOneOf(material, [["biotModulus"], ["storage"]], place);
  if (!hasGravity) return;
  requireOneOf(material, DENSITY, place, "gravity needs the weight: ");
  if (material.fluidDensity === undefined) throw new InputError(`${place}.fluidDensity`, "missing; gravity needs it");
  if (material.density === undefined && isByNetwork(material.fluidDensity))
    throw new InputError(`${place}.density`, "missing; gravity needs it where each network has its own fluidDensity");
}

function lameParameters({ lambda, mu, young, poisson, bulkModulus, shearModulus }: MaterialValues): [number, number] {
  if (young !== undefined && poisson !== undefined) {
    return [(young * poisson) / ((1 + poisson) * (1 - 2 * poisson)), young / (2 * (1 + poisson))];
  }
  if (bulkModulus !== undefined && shearModulus !== undefined) {
    return [bulkModulus - (2 * shearModulus) / 3, shearModulus];
  }
  return [lambda!, mu!];
}

/** All principal minors are at least 0, but for the rounding of a singular tensor's entries. */
export function isSemidefinite(tensor: readonly number[]): boolean {
  const size = Math.max(...tensor.map(Math.abs)) || 1;
  const [xx, yy, zz, xy, yz, xz] = tensor.map((entry) => entry / size);
  const determinant = xx * yy * zz + 2 * xy * yz * xz - xx * yz * yz - yy * xz * xz - zz * xy * xy;
  const minors = [xx, yy, zz, xx * yy - xy * xy, yy * zz - yz * yz, xx * zz - xz * xz, determinant];
  return minors.every((minor) => minor >= -1e-14);
}

/**
 * Takes the values of a checked material, each within its range.
 * @param fail Throws for values that do not fit together, and names the key at fault if there is one.
 */
export function resolveMaterial(
  values: MaterialValues,
  fail: (cause: string, key?: string) => never,
): ResolvedMaterial {
  const { alpha, biotModulus, permeability, viscosity, solidDensity = 0, porosity = 0, fluidDensity = 0 } = values;
  const [lambda, mu] = lameParameters(values);
  const storage = values.storage ?? 1 / biotModulus!;
  const mobility = permeability.map((entry) => entry / viscosity);
  const density = values.density ?? (1 - porosity) * solidDensity + porosity * fluidDensity;

  const derived = { lambda, mu, storage, mobility: mobility[0] + mobility[1] + mobility[2] };
  for (const [name, value] of Object.entries(derived)) {
    if (!Number.isFinite(value)) fail(`its ${name} works out to ${value}`);
  }
  const bulkModulus = lambda + (2 * mu) / 3;
  if (!(bulkModulus > 0)) fail(`the bulk modulus lambda + 2 mu / 3 must be above 0, not ${bulkModulus}`, "lambda");
  if (!isSemidefinite(permeability)) fail("the tensor is negative in some direction", "permeability");
  return { lambda, mu, alpha, storage, mobility, density, fluidDensity, poreExpansion: values.poreExpansion ?? 0 };
}

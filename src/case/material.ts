import { InputError } from "../errors.js";
import type { Material } from "./types.js";

/** A material as the coefficients of Biot's equations. */
export interface ResolvedMaterial {
  lambda: number;
  mu: number;
  alpha: number;
  storage: number;
  /** permeability / viscosity, m²/(Pa·s). */
  mobility: number;
}

/**
 * Throws an `InputError` unless the parameters fit together, which they do in a checked case.
 * The range of each parameter by itself is the schema's concern.
 */
export function resolveMaterial(material: Material, place = "material"): ResolvedMaterial {
  const resolved = {
    ...lameParameters(material, place),
    alpha: material.alpha,
    storage: storageOf(material, place),
    mobility: material.permeability / material.viscosity,
  };
  for (const [name, value] of Object.entries(resolved)) {
    if (!Number.isFinite(value)) throw new InputError(place, `its ${name} works out to ${value}`);
  }
  return resolved;
}

function lameParameters(material: Material, place: string): { lambda: number; mu: number } {
  const { lambda, mu, young, poisson } = material;
  const given = (["lambda", "mu", "young", "poisson"] as const).filter((key) => material[key] !== undefined);
  if (given.length === 2 && young !== undefined && poisson !== undefined) {
    return { lambda: (young * poisson) / ((1 + poisson) * (1 - 2 * poisson)), mu: young / (2 * (1 + poisson)) };
  }
  if (given.length === 2 && lambda !== undefined && mu !== undefined) {
    const bulkModulus = lambda + (2 * mu) / 3;
    if (bulkModulus > 0) return { lambda, mu };
    throw new InputError(`${place}.lambda`, `the bulk modulus lambda + 2 mu / 3 must be above 0, not ${bulkModulus}`);
  }
  if (given.length === 1) {
    const partner = { lambda: "mu", mu: "lambda", young: "poisson", poisson: "young" }[given[0]];
    throw new InputError(`${place}.${partner}`, `missing; ${given[0]} needs it`);
  }
  const found = given.length === 0 ? "" : `; it has ${given.join(", ")}`;
  throw new InputError(place, `give either lambda and mu, or young and poisson${found}`);
}

function storageOf({ biotModulus, storage }: Material, place: string): number {
  if (biotModulus !== undefined && storage !== undefined) {
    throw new InputError(place, "give either biotModulus or storage, not both");
  }
  if (biotModulus !== undefined) return 1 / biotModulus;
  if (storage !== undefined) return storage;
  throw new InputError(place, "give either biotModulus or its inverse, storage");
}

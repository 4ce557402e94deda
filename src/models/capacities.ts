// What a material stores of each stacked field, and how strongly that couples to the solid.
import type { ResolvedMaterial } from "../case/material.js";
import { innerProduct } from "../linalg/arrays.js";
import type { PerCell } from "./materials.js";

/**
 * A material in the stack's units. The fields' contents are a div u + ℂ p, where ℂ has the diagonal `storage`, and
 * −`expansion` between each fluid and the temperature, which comes last.
 */
export interface Capacities {
  a: number[];
  storage: number[];
  expansion: readonly number[];
  /** λ + 2μ/d. Since |ε|² ≥ (div u)²/d, the solid is never softer in dilation than that. */
  stiffness: number;
}

const NO_HEAT: readonly number[] = [];

export function capacitiesOf(
  parts: readonly ResolvedMaterial[],
  dimension: number,
  heat?: { reference: number; unit: number },
): Capacities {
  const [a, storage] = [parts.map((part) => part.alpha), parts.map((part) => part.storage)];
  const stiffness = parts[0].lambda + (2 * parts[0].mu) / dimension;
  if (!heat) return { a, storage, expansion: NO_HEAT, stiffness };
  a[a.length - 1] *= heat.unit;
  storage[a.length - 1] *= heat.unit ** 2 / heat.reference;
  return { a, storage, expansion: parts.slice(0, -1).map((part) => part.poreExpansion * heat.unit), stiffness };
}

/** An entry of ℂ, for i ≤ j. */
export function storageEntry({ storage, expansion }: Capacities, i: number, j: number): number {
  return i === j ? storage[i] : j === expansion.length ? -expansion[i] : 0;
}

/** An entry of a aᵀ/(λ + 2μ/d), which bounds what the solid stores. */
export function complianceEntry({ a, stiffness }: Capacities, i: number, j: number): number {
  return (a[i] * a[j]) / stiffness;
}

/** The power of two, in K, that makes the temperature's diagonal of C + L like the pressures'. */
export function temperatureUnit(unscaled: PerCell<Capacities>, measures: Float64Array): number {
  const sizes = unscaled.inUse[0].a.map((_, j) =>
    innerProduct(
      measures,
      unscaled.field((m) => storageEntry(m, j, j) + complianceEntry(m, j, j)),
    ),
  );
  const [heat, fluid] = [sizes.pop()!, Math.max(...sizes)];
  return fluid > 0 ? 2 ** Math.round(Math.log2(fluid / heat) / 2) : 1;
}

/** aᵀ M⁻¹ a/(λ + 2μ/d), where M is ℂ with factors on and off its diagonal. It is infinite unless M is positive. */
function strength({ a, storage, expansion, stiffness }: Capacities, on: number, off: number): number {
  // Eliminating the fluids leaves the last field with these.
  const last = a.length - 1;
  let [total, coupling, capacity] = [0, a[last], on * storage[last]];
  for (let j = 0; j < last; j++) {
    const [own, shared] = [on * storage[j], off * (expansion[j] ?? 0)];
    if (a[j] !== 0) total += a[j] ** 2 / stiffness / own;
    if (shared === 0) continue;
    coupling += (shared * a[j]) / own;
    capacity -= shared ** 2 / own;
  }
  if (capacity < 0) return Infinity;
  return total + (coupling === 0 ? 0 : coupling ** 2 / stiffness / capacity);
}

/** The largest eigenvalue of ℂ⁻¹ a aᵀ/(λ + 2μ/d) in any material. It does not depend on units. */
export function couplingStrength(materials: readonly Capacities[]): number {
  return materials.reduce((most, material) => Math.max(most, strength(material, 1, 1)), 0);
}

/**
 * The same for E⁻¹ (spread · a aᵀ/(λ + 2μ/d) + ℂ − E), where E is the diagonal of ℂ: the least ω for which
 * ω E − (ℂ − E) outweighs the solid's part.
 */
export function couplingStrengthApart(materials: readonly Capacities[], spread: number): number {
  let omega = 0;
  for (const material of materials) {
    const isBound = (bound: number): boolean => spread * strength(material, bound, -1) <= 1;
    if (omega === Infinity || isBound(omega)) continue;
    // ℂ is positive, so E⁻¹ (ℂ − E) stays below 1.
    let [low, high] = [omega, spread * strength(material, 1, 0) + 1];
    for (let halving = 0; halving < 50; halving++) {
      const middle = (low + high) / 2;
      [low, high] = isBound(middle) ? [low, middle] : [middle, high];
    }
    omega = high;
  }
  return omega;
}

/** The largest aᵀ (ℂ + a aᵀ/λ)⁻¹ a/λ in any cell. It reaches 1 only without storage. */
export function solidShare(capacities: PerCell<Capacities>, lambda: Float64Array): number {
  const unscaled = capacities.field((material) => strength({ ...material, stiffness: 1 }, 1, 1));
  return unscaled.reduce((most, own, cell) => Math.max(most, 1 / (1 + lambda[cell] / own)), 0);
}

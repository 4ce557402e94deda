// A case's pressure-like fields. Each obeys an equation like that of one fluid, under its own keys.
import type { Case, Expression, Property, Robin, Source, TensorProperty } from "./types.js";

/** What a case may say of one field, under the keys that it has for one fluid. */
interface FieldData {
  alpha: Property;
  storage: Property;
  biotModulus: Property;
  permeability: TensorProperty;
  viscosity: Property;
  fluidDensity: Property;
  poreExpansion: Property;
  pressure: Expression;
  inflow: Expression;
  robin: Robin;
  source: Source;
  rate: Expression;
}
export type FieldKey = keyof FieldData;

export interface CaseField {
  /** The name of its network, if the case has networks. */
  network?: string;
  /** For the temperature: the reference, from which it is counted. */
  reference?: number;
  /** Its value in a material, a boundary, a point source, an initial state or the case. */
  read<Key extends FieldKey>(holder: object, key: Key): FieldData[Key] | undefined;
  /** The path of that value within its holder, for messages. */
  keyOf(key: FieldKey, holder?: object): string;
}

/** Whether a value is an object by network. One that names a per-cell array is not. */
export function isByNetwork(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !Object.hasOwn(value, "cellData");
}

const valueIn = (holder: object, key: string): unknown =>
  Object.hasOwn(holder, key) ? (holder as Record<string, unknown>)[key] : undefined;

const ONE_FLUID: CaseField = { read: (holder, key) => valueIn(holder, key) as never, keyOf: (key) => key };

function networkField(network: string): CaseField {
  return {
    network,
    read(holder, key) {
      const value = valueIn(holder, key);
      return (isByNetwork(value) ? valueIn(value, network) : value) as never;
    },
    keyOf: (key, holder) => (holder && !isByNetwork(valueIn(holder, key)) ? key : `${key}.${network}`),
  };
}

const HEAT_KEYS: Partial<Record<FieldKey, string>> = {
  storage: "heatCapacity",
  permeability: "thermalConductivity",
  pressure: "temperature",
  inflow: "heatFlux",
  robin: "convection",
  source: "heatSource",
  rate: "heat",
};

function heatField(reference: number): CaseField {
  const keyOf = (key: FieldKey): string => HEAT_KEYS[key] ?? "";
  return {
    reference,
    keyOf,
    read(holder, key) {
      const value = valueIn(holder, keyOf(key));
      if (key !== "robin" || !value) return value as never;
      const { coefficient, temperature } = value as { coefficient: number; temperature: Expression };
      return { conductance: coefficient, pressure: temperature } as never;
    },
  };
}

export const isHeat = ({ reference }: CaseField): boolean => reference !== undefined;

/** The fluids in the case's order, and then the temperature. */
export function fieldsOf({ networks, referenceTemperature }: Case): CaseField[] {
  const fluids = networks?.map(networkField) ?? [ONE_FLUID];
  return referenceTemperature === undefined ? fluids : [...fluids, heatField(referenceTemperature)];
}

/** A field in a sentence, after "the". */
export function nameOfField(field: CaseField): string {
  if (isHeat(field)) return "temperature";
  return field.network === undefined ? "pressure" : `pressure of network "${field.network}"`;
}

import { cellCount, type Mesh } from "../mesh/mesh.js";
import { type AnyFields, type Field, type FieldKey, KINDS, listFields, ofNetwork } from "../run/quantities.js";
import { REGION_COLOURS } from "./colours.js";
import { shortened } from "./overlay/text.js";
import type { Range } from "./scales.js";
import type { Quantity, ViewSettings } from "./types.js";

/** One number per point or per cell. */
export interface Values {
  on: "points" | "cells";
  data: Float64Array;
}

const AXES = ["x", "y", "z"];
const STRESS_ENTRIES = ["xx", "yy", "zz", "xy", "yz", "xz"];
const PREFIXES: Record<number, string> = { [-4]: "p", [-3]: "n", [-2]: "µ", [-1]: "m", 0: "", 1: "k", 2: "M", 3: "G" };
const INVARIANTS: Record<string, { title: string; symbol: string } | undefined> = {
  mean: { title: "Mean total stress", symbol: "σm" },
  vonMises: { title: "Von Mises stress", symbol: "σv" },
};
const PARTS = {
  scalar: [undefined],
  vector: [undefined, ...AXES],
  tensor: [...Object.keys(INVARIANTS), ...STRESS_ENTRIES],
};

/** What can be shown of a field. */
export function quantitiesOf({ key, network }: Pick<Field<unknown>, "key" | "network">): Quantity[] {
  return PARTS[KINDS[key].shape].map((part) => ofNetwork(part ? `${key}.${part}` : key, network) as Quantity);
}

/** Without those of named networks. */
export const QUANTITIES = (Object.keys(KINDS) as FieldKey[]).flatMap((key) => quantitiesOf({ key }));

export function parseQuantity(quantity: Quantity): { key: FieldKey; part?: string; network?: string } {
  const [, key, part, network] = /^(\w+)(?:\.(\w+))?(?::(.*))?$/s.exec(quantity)!;
  return { key: key as FieldKey, part, network };
}

/** The field that a quantity is taken from, if the step has it. */
export function sourceOf(fields: AnyFields, quantity: Quantity): Field<Float64Array> | undefined {
  const { key, network } = parseQuantity(quantity);
  return listFields(fields).find((field) => field.key === key && (network === undefined || field.network === network));
}

/** Such as `Flux x, fractures`, `qx` and `m/s`. */
export function describeQuantity(quantity: Quantity): { title: string; symbol: string; unit: string } {
  const { key, part, network } = parseQuantity(quantity);
  const kind = KINDS[key];
  const { title, symbol } = part
    ? (INVARIANTS[part] ?? { title: `${kind.title} ${part}`, symbol: kind.symbol + part })
    : { title: kind.title, symbol: kind.shape === "vector" ? `|${kind.symbol}|` : kind.symbol };
  return { title: network === undefined ? title : `${title}, ${shortened(network)}`, symbol, unit: kind.unit };
}

/** In SI, a title such as `Displacement x (mm)`, with a prefix that keeps numbers short, and the range in that unit. */
export function legendScale(
  quantity: Quantity,
  [low, high]: Range,
  units: ViewSettings["units"],
): { title: string; range: Range } {
  const { title: name, unit: base } = describeQuantity(quantity);
  if (!units || !base) return { title: name, range: [low, high] };
  // Numbers stay between 0.5 and 5000, and a prefix comes in only outside that.
  const size = Math.max(Math.abs(low), Math.abs(high));
  const wanted =
    size < 0.5 ? Math.floor(Math.log10(2 * size) / 3) : Math.max(0, Math.ceil(Math.log10(size / 5000) / 3));
  const thousands = wanted in PREFIXES ? wanted : 0;
  const unit = Number(`1e${3 * thousands}`);
  return { title: `${name} (${PREFIXES[thousands]}${base})`, range: [low / unit, high / unit] };
}

export function valuesOf(fields: AnyFields, dimension: number, quantity: Quantity): Values {
  const { key, part } = parseQuantity(quantity);
  const [{ on, shape }, { value }] = [KINDS[key], sourceOf(fields, quantity)!];
  if (shape === "scalar") return { on, data: value };
  if (shape === "tensor") return { on, data: stressValues(value, part!) };
  return { on, data: part ? column(value, dimension, AXES.indexOf(part)) : lengths(value, dimension) };
}

/** Zeros if there is no such column, as for z in 2D. */
function column(rows: Float64Array, width: number, index: number): Float64Array {
  const data = new Float64Array(rows.length / width);
  if (index < width) for (let row = 0; row < data.length; row++) data[row] = rows[width * row + index];
  return data;
}

function lengths(vectors: Float64Array, dimension: number): Float64Array {
  const data = new Float64Array(vectors.length / dimension);
  for (let row = 0; row < data.length; row++) {
    let squared = 0;
    for (let axis = 0; axis < dimension; axis++) squared += vectors[dimension * row + axis] ** 2;
    data[row] = Math.sqrt(squared);
  }
  return data;
}

function stressValues(stress: Float64Array, part: string): Float64Array {
  if (STRESS_ENTRIES.includes(part)) return column(stress, 6, STRESS_ENTRIES.indexOf(part));
  const data = new Float64Array(stress.length / 6);
  const isMean = part === "mean";
  for (let cell = 0; cell < data.length; cell++) {
    const at = 6 * cell;
    const mean = (stress[at] + stress[at + 1] + stress[at + 2]) / 3;
    let deviation = 0;
    for (let k = 0; k < 3; k++) deviation += (stress[at + k] - mean) ** 2 + 2 * stress[at + 3 + k] ** 2;
    data[cell] = isMean ? mean : Math.sqrt(1.5 * deviation);
  }
  return data;
}

/** The number of each cell's region's colour, or −1. Where regions overlap, the smallest shows. */
export function regionValues(mesh: Mesh): Values {
  const data = new Float64Array(cellCount(mesh)).fill(-1);
  const largestFirst = [...Object.values(mesh.regions).entries()].sort(([, a], [, b]) => b.length - a.length);
  for (const [index, cells] of largestFirst) for (const cell of cells) data[cell] = index % REGION_COLOURS;
  return { on: "cells", data };
}

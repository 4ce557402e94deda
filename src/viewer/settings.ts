import { show, suggest } from "../case/wording.js";
import { InputError } from "../errors.js";
import { QUANTITIES } from "./quantities.js";
import type { ViewerOptions, ViewSettings } from "./types.js";

export const DEFAULTS: ViewSettings = {
  quantity: "pressure",
  range: "auto",
  deformation: "auto",
  edges: false,
  cut: null,
  highlight: null,
  markers: {},
  units: null,
  legend: true,
  theme: "light",
};

/** Throws an `InputError` for a value that is wrong. */
type Check = (value: unknown, place: string) => void;

const isNumber = (value: unknown): value is number => Number.isFinite(value);
const isRecord = (value: unknown): boolean => typeof value === "object" && value !== null && !Array.isArray(value);
const isPoint = (value: unknown): value is number[] =>
  Array.isArray(value) && (value.length === 2 || value.length === 3) && [...(value as unknown[])].every(isNumber);
const quote = (value: unknown): string =>
  Array.isArray(value) && value.length <= 4 ? `[${value.map(show).join(", ")}]` : show(value);

const must =
  (expected: string, accepts: (value: unknown) => boolean): Check =>
  (value, place) => {
    if (!accepts(value)) throw new InputError(place, `must be ${expected}, not ${quote(value)}`);
  };

const text = must("a string", (value) => typeof value === "string");
const flag = must("true or false", (value) => typeof value === "boolean");
const record = must("an object", isRecord);
const point = must("2 or 3 numbers", isPoint);
export const checkDirection = must("a direction of 2 or 3 numbers", (value) => isPoint(value) && value.some(Boolean));

const oneOf =
  (...words: string[]): Check =>
  (value, place) => {
    text(value, place);
    if (words.includes(value as string)) return;
    throw new InputError(place, `${show(value)} is unknown; ${suggest(value as string, words)}`);
  };

const keys =
  (checks: Record<string, Check>, areOptional: boolean): Check =>
  (value, place) => {
    record(value, place);
    const [given, known] = [value as Record<string, unknown>, Object.keys(checks)];
    const unknown = Object.keys(given).find((key) => !known.includes(key));
    if (unknown !== undefined) throw new InputError(`${place}.${unknown}`, `unknown key; ${suggest(unknown, known)}`);
    for (const key of known) if (!areOptional || given[key] !== undefined) checks[key](given[key], `${place}.${key}`);
  };

const nullOr =
  (checks: Record<string, Check>): Check =>
  (value, place) => {
    if (value !== null) keys(checks, false)(value, place);
  };

const SETTINGS: Record<keyof ViewSettings, Check> = {
  quantity: (value, place) => {
    // A network's name can be checked only against a step.
    if (typeof value !== "string" || !/^(pressure|flux(\.[xyz])?):/.test(value))
      oneOf(...QUANTITIES, "regions")(value, place);
  },
  range: must(
    '"auto" or two numbers, the lower one first',
    (value) => value === "auto" || (isPoint(value) && value.length === 2 && value[0] <= value[1]),
  ),
  deformation: must('"auto" or a number from 0', (value) => value === "auto" || (isNumber(value) && value >= 0)),
  edges: flag,
  cut: nullOr({
    normal: checkDirection,
    position: must("a number from 0 to 1", (value) => isNumber(value) && value >= 0 && value <= 1),
  }),
  highlight: nullOr({ kind: oneOf("regions", "boundaries", "nodeSets"), name: text }),
  markers: (value, place) => {
    record(value, place);
    for (const [name, at] of Object.entries(value as object)) point(at, `${place}.${name}`);
  },
  units: must('"SI" or null', (value) => value === "SI" || value === null),
  legend: flag,
  theme: oneOf("light", "dark"),
};

const OPTIONS: Record<keyof ViewerOptions, Check> = {
  ...SETTINGS,
  device: must("a GPUDevice", (value) => "createRenderPipeline" in Object(value)),
  onPick: must("a function", (value) => typeof value === "function"),
  pixelRatio: must("a number above 0", (value) => isNumber(value) && value > 0),
};

export const checkOptions = (options: ViewerOptions): void => keys(OPTIONS, true)(options, "options");
export const checkSettings = (settings: Partial<ViewSettings>): void => keys(SETTINGS, true)(settings, "settings");

/** Changes are copied, so that an object that the caller alters and passes again counts as new. */
export function changed(settings: ViewSettings, changes: Partial<ViewSettings>): ViewSettings {
  const given = Object.entries(changes).filter(([key, value]) => Object.hasOwn(SETTINGS, key) && value !== undefined);
  // Through JSON, since `structuredClone` refuses the proxies that UI frameworks wrap their state in.
  return { ...settings, ...(JSON.parse(JSON.stringify(Object.fromEntries(given))) as Partial<ViewSettings>) };
}

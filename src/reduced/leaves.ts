import { isObject } from "../case/schema-parts.js";
import type { Case, Expression } from "../case/types.js";

/** A number or a formula that the loads, the fixed values or the start are linear in. */
export interface Leaf {
  place: string;
  expression: Expression;
  /** The conductance of a value outside a boundary, and else 1. */
  factor: number;
}

const HOLDERS = ["boundaries", "bodyForce", "source", "heatSource", "pointSources", "initial"] as const;
/** They say where a condition acts. */
const SITE = /^(boundaries\[\d+\]\.on|pointSources\[\d+\]\.at)$/;
const NAMED_STARTS: unknown[] = ["steady", "equilibrium", "undrained"];

function leavesIn(value: unknown, place: string, factor = 1): Leaf[] {
  if (SITE.test(place) || (place.startsWith("initial") && NAMED_STARTS.includes(value))) return [];
  if (Array.isArray(value)) return value.flatMap((item, k) => leavesIn(item, `${place}[${k}]`));
  if (["number", "string", "function"].includes(typeof value))
    return [{ place, expression: value as Expression, factor }];
  if (!isObject(value)) return [];
  const conductance = /\.(robin|convection)\b/.test(place) ? (value.conductance ?? value.coefficient) : undefined;
  return Object.keys(value)
    .sort()
    .flatMap((key) => {
      const isOutside = typeof conductance === "number" && (key === "pressure" || key === "temperature");
      return leavesIn(value[key], `${place}.${key}`, isOutside ? conductance : 1);
    });
}

/** Those of a checked case, in an order that stored models rely on. */
export const leavesOf = (problem: Case): Leaf[] => HOLDERS.flatMap((key) => leavesIn(problem[key], key));

import { KINDS } from "../run/quantities.js";
import type { Sample } from "../run/results.js";
import { parseQuantity } from "../viewer/quantities.js";
import type { Quantity } from "../viewer/types.js";
import type { Trace } from "./protocol.js";

export const isOfCells = (quantity: Quantity): boolean => KINDS[parseQuantity(quantity).key].on === "cells";

/** One per frame, or none while the trace is still that of another quantity or run. */
export function valuesIn({ samples = [], inCell }: Trace, quantity: Quantity): number[] {
  if (isOfCells(quantity)) return inCell?.quantity === quantity ? inCell.values : [];
  const { key, part, network } = parseQuantity(quantity);
  return samples.flatMap((sample) => {
    const held = sample[key as keyof Sample];
    if (Array.isArray(held)) return part ? (held["xyz".indexOf(part)] ?? []) : Math.hypot(...held);
    return typeof held === "object" ? (held[network!] ?? []) : (held ?? []);
  });
}

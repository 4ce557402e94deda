// With u = ū + Φ a and p = p̄ + Ψ b, where ū and p̄ hold the fixed values, a and b obey a system of the same form.
import type { OperatorData } from "../../kernels/operators.js";
import { InputError } from "../errors.js";
import { combination, innerProduct, largestMagnitude } from "../linalg/arrays.js";
import { hostProducts } from "../linalg/products.js";
import type { BiotModel } from "../models/biot.js";
import type { Matrices } from "../models/matrices.js";
import type { System } from "../schemes/system.js";
import type { Unknowns } from "./fields.js";
import type { Product } from "./pod.js";

const ROUNDING = 1e-12;

export const difference = (x: Float64Array, y: Float64Array): Float64Array => combination([1, -1], [x, y]);

/** The fixed values, and zeros elsewhere. */
export function liftOf(system: System, t = 0): Unknowns {
  const lift = { u: system.A.free.map(() => 0), p: system.freePressure.map(() => 0) };
  system.impose(t, lift);
  return lift;
}

export function requireStillLift(system: System, lift: Unknowns, t: number): void {
  const { u, p } = liftOf(system, t);
  const moves = (now: Float64Array, first: Float64Array): boolean =>
    largestMagnitude(difference(now, first)) > ROUNDING * largestMagnitude(first);
  if (moves(u, lift.u) || moves(p, lift.p))
    throw new InputError("boundaries", "a reduced model needs fixed values that do not change in time");
}

export function requireReducible({ system, totalPressure, permeability, start }: BiotModel): void {
  if (totalPressure) throw new InputError("formulation", 'a reduced model needs the formulation "displacement"');
  if (permeability) throw new InputError("materials", "a reduced model cannot have a permeabilityLaw");
  const { initial, freePressure } = system;
  if (initial === "steady") return;
  if (initial === "undrained" || start.isSteady.includes(true))
    throw new InputError("initial", "a reduced model starts with all fields given, or with all steady");
  const jump = difference(initial, liftOf(system).p).map((entry, i) => entry * (1 - freePressure[i]));
  if (largestMagnitude(jump) > ROUNDING * largestMagnitude(initial))
    throw new InputError("initial", "a reduced model needs initial values that agree with those fixed on boundaries");
}

/** A model's equations on the modes of each field, and the way back from their coefficients. */
export function galerkin(
  model: BiotModel,
  [solid, ...scalars]: readonly Float64Array[][],
  [, product]: readonly Product[],
): { matrices: Matrices; expand: (coefficients: Unknowns) => Unknowns } {
  const { system, flow } = model;
  const [times, lift] = [hostProducts(), liftOf(system)];
  const zero = new Float64Array(model.pressure.nodeCount);
  const ones = scalars.map(() => 1);
  const stacked = scalars.flatMap((modes, j) =>
    modes.map((mode) =>
      flow.stack.join(
        scalars.map((_, k) => (k === j ? mode : zero)),
        ones,
      ),
    ),
  );
  const tested = (modes: Float64Array[], x: Float64Array): Float64Array =>
    Float64Array.from(modes, (mode) => innerProduct(mode, x));
  const sum = (terms: readonly OperatorData[], x: Float64Array): Float64Array =>
    combination(
      terms.map(() => 1),
      terms.map((term) => times(term, x)),
    );
  // Round-off must leave these symmetric, and a constant's diagonal entry in B no less than 0.
  const symmetric = (terms: readonly OperatorData[], modes: Float64Array[]): Float64Array[] => {
    const rows = modes.map((mode) => tested(modes, sum(terms, mode)));
    return rows.map((row, i) => row.map((entry, j) => (i === j ? Math.max(0, entry) : (entry + rows[j][i]) / 2)));
  };
  const force = tested(solid, difference(times(system.A.operator, lift.u), times(system.Dt, lift.p)));
  const leak = tested(stacked, sum(system.B, lift.p));
  const projected = (p: Float64Array): number[] =>
    scalars.flatMap((modes, j) => [...tested(modes, product(flow.stack.part(difference(p, lift.p), j)))]);
  const { initial } = system;
  return {
    matrices: {
      A: symmetric([system.A.operator], solid),
      B: symmetric(system.B, stacked),
      C: symmetric([system.C], stacked),
      L: symmetric([system.L], stacked),
      D: stacked.map((mode) => tested(solid, times(system.Dt, mode))),
      temperatures: flow.heat === undefined ? 0 : scalars[flow.heat].length,
      f(t) {
        requireStillLift(system, lift, t);
        return difference(tested(solid, system.f(t)), force);
      },
      g: (t) => difference(tested(stacked, system.g(t)), leak),
      initial: typeof initial === "string" ? initial : { pressure: projected(initial) },
    },
    expand: ({ u, p }) => ({
      u: combination([1, ...u], [lift.u, ...solid]),
      p: combination([1, ...p], [lift.p, ...stacked]),
    }),
  };
}

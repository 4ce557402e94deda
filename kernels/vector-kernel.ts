import { Expr } from "./expr.js";

export const MAXIMUM_SUMS = 8;

type Named<Name extends string> = Record<Name, Expr>;

/**
 * One fused pass over vectors of equal length. `V` names the vectors, `S` the scalars that live on the device,
 * and `C` up to four constants that the host supplies with each run. A pass must turn zeros into zeros,
 * because it also runs over padding. Names become WGSL identifiers, so they must not be its keywords.
 */
export interface VectorKernelDefinition<V extends string, S extends string, C extends string> {
  /** Identifies the kernel in caches and in emitted code. */
  name: string;
  /** At most seven: WebGPU guarantees eight storage buffers, and partial sums take one. */
  vectors: readonly V[];
  scalars?: readonly S[];
  constants?: readonly C[];
  /** New values of the vectors' entries, and terms to add up into scalars. Both see the old values. */
  each(old: Named<V | S | C>): { set?: Partial<Named<NoInfer<V>>>; sum?: Partial<Named<NoInfer<S>>> };
  /** New values of the scalars, computed once, after the sums have been stored. */
  after?(old: Named<S | C>): Partial<Named<NoInfer<S>>>;
}

export type Assignment = readonly [name: string, value: Expr];

/** A definition, traced into expressions. */
export interface VectorKernel<V extends string = string, S extends string = string, C extends string = string> {
  name: string;
  vectors: readonly V[];
  scalars: readonly S[];
  constants: readonly C[];
  set: readonly Assignment[];
  sum: readonly Assignment[];
  after: readonly Assignment[];
}

export function vectorKernel<V extends string, S extends string = never, C extends string = never>(
  definition: VectorKernelDefinition<V, S, C>,
): VectorKernel<V, S, C> {
  const { name, vectors, scalars = [], constants = [] } = definition;
  const names = [...vectors, ...scalars, ...constants];
  const inputs = Object.fromEntries(names.map((label) => [label, Expr.input(label)])) as Named<V | S | C>;
  const assignments = (values: object = {}): Assignment[] => Object.entries(values) as [string, Expr][];
  const { set, sum } = definition.each(inputs);
  if (vectors.length > 7 || constants.length > 4 || assignments(sum).length > MAXIMUM_SUMS) {
    throw new RangeError(`The kernel ${name} has too many vectors, constants or sums.`);
  }
  const after = definition.after?.(inputs);
  return { name, vectors, scalars, constants, set: assignments(set), sum: assignments(sum), after: assignments(after) };
}

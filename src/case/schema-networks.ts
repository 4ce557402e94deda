// The names of a case's networks, and the values that go by them.
import * as z from "zod/mini";
import { InputError } from "../errors.js";
import { LIMITS, within } from "../limits.js";
import { isByNetwork } from "./fields.js";
import { nearest } from "./nearest.js";
import { branch, isObject, list, mismatch, object, parse, refusal, text } from "./schema-parts.js";
import type { Case } from "./types.js";
import { show, suggest } from "./wording.js";

const name = text("a network's name");
export const networkNames = list("a list of names", name);

/** The names that the rest of a case is checked against. */
export function networksIn(input: unknown): string[] | undefined {
  if (!isObject(input) || input.networks === undefined) return undefined;
  const { networks } = parse(object({ networks: networkNames }), { networks: input.networks }, "case");
  if (networks.length === 0) throw new InputError("networks", "name at least one, or remove the key");
  within(LIMITS.networks, networks.length, "networks");
  networks.forEach((network, k) => {
    if (networks.indexOf(network) < k) throw new InputError(`networks[${k}]`, `${show(network)} is named twice`);
    if (network === "cellData" || network in Object.prototype)
      throw new InputError(`networks[${k}]`, `${show(network)} cannot be a name; choose another`);
  });
  return networks;
}

export const unknownNetwork = (word: string, networks: readonly string[]): string =>
  `there is no network ${show(word)}; ${suggest(word, networks)}`;

const NEEDS_NETWORKS = "has values by name, but the case has one fluid. List the names under networks";

/** Whether an object is no good as one fluid's value, while each of its entries would be. */
function looksByNetwork(single: z.ZodMiniType, input: unknown): boolean {
  if (!isByNetwork(input) || single.safeParse(input).success) return false;
  const entries = Object.entries(input);
  const isMisspelt = (key: string): boolean => nearest(key, ["cellData", "scale"]) !== undefined;
  return entries.length > 0 && entries.every(([key, entry]) => !isMisspelt(key) && single.safeParse(entry).success);
}

interface ByNetwork {
  /** Whether every network needs an entry. */
  isComplete?: boolean;
  /** The plain values that may stand for all networks. */
  isShared?: (input: unknown) => boolean;
}

/** Makes of one fluid's value the schema for a case's fluids. */
export type PerNetworkSchema = <T>(single: z.ZodMiniType<T>, rules?: ByNetwork) => z.ZodMiniType<T | Record<string, T>>;

export function perNetworkSchema(networks?: readonly string[]): PerNetworkSchema {
  return <T>(single: z.ZodMiniType<T>, { isComplete, isShared }: ByNetwork = {}) => {
    if (!networks) return branch((input) => (looksByNetwork(single, input) ? refusal(NEEDS_NETWORKS) : single));
    const entry = isComplete ? single : z.optional(single);
    const keyed = z.strictObject(Object.fromEntries(networks.map((network) => [network, entry])), {
      error: (issue) => (issue.code === "unrecognized_keys" ? unknownNetwork(issue.keys[0], networks) : undefined),
    }) as unknown as z.ZodMiniType<Record<string, T>>;
    const expected = `an object by network (${networks.join(", ")})`;
    return branch((input) =>
      isByNetwork(input) ? keyed : isShared?.(input) ? single : refusal(mismatch(expected, input)),
    );
  };
}

export function checkExchange({ networks, exchange = [] }: Case): void {
  const pairs = new Map<string, number>();
  exchange.forEach(({ between }, k) => {
    if (!networks) throw new InputError("exchange", "the case has one fluid. Name several under networks");
    const place = `exchange[${k}].between`;
    const unknown = between.find((network) => !networks.includes(network));
    if (unknown !== undefined) throw new InputError(place, unknownNetwork(unknown, networks));
    if (between.length !== 2 || between[0] === between[1])
      throw new InputError(place, "must name two different networks");
    const pair = JSON.stringify(between.toSorted());
    if (pairs.has(pair)) throw new InputError(place, `exchange[${pairs.get(pair)}] has these networks too. Remove one`);
    pairs.set(pair, k);
  });
}

import { InputError } from "../errors.js";

/**
 * Stands in for an argument that a user's function is taken not to need, and throws if it is used. The function's
 * `length` cannot tell: it leaves out rest parameters, and all from the first that has a default.
 */
export function withheld(place: string, cause: string): never {
  const refuse = (): never => {
    throw new InputError(place, cause);
  };
  return new Proxy({}, { get: refuse }) as never;
}

// These types, with their comments and range tags, are also a source of the JSON Schema for case files.
import { object } from "./schema-parts.js";
import { positive } from "./schema-values.js";

export interface Adaptivity {
  /** The estimated error to reach. @exclusiveMinimum 0 */
  tolerance: number;
}

export const adaptivitySchema = object({ tolerance: positive });

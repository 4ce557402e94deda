// Aliases whose tags become limits in the JSON Schema for case files.

/** @exclusiveMinimum 0 */
export type Positive = number;
/** @minimum 0 */
export type NotNegative = number;
/** @asType integer @minimum 1 */
export type Count = number;
/** @minItems 2 @maxItems 3 */
export type PerAxis<Entry> = Entry[];
/** @minItems 1 */
export type Several<Entry> = Entry[];

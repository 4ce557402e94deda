export function concatenate(arrays: Uint32Array[]): Uint32Array {
  if (arrays.length === 1) return arrays[0];
  const all = new Uint32Array(arrays.reduce((total, { length }) => total + length, 0));
  let next = 0;
  for (const array of arrays) {
    all.set(array, next);
    next += array.length;
  }
  return all;
}

/** The indices in ascending order and once each. */
export function sortDistinct(indices: Uint32Array): Uint32Array {
  if (indices.every((index, i) => i === 0 || indices[i - 1] < index)) return indices;
  const sorted = indices.slice().sort();
  return sorted.filter((index, i) => i === 0 || sorted[i - 1] !== index);
}

/** The chosen rows of a table that has `width` entries in each. */
export function selectRows<Table extends Uint32Array | Float64Array>(
  table: Table,
  width: number,
  rows: Uint32Array,
): Table {
  const selected = new (table.constructor as new (length: number) => Table)(rows.length * width);
  for (let i = 0; i < rows.length; i++) {
    for (let k = 0; k < width; k++) selected[i * width + k] = table[rows[i] * width + k];
  }
  return selected;
}

export function appendTo<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** From `start` up to, but without, `end`. */
export function rangeOf(start: number, end: number): Uint32Array {
  return new Uint32Array(end - start).map((_, i) => start + i);
}

export function indicesWhere(count: number, holds: (index: number) => boolean): Uint32Array {
  return rangeOf(0, count).filter(holds);
}

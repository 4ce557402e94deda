// The sections of a legacy VTK file that hold arrays of values on points, on cells or on the whole data set.
import type { CellArray } from "../grid/grid.js";
import type { LegacyValues } from "./legacy-values.js";

const COMPONENTS = new Map(
  Object.entries({ VECTORS: 3, NORMALS: 3, TENSORS: 9, TENSORS6: 6, GLOBAL_IDS: 1, PEDIGREE_IDS: 1, EDGE_FLAGS: 1 }),
);

/** The arrays of numbers, each of `tuples` tuples, in the section that `keyword` starts; undefined if it starts none. */
export function readAttribute(input: LegacyValues, keyword: string, tuples: number): CellArray[] | undefined {
  const { scanner } = input;
  const read = (name: string, components: number, type: string, count = tuples): CellArray[] => {
    const array = input.array(`the array ${JSON.stringify(name)}`, count, components, type);
    return array && components > 0 && count === tuples ? [{ name, ...array }] : [];
  };
  const colourType = input.isBinary ? "unsigned_char" : "float";

  switch (keyword) {
    case "SCALARS": {
      const [name, type] = [input.name(), scanner.word()];
      // Both the number of components and the table may be left out, so only the line break tells where values start.
      const start = scanner.position;
      const hasCount = scanner.peekInLine() !== undefined && /^\d+$/.test(scanner.word());
      scanner.position = start;
      const components = hasCount ? input.count() : 1;
      if (input.accept("LOOKUP_TABLE")) scanner.word();
      return read(name, components, type);
    }
    case "FIELD": {
      scanner.word();
      const arrays: CellArray[] = [];
      for (let left = input.count(); left > 0; left--) {
        if (input.accept("NULL_ARRAY")) continue;
        const [name, components, count] = [input.name(), input.count(), input.count()];
        arrays.push(...read(name, components, scanner.word(), count));
      }
      return arrays;
    }
    case "TEXTURE_COORDINATES":
      return read(input.name(), input.count(), scanner.word());
    case "COLOR_SCALARS": {
      // VTK writes the active scalars so if they are unsigned bytes, and scales them to [0, 1] in text.
      const arrays = read(input.name(), input.count(), colourType);
      const scale = input.isBinary ? 1 : 255;
      return arrays.map(({ name, values }) => ({
        name,
        values: values.map((value) => Math.round(value * scale)),
        isInteger: true,
      }));
    }
    case "LOOKUP_TABLE":
      read(input.name(), 4, colourType, input.count());
      return [];
    default: {
      const components = COMPONENTS.get(keyword);
      if (!components) return undefined;
      const arrays = read(input.name(), components, scanner.word());
      return keyword.endsWith("_IDS") ? [] : arrays;
    }
  }
}

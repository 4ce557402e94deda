import { InputError } from "../../../errors.js";
import { LIMITS, MAX_COMPONENTS, MAX_DAMAGED_VIEWS, within } from "../../../limits.js";
import { GrowingArray } from "../growing-array.js";
import type { MeshFile } from "../raw-mesh.js";
import { TagTable } from "../tag-table.js";
import type { TextScanner } from "../text-scanner.js";
import type { GmshModel } from "./model.js";
import type { Values } from "./values.js";

/** One $ElementData section: a view at one time step, on some of the elements. */
export interface ElementData {
  name: string;
  step: number;
  components: number;
  tags: Float64Array;
  values: Float64Array;
}

/** Leaves the scanner before the section's end. A mesh is of use without its data, so a fault is only a notice. */
export function readElementData(scanner: TextScanner, values: Values, model: GmshModel, file: MeshFile): void {
  if (model.damagedViews === MAX_DAMAGED_VIEWS) return;
  model.announce(LIMITS.records, 1, values);
  const start = scanner.position;
  try {
    model.elementData.push(readSection(scanner, values));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const further = ++model.damagedViews === MAX_DAMAGED_VIEWS ? ", and so are all after it" : "";
    file.notice(`an $ElementData section is left out (${error.message})${further}`);
    scanner.position = start;
  }
}

function readSection(scanner: TextScanner, values: Values): ElementData {
  // The three lists of tags are text in every kind of file.
  const readList = <Tag>(readTag: () => Tag): Tag[] => {
    const list = [];
    for (let left = within(LIMITS.records, scanner.integer(), scanner.error); left > 0; left--) list.push(readTag());
    return list;
  };
  const [name] = readList(() => {
    if (scanner.atEnd()) throw scanner.unexpected("a name");
    return new TextDecoder().decode(scanner.short(scanner.restOfLine())).trim().replace(/^"|"$/g, "");
  });
  readList(() => scanner.real());
  const [step, components, count] = readList(() => scanner.integer());
  if (count === undefined || components < 1 || components > MAX_COMPONENTS) {
    throw scanner.error(`expected a time step, from 1 to ${MAX_COMPONENTS} components and a number of elements`);
  }
  scanner.endLine();

  const tags = new GrowingArray<Float64Array>(Float64Array);
  const numbers = new GrowingArray<Float64Array>(Float64Array);
  for (let left = count; left > 0; left--) {
    tags.push(values.int());
    for (let k = 0; k < components; k++) numbers.push(values.real());
    values.endRecord();
  }
  return { name: name || "data", step, components, tags: tags.toArray(), values: numbers.toArray() };
}

/** For each block, the first time step of every view. Sections of the same view and step are parts of one array. */
export function dataOfBlocks(
  { blocks, elementData, tally }: GmshModel,
  fileName: string,
): Record<string, Float64Array>[] {
  if (elementData.length === 0) return [];
  const elements = new TagTable();
  for (const { tags } of blocks) for (const tag of tags) elements.add(tag);

  // A view of one element gets a place on all, and a part in every block.
  const widths = new Map(elementData.toReversed().map(({ name, components }) => [name, components]));
  for (const width of widths.values()) tally.add(LIMITS.values, width * elements.count, fileName);
  tally.add(LIMITS.records, widths.size * blocks.length, fileName);

  const views = new Map<string, Omit<ElementData, "tags" | "name">>();
  for (const { name, step, components, tags, values } of elementData) {
    const view = views.get(name) ?? {
      step,
      components,
      values: new Float64Array(elements.count * components).fill(NaN),
    };
    views.set(name, view);
    if (step !== view.step || components !== view.components) continue;
    tags.forEach((tag, row) => {
      const element = elements.find(tag);
      if (element === undefined) return;
      for (let k = 0; k < components; k++) view.values[element * components + k] = values[row * components + k];
    });
  }

  let end = 0;
  return blocks.map(({ tags }) => {
    const start = end;
    end += tags.length;
    const parts = Array.from(views, ([name, { components, values }]) => {
      return [name, values.subarray(start * components, end * components)] as const;
    });
    return Object.fromEntries(parts.filter(([, values]) => !values.every(Number.isNaN)));
  });
}

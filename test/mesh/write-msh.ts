/** Writes MSH files in the variants that Gmsh on a little-endian 64-bit machine cannot. */

export interface Variant {
  version: "2.2" | "4.1";
  binary?: { littleEndian: boolean; sizeBytes: 4 | 8 };
}

export const VARIANTS: [string, Variant][] = [
  ["2.2 ASCII", { version: "2.2" }],
  ["2.2 little-endian", { version: "2.2", binary: { littleEndian: true, sizeBytes: 8 } }],
  ["2.2 big-endian", { version: "2.2", binary: { littleEndian: false, sizeBytes: 8 } }],
  ["4.1 ASCII", { version: "4.1" }],
  ["4.1 little-endian, 64-bit", { version: "4.1", binary: { littleEndian: true, sizeBytes: 8 } }],
  ["4.1 little-endian, 32-bit", { version: "4.1", binary: { littleEndian: true, sizeBytes: 4 } }],
  ["4.1 big-endian, 64-bit", { version: "4.1", binary: { littleEndian: false, sizeBytes: 8 } }],
  ["4.1 big-endian, 32-bit", { version: "4.1", binary: { littleEndian: false, sizeBytes: 4 } }],
];

export interface Content {
  names?: [dimension: number, tag: number, name: string][];
  nodes: [tag: number, x: number, y: number, z: number][];
  entities: { dimension: number; type: number; groups: number[]; elements: number[][] }[];
  /** Put between the nodes and the elements. */
  extra?: Uint8Array;
}

class Writer {
  readonly chunks: Uint8Array[] = [];

  constructor(readonly binary: Variant["binary"]) {}

  text(text: string): this {
    this.chunks.push(Buffer.from(text));
    return this;
  }

  int(...values: number[]): this {
    return this.numbers(values, (value) => Int32Array.of(value));
  }

  size(...values: number[]): this {
    const isWide = this.binary?.sizeBytes === 8;
    return this.numbers(values, (value) => (isWide ? BigUint64Array.of(BigInt(value)) : Uint32Array.of(value)));
  }

  real(...values: number[]): this {
    return this.numbers(values, (value) => Float64Array.of(value));
  }

  line(): this {
    return this.binary ? this : this.text("\n");
  }

  end(section: string): this {
    return this.text(`${this.binary ? "\n" : ""}$End${section}\n`);
  }

  private numbers(values: number[], encode: (value: number) => ArrayBufferView): this {
    if (!this.binary) return this.text(values.map((value) => `${value} `).join(""));
    for (const value of values) {
      const bytes = new Uint8Array(encode(value).buffer);
      this.chunks.push(this.binary.littleEndian ? bytes : bytes.reverse());
    }
    return this;
  }
}

export function writeMsh(content: Content, { version, binary }: Variant): Buffer {
  const out = new Writer(binary);
  out.text(`$MeshFormat\n${version} ${binary ? 1 : 0} ${binary?.sizeBytes ?? 8}\n`);
  if (binary) out.int(1);
  out.end("MeshFormat");
  if (content.names) {
    out.text(`$PhysicalNames\n${content.names.length}\n`);
    for (const [dimension, tag, name] of content.names) out.text(`${dimension} ${tag} "${name}"\n`);
    out.text("$EndPhysicalNames\n");
  }
  (version === "2.2" ? writeVersion2 : writeVersion4)(out, content);
  return Buffer.concat(out.chunks);
}

export function writeElementData(name: string, step: number, rows: number[][], { binary }: Variant): Buffer {
  const out = new Writer(binary);
  out.text(`$ElementData\n1\n"${name}"\n1\n0.5\n3\n${step}\n${rows[0].length - 1}\n${rows.length}\n`);
  for (const [tag, ...values] of rows)
    out
      .int(tag)
      .real(...values)
      .line();
  return Buffer.concat(out.end("ElementData").chunks);
}

function writeVersion2(out: Writer, { nodes, entities, extra }: Content): void {
  out.text(`$Nodes\n${nodes.length}\n`);
  for (const [tag, x, y, z] of nodes) out.int(tag).real(x, y, z).line();
  out.end("Nodes");
  if (extra) out.chunks.push(extra);

  const runs = entities.flatMap((entity) =>
    (entity.groups.length ? entity.groups : [0]).map((group) => ({ ...entity, group })),
  );
  out.text(`$Elements\n${runs.flatMap(({ elements }) => elements).length}\n`);
  let tag = 0;
  for (const { type, group, elements } of runs) {
    if (out.binary) out.int(type, elements.length, 2);
    for (const element of elements) out.int(++tag, ...(out.binary ? [] : [type, 2]), group, 1, ...element).line();
  }
  out.end("Elements");
}

function writeVersion4(out: Writer, { nodes, entities, extra }: Content): void {
  const byDimension = [0, 1, 2, 3].map((dimension) => entities.filter((entity) => entity.dimension === dimension));
  out
    .text("$Entities\n")
    .size(...byDimension.map((list) => list.length))
    .line();
  for (const entity of byDimension.flat()) {
    out.int(byDimension[entity.dimension].indexOf(entity) + 1).real(...Array(entity.dimension ? 6 : 3).fill(0));
    out.size(entity.groups.length).int(...entity.groups);
    if (entity.dimension > 0) out.size(0);
    out.line();
  }
  out.end("Entities");

  const tags = nodes.map(([tag]) => tag);
  out
    .text("$Nodes\n")
    .size(1, nodes.length, Math.min(...tags), Math.max(...tags))
    .line();
  out.int(2, 1, 1).size(nodes.length).line();
  for (const tag of tags) out.size(tag).line();
  for (const [, x, y, z] of nodes) out.real(x, y, z, 0.25, 0.75).line();
  out.end("Nodes");
  if (extra) out.chunks.push(extra);

  const total = entities.flatMap(({ elements }) => elements).length;
  out.text("$Elements\n").size(entities.length, total, 1, total).line();
  let tag = 0;
  for (const entity of entities) {
    const { dimension, type, elements } = entity;
    out
      .int(dimension, byDimension[dimension].indexOf(entity) + 1, type)
      .size(elements.length)
      .line();
    for (const element of elements) out.size(++tag, ...element).line();
  }
  out.end("Elements");
}

/** A unit square of two triangles, with sparse and unordered tags and, as its third node, one that is not used. */
export const SQUARE: Content = {
  names: [
    [1, 1, "wall"],
    [2, 1, "wall"],
    [2, 2, "soft  clay ü"],
    [1, 2, "__proto__"],
    [2, 8, "never used"],
    [0, 1, "corner"],
  ],
  nodes: [
    [1, 0, 0, 0],
    [2_000_000_000, 1, 0, 0],
    [3, 5, 6, 7],
    [40, 1, 1, 0],
    [2, 0, 1, 0],
  ],
  entities: [
    { dimension: 0, type: 15, groups: [1], elements: [[1]] },
    { dimension: 1, type: 1, groups: [1, -2], elements: [[1, 2_000_000_000]] },
    { dimension: 1, type: 1, groups: [], elements: [[2, 1]] },
    { dimension: 1, type: 1, groups: [1, 9], elements: [[40, 2]] },
    { dimension: 2, type: 2, groups: [1, 2], elements: [[1, 2_000_000_000, 40]] },
    { dimension: 2, type: 2, groups: [-1, 5], elements: [[1, 2, 40]] },
  ],
};

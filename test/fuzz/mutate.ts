// Seeded damage to bytes, to words and lines, and to the structure of data.

/** Mulberry32. */
export class Random {
  constructor(private state: number) {}

  below(count: number): number {
    let bits = (this.state = (this.state + 0x6d2b79f5) | 0);
    bits = Math.imul(bits ^ (bits >>> 15), bits | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return Math.floor((((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32) * count);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }
}

const NUMBERS = [
  ..."0 1 2 3 4 -1 -0 0.5 7 255 65536 9999999 2147483647 2147483648 4294967295 4294967296 -2147483649".split(" "),
  ..."9007199254740993 1e-320 1e-300 1e-30 1e-9 1e9 1e30 1e300 -1e308 1e999 NaN inf .nan -.inf 0x10".split(" "),
];
const NAMES = ["__proto__", "constructor", "toString", "length", "then", "default", "", "null", "<<", "=1", "é\u2028"];
const MARKS = [
  ..."[]{}()<>\"',;:#&*!|%@`-?^\\/=$\t\r\n\0 ",
  "&a ",
  "*a",
  "<<: *a",
  "!!binary ",
  "!!set ",
  "/*",
  "---\n",
];
const NUMBER = /-?\d[\d.]*(?:e[+-]?\d+)?/gi;
const WORD = /[a-z_]\w*/gi;
const LINE = /.*\n/g;
const XML_ELEMENT = /<(\w+)[^>]*(?:\/>|>[^]*?<\/\1>)/g;

type Edit = (text: string, random: Random) => string;

/** Replaces one match, for which `change` may take another. */
function one(pattern: RegExp, change: (found: string, random: Random, other: string) => string): Edit {
  return (text, random) => {
    const matches = [...text.matchAll(pattern)];
    if (matches.length === 0) return text;
    const { 0: found, index } = random.pick(matches);
    return text.slice(0, index) + change(found, random, random.pick(matches)[0]) + text.slice(index + found.length);
  };
}

function anywhere(change: (before: string, after: string, random: Random) => string): Edit {
  return (text, random) => {
    const at = random.below(text.length);
    return change(text.slice(0, at), text.slice(at), random);
  };
}

const EDITS: Edit[] = [
  anywhere((before) => before),
  anywhere((before, after, random) => before + after.slice(1 + random.below(20))),
  anywhere((before, after, random) => before + String.fromCharCode(random.below(256)) + after.slice(1)),
  anywhere(
    (before, after, random) =>
      before + random.pick(["\xff\xff\xff\x7f", "\xff\xff\xff\xff", "\0\0\0\0"]) + after.slice(4),
  ),
  anywhere((before, after, random) => before + random.pick(MARKS).repeat(random.pick([1, 1, 1, 2, 3000])) + after),
  anywhere((before, after, random) => before + after.slice(0, random.below(400)).repeat(random.pick([1, 50])) + after),
  one(NUMBER, (_, random) => random.pick(NUMBERS)),
  one(NUMBER, (_, random) => random.pick(NUMBERS)),
  one(NUMBER, (found, random) => String(Number(found) + random.pick([-1, 1]))),
  one(NUMBER, (_found, _random, other) => other),
  one(WORD, (_, random) => random.pick(NAMES)),
  one(WORD, (_found, _random, other) => other),
  one(LINE, () => ""),
  one(LINE, (found, _, other) => found + other),
  one(/\$(\w+)[^]*?\$End\1\n|^\*[^*]+/gm, (found, random, other) => random.pick(["", found + found, other])),
  one(XML_ELEMENT, (found, random, other) => random.pick(["", found + found, other])),
  one(/<[^<>]*>[^<>]*<\/\w+>| \w+="[^"]*"/g, (found, random, other) => random.pick(["", found + found, other])),
  // A name changed wherever it stands still ties its uses together.
  (text, random) => text.replaceAll(random.pick(text.match(WORD) ?? ["?"]), random.pick(NAMES)),
];

export function mutateText(text: string, random: Random): string {
  let mutant = text;
  for (let left = random.pick([1, 1, 1, 2, 3]); left > 0; left--) mutant = random.pick(EDITS)(mutant, random);
  return mutant;
}

export function mutateBytes(bytes: Uint8Array | string, random: Random): Buffer {
  return Buffer.from(mutateText(Buffer.from(bytes).toString("latin1"), random), "latin1");
}

function partsOf(data: unknown): unknown[] {
  return [data, ...(typeof data === "object" && data ? Object.values(data).flatMap(partsOf) : [])];
}

/** A copy with one value replaced, removed or renamed. */
export function mutateData(data: unknown, random: Random, root = data): unknown {
  const entries = typeof data === "object" && data ? Object.entries(data) : [];
  if (entries.length === 0 || (data !== root && random.below(8) === 0)) {
    if (typeof data === "string" && random.below(2) === 0) return mutateText(data, random);
    if (typeof data === "number" && random.below(4) > 0) return Number(random.pick(NUMBERS));
    return random.pick([null, true, [], {}, [data], random.pick(NAMES), "1 / x", random.pick(partsOf(root))]);
  }
  const at = random.below(entries.length);
  const [key, value] = entries[at];
  const kind = random.below(16);
  if (kind === 0) entries.splice(at, 1);
  else if (kind === 1) entries.push([random.pick(NAMES), value]);
  else entries[at] = [key, mutateData(value, random, root)];
  return Array.isArray(data) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

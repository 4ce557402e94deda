import { MAX_ENTITY_EXPANSION } from "../../../limits.js";
import type { ErrorAt } from "../grid/numbers.js";

const PREDEFINED = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));
const REFERENCE = /&(#?[\w.:-]+);/g;
/** Only an internal entity has a quote right after its name. */
const DECLARATION = /<!ENTITY\s+([\w.:-]+)\s+(?:"([^"<]*)"|'([^'<]*)')/g;

/** The entities of one document. Those that it declares are expanded if they are plain text, as in XDMF's HeavyData. */
export class Entities {
  private readonly declared = new Map<string, string>();
  private expanded = 0;

  /** @param declaration What stands between `<!` and `>`. That of a DOCTYPE runs to the end of its first entity. */
  declare(declaration: string): void {
    const text = `<!${declaration}`.replace(/<!--.*/s, "");
    for (const [, name, double, single] of text.matchAll(DECLARATION)) {
      if (!this.declared.has(name)) this.declared.set(name, double ?? single);
    }
  }

  expand(text: string, error: ErrorAt): string {
    return text.replace(REFERENCE, (reference, name: string) => characterOf(name) ?? this.valueOf(reference, error));
  }

  private valueOf(reference: string, error: ErrorAt): string {
    const refuse = (reason: string): never => {
      throw error(`the entity ${reference} is not expanded, as ${reason}; write its value in its place`);
    };
    const value = this.declared.get(reference.slice(1, -1)) ?? refuse("the file does not declare it as plain text");
    if ((this.expanded += value.length) > MAX_ENTITY_EXPANSION)
      refuse(`entities add over ${MAX_ENTITY_EXPANSION} characters`);
    return value.replace(REFERENCE, (inner, name: string) => characterOf(name) ?? refuse(`it holds ${inner}`));
  }
}

function characterOf(name: string): string | undefined {
  const code = name.startsWith("#") ? Number(`0${name.slice(1)}`) : NaN;
  return Number.isInteger(code) && code >= 0 && code <= 0x10ffff ? String.fromCodePoint(code) : PREDEFINED.get(name);
}

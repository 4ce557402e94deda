/** Characters that XML 1.0 cannot hold, even as references: most controls, lone surrogates and two non-characters. */
const UNREPRESENTABLE = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Attributes as they stand in a tag, each after a space. Values stay text, whatever they hold. */
export function xmlAttributes(attributes: Record<string, string | number>): string {
  return Object.entries(attributes)
    .map(([key, value]) => ` ${key}="${escapeValue(String(value))}"`)
    .join("");
}

function escapeValue(text: string): string {
  return text
    .replace(UNREPRESENTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`)
    .replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

// The part of XPath that XDMF writers use: paths of names, with tests of position, attribute and name.
import type { XmlElement } from "../xml/xml-element.js";

const STEP = /(\/\/?)([\w:*]+)((?:\[[^\]]*\])*)/gy;

/**
 * The elements that an absolute path selects in the document of `context`; undefined if it is beyond this subset.
 * @param pass Hears how many elements are looked at.
 */
export function selectByPath(
  path: string,
  context: XmlElement,
  pass: (count: number) => void,
): XmlElement[] | undefined {
  const steps = [...path.matchAll(STEP)];
  if (path === "" || steps.map(([step]) => step).join("") !== path) return undefined;

  let selected = [documentOf(context)];
  for (const [, slashes, name, predicates] of steps) {
    const parents = slashes === "/" ? selected : withDescendants(selected);
    pass(parents.reduce((count, { children }) => count + 1 + children.length, 0));
    let siblings = parents.map((parent) => (name === "*" ? parent.children : parent.all(name)));
    for (const [, predicate] of predicates.matchAll(/\[([^\]]*)\]/g)) {
      const tests = predicate.split(/\sor\s(?=\s*(?:@|self::))/).map((term) => testOf(term.trim()));
      if (tests.includes(undefined)) return undefined;
      pass(tests.length * siblings.reduce((count, { length }) => count + 1 + length, 0));
      siblings = siblings.map((list) => list.filter((element, i) => tests.some((test) => test?.(element, i))));
    }
    selected = siblings.flat();
  }
  return selected;
}

function documentOf(element: XmlElement): XmlElement {
  return element.parent ? documentOf(element.parent) : element;
}

function withDescendants(elements: XmlElement[]): XmlElement[] {
  const found = new Set<XmlElement>();
  const add = (element: XmlElement): void => {
    if (found.has(element)) return;
    found.add(element);
    element.children.forEach(add);
  };
  elements.forEach(add);
  return [...found];
}

function testOf(term: string): ((element: XmlElement, index: number) => boolean) | undefined {
  if (/^\d+$/.test(term)) return (_, index) => index + 1 === Number(term);
  const self = /^self::(\w+)$/.exec(term);
  if (self) return ({ name }) => name === self[1];
  const attribute = /^@(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')$/.exec(term);
  if (attribute) return ({ attributes }) => attributes.get(attribute[1]) === (attribute[2] ?? attribute[3]);
  return undefined;
}

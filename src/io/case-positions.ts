import { type Document, isMap, isNode, isScalar, isSeq, type Node } from "yaml";

/** The last key or list entry of a key path that a document has. */
export interface Found {
  /** Where an editor should point: the key, or the list's entry. */
  marker: Node;
  value: unknown;
  /** Whether it is the path's end, and not a parent of something missing. */
  isExact: boolean;
}

type Child = [step: string, marker: unknown, value: unknown];

/** Follows a path such as `boundaries[2].on` through merges. A name may itself hold dots. */
export function findKey(document: Document, place: string): Found | undefined {
  function childrenOf(node: unknown): Child[] {
    if (isSeq(node)) return node.items.map((item, index) => [`[${index}]`, item, item]);
    if (!isMap(node)) return [];
    const own = node.items.map(({ key, value }): Child => [`.${isScalar(key) ? key.source : ""}`, key, value]);
    const merged = own.find(([step]) => step === ".<<")?.[2];
    return [...own, ...(isSeq(merged) ? merged.items : [merged]).flatMap(childrenOf)];
  }

  function descend(parent: unknown, path: string): Found | undefined {
    const [child] = childrenOf(parent)
      .filter(([step]) => path.startsWith(step) && /^($|[.[])/.test(path.slice(step.length)))
      .sort(([a], [b]) => b.length - a.length);
    if (!child || !isNode(child[1])) return undefined;
    const [step, marker, value] = child;
    return descend(value, path.slice(step.length)) ?? { marker, value, isExact: step === path };
  }

  return descend(document.contents, `.${place}`);
}

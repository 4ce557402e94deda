import { LIMITS, MAX_LINKS } from "../../../limits.js";
import { parseXml } from "../xml/parse-xml.js";
import type { XmlElement } from "../xml/xml-element.js";
import { selectByPath } from "./xpath.js";

const isInclude = ({ name }: XmlElement): boolean => name.endsWith(":include");

/** Follows the two ways in which an XDMF element stands for another: XInclude and the attribute Reference. */
export class Links {
  private readonly includedFiles = new Map<string, XmlElement>();
  private readonly selections = new Map<string, XmlElement[]>();

  /** The children of a name, with links followed only when they are reached: a time series may have thousands. */
  async *children(parent: XmlElement, name: string): AsyncGenerator<XmlElement> {
    const seen = new Set<XmlElement>();
    for (const child of parent.children) {
      parent.file.tally.add(LIMITS.linkSteps, 1, parent.error);
      if (child.name === name || isInclude(child)) yield* this.follow(child, name, seen, 0);
    }
  }

  async all(parent: XmlElement, name: string): Promise<XmlElement[]> {
    const children: XmlElement[] = [];
    for await (const child of this.children(parent, name)) children.push(child);
    return children;
  }

  async first(parent: XmlElement, name: string): Promise<XmlElement> {
    for await (const child of this.children(parent, name)) return child;
    throw parent.error(`<${parent.name}> has no <${name}>`);
  }

  private async *follow(
    element: XmlElement,
    name: string,
    seen: Set<XmlElement>,
    depth: number,
  ): AsyncGenerator<XmlElement> {
    if (!isInclude(element) && element.name !== name) return;
    const reference = element.get("Reference");
    if (!isInclude(element) && !reference) {
      yield element;
      return;
    }

    if (depth === MAX_LINKS) throw element.error("elements refer to each other without end");
    if (seen.has(element)) return;
    seen.add(element);
    const targets = reference
      ? this.select(reference === "XML" ? element.text() : reference, element, element).slice(0, 1)
      : await this.included(element);
    for (const target of targets) yield* this.follow(target, name, seen, depth + 1);
  }

  private async included(include: XmlElement): Promise<XmlElement[]> {
    const [href, pointer] = [include.get("href"), include.get("xpointer")];
    if (include.get("parse") === "text") throw include.error("text cannot be included; put it in the file itself");
    let context = include;
    if (href) {
      const key = `${include.file.name}\n${href}`;
      context = this.includedFiles.get(key) ?? parseXml(await include.file.open(href), "");
      this.includedFiles.set(key, context);
      if (!pointer) return [context];
    }
    // The scheme element() counts children from the top: /1/2 is the root's second.
    const [, scheme, path = ""] = /^(xpointer|element)\((.*)\)$/s.exec(include.require("xpointer")) ?? [];
    return this.select(scheme === "element" ? path.replace(/\d+/g, "*[$&]") : path.trim(), context, include);
  }

  /** Many grids may share their points by the same path. */
  private select(path: string, context: XmlElement, link: XmlElement): XmlElement[] {
    const key = `${context.file.name}\n${path}`;
    const pass = (count: number): void => link.file.tally.add(LIMITS.linkSteps, count, link.error);
    const selected = this.selections.get(key) ?? selectByPath(path, context, pass);
    if (!selected)
      throw link.error(`the path "${path}" is not of a form like /Xdmf/Domain/Grid[@Name='mesh']/Geometry`);
    if (selected.length === 0) throw link.error(`the path "${path}" selects nothing`);
    pass(selected.length);
    this.selections.set(key, selected);
    return selected;
  }
}

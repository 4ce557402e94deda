/** An element of index.html. */
export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

type Properties<Type> = Partial<Omit<Type, "innerHTML" | "outerHTML">>;

/** Strings among the children become text nodes, so no name is ever read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Leaves an equal text alone, which a screen reader would otherwise announce again. */
export function setText(node: HTMLElement, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

/** The style sheet shows the unit only for a case that is said to be in SI. */
export function withUnit(name: Node | string, unit: string): HTMLElement {
  return element("span", {}, name, element("span", { className: "unit" }, unit && `, ${unit}`));
}

export function tableRow(heading: Node | string, cells: (Node | string)[]): HTMLTableRowElement {
  return element("tr", {}, element("th", { scope: "row" }, heading), ...cells.map((cell) => element("td", {}, cell)));
}

export function headingRow(headings: (Node | string)[]): HTMLTableRowElement {
  return element("tr", {}, ...headings.map((heading) => element("th", { scope: "col" }, heading)));
}

/** Runs `action` only if one of the values is another than at the last call. */
export function whenChanged(): (values: unknown[], action: () => void) => void {
  let last: unknown[] | undefined;
  return (values, action) => {
    if (last?.length === values.length && values.every((value, k) => Object.is(value, last![k]))) return;
    last = values;
    action();
  };
}

/** Makes the tabs of a `tablist` show their panels, by click and by arrow keys. */
export function setUpTabs(list: HTMLElement, onSelect?: (panel: string) => void): (panel: string) => void {
  const tabs = [...list.querySelectorAll<HTMLElement>("[role=tab]")];
  const panelOf = (tab: HTMLElement): string => tab.getAttribute("aria-controls")!;
  const select = (panel: string): void => {
    for (const tab of tabs) {
      const isChosen = panelOf(tab) === panel;
      tab.ariaSelected = String(isChosen);
      tab.tabIndex = isChosen ? 0 : -1;
      byId(panelOf(tab)).hidden = !isChosen;
    }
    onSelect?.(panel);
  };
  tabs.forEach((tab, k) => {
    tab.onclick = () => select(panelOf(tab));
    tab.onkeydown = (event) => {
      const target = { ArrowRight: k + 1, ArrowLeft: k - 1, Home: 0, End: -1 }[event.key];
      if (target === undefined) return;
      event.preventDefault();
      const next = tabs.at(target % tabs.length)!;
      next.focus();
      select(panelOf(next));
    };
  });
  return select;
}

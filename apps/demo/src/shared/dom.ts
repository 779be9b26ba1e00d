/** The page's element with this id. */
export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** Strings among the children stay text. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Fills a `<dl>`, touching only what has changed. */
export function showFacts(list: HTMLElement, facts: Record<string, string | undefined>): void {
  Object.entries(facts).forEach(([name, value = "–"], row) => {
    if (list.children.length <= 2 * row) list.append(create("dt", {}, name), create("dd", {}));
    const cell = list.children[2 * row + 1] as Element;
    if (cell.textContent !== value) cell.textContent = value;
  });
}

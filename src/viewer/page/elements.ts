// Text reaches the page only as text nodes, and never as markup.

export function element(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no ${id}.`);
  return found;
}

export const input = (id: string): HTMLInputElement => element(id) as HTMLInputElement;
export const select = (id: string): HTMLSelectElement => element(id) as HTMLSelectElement;

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** Keeps the choice if it is still there, or else takes the first of `preferred` that is. */
export function offer(
  list: HTMLSelectElement,
  choices: [value: string, text: string][],
  ...preferred: string[]
): void {
  const values = choices.map(([value]) => value);
  if (values.length === list.length && values.every((value, at) => list.options[at].value === value)) return;
  const chosen = [...(list.length > 1 ? [list.value] : []), ...preferred].find((value) =>
    values.includes(value),
  );
  list.replaceChildren(...choices.map(([value, text]) => new Option(text, value, false, value === chosen)));
}

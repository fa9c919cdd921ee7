export const element = (id: string): HTMLElement => document.getElementById(id)!;

export function made<K extends keyof HTMLElementTagNameMap>(
  name: K,
  properties: Partial<HTMLElementTagNameMap[K]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const node = Object.assign(document.createElement(name), properties);
  node.append(...children);
  return node;
}

/** Text that has not changed is left alone, so that a screen reader does not say it again. */
export function say(id: string, text: string, mood = 'plain'): void {
  if (element(id).textContent !== text) element(id).textContent = text;
  element(id).dataset.mood = mood;
}

const drawn = new Map<string, string>();

/** Draws again only when `source` has changed, so that a press or a moving bar is not cut off. */
export function fill<T>(id: string, source: readonly T[], draw: (item: T, index: number) => Node): void {
  const key = JSON.stringify(source);
  if (drawn.get(id) !== key) element(id).replaceChildren(...source.map(draw));
  drawn.set(id, key);
}

/** Moving an element to where it is already would restart its transitions. */
export function moveTo(parent: string, id: string, before: string | null = null): void {
  if (element(id).parentElement !== element(parent))
    element(parent).insertBefore(element(id), before === null ? null : element(before));
}

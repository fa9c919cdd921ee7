// Labels and groups that look the same are the same.
import type { Group } from './types';

/** A no-break space is a space, and what cannot be seen is not there. */
export function visibleText(text: string): string {
  if (!/[\u00a0-\uffff]/.test(text)) return text;
  return text
    .replace(/[\u00ad\u200b\u200e\u200f\u2060\ufeff]/g, '')
    .replace(/\p{Zs}/gu, ' ')
    .normalize()
    .trim();
}

/** Gives each group as it was first written, so that 1 and "1" are one. */
export function groupMatcher(): (group: Group) => Group {
  const firsts = new Map<string, Group>();
  return (group) => {
    const key = visibleText(String(group)).trim();
    if (!firsts.has(key)) firsts.set(key, group);
    return firsts.get(key)!;
  };
}

// The models that ship with the pack. `scripts/starter.ts` makes them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Model } from './model';
import { modelFromJson } from './model-file';

export const STARTERS = ['hands'] as const;
const opened = new Map<string, Model>();

export function isStarter(name: unknown): boolean {
  return STARTERS.some((known) => known === name);
}

/** `hands` tells an imagined left hand from a right one, by C3 and C4. It knows no rest. */
export function starter(name: string = STARTERS[0]): Model {
  if (!isStarter(name)) throw new Error(`There is no starter model "${name}". There is: ${STARTERS.join(', ')}.`);
  if (!opened.has(name))
    opened.set(name, modelFromJson(readFileSync(join(__dirname, 'starters', `${name}.json`), 'utf8'), name));
  return opened.get(name)!;
}

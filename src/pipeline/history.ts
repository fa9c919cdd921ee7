import type { Cache } from '../data/covariance';
import type { Data } from '../data/types';
import type { Options } from '../options/spec';
import type { Learned } from '../stages/stage';
import { account } from '../tasks/garbage';

/** A stage with its options, not yet fitted. */
export interface Plan {
  readonly stage: string;
  readonly options: Options;
}

export interface Step extends Plan {
  readonly params: unknown;
}

/** A stage that the data went through before it was made plain, and that therefore cannot be replayed. */
export interface LostStep {
  /** The node's type, such as `bci-csp`. */
  readonly node: string;
  readonly learned: Learned;
}

/** Where the data came from, for a report: files, or a simulator's options. */
export type Origin = Readonly<Record<string, string | number | boolean | readonly string[]>>;

export interface History {
  /** The data that the chain began with. A model that was loaded from a file has none. */
  readonly source?: Data;
  readonly origin?: Origin;
  readonly lost: readonly LostStep[];
  readonly steps: readonly Step[];
  readonly cache: Cache;
}

export function newHistory(source: Data, origin?: Origin, lost: readonly LostStep[] = []): History {
  // Stages share these rows. Each trip to a worker gives them a new buffer object, so they are counted only here.
  if (source.kind !== 'features') for (const row of source.bands[0].rows) account(row.buffer);
  return { source, origin, lost, steps: [], cache: new Map() };
}

/** Takes in what a worker added to its copy of the cache. */
export function mergeCache(cache: Cache, copy: Cache): void {
  for (const [key, value] of copy) {
    if (cache.has(key)) continue;
    account(value.buffer);
    cache.set(key, value);
  }
}

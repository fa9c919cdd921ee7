import type { Data, Kind } from '../data/types';
import type { Options } from '../options/spec';

/** The outline of data: what a step was fitted on, and so what it must be applied to. */
export interface Shape {
  readonly kind: Kind;
  /** Of the channels, band by band, or of the features. */
  readonly names: readonly string[];
  readonly kinds?: readonly string[];
  readonly rate?: number;
  /** Samples in a trial. */
  readonly length?: number;
}

/** A stage with its options, not yet fitted. */
export interface Plan {
  readonly stage: string;
  readonly options: Options;
}

export interface Step extends Plan {
  readonly params: unknown;
  readonly input: Shape;
}

/** A stage that the data went through before it was made plain, and that therefore cannot be replayed. */
export interface LostStep {
  /** The node's type, such as `bci-csp`. */
  readonly node: string;
  readonly learned: 'nothing' | 'signal' | 'labels';
}

/** Covariances of the source's trials, by recipe. It lives and dies with the messages that carry it. */
export type Cache = Map<string, Float64Array>;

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
  return { source, origin, lost, steps: [], cache: new Map() };
}

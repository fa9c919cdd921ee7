// A model as plain data: what its file holds, and what crosses to a worker.
import type { Limits } from '../gate/limits';
import { parseBands, type BandEdges } from '../options/syntax';
import type { EpochOptions } from '../stages/epochs';
import type { Plan, Step } from './history';
import type { Rehearsal } from './rehearsal';
import type { Shape } from './shape';
import type { Tuning } from './tune-grid';

/** In one file: a model, its priors, and theirs. */
export const MOST_MODELS = 8;

/** Another model, whose log-odds are added. */
export interface Prior {
  /** A starter's name, or a file's. */
  readonly name: string;
  readonly weight: number;
  readonly chain: Chain;
}

/** What a live running mean must know of the training trials, to tell a held command from a moved cap. */
export interface Spread {
  /** Each class's share of the trials. */
  readonly shares: readonly number[];
  /** For each mean that is followed, the Riemannian distance to the furthest class's mean. */
  readonly reach: Readonly<Record<string, number>>;
}

export interface ModelContent {
  /** When, in ISO 8601. */
  readonly trained: string;
  readonly input: Shape;
  /** One for each training trial. */
  readonly fingerprints: readonly number[];
  /** The same at their cues, which know a recording however it is cut. */
  readonly cues?: readonly number[];
  /** Of the training signal, in µV. */
  readonly roughness?: number;
  readonly tuning?: Tuning;
  /** What its training windows looked like. A starter has none, nor has a file of version 1. */
  readonly gate?: Limits;
  readonly spread?: Spread;
  readonly rehearsal?: Rehearsal;
  readonly priors?: readonly Prior[];
  /** Its name, if it is made for people and amplifiers that it has not seen. */
  readonly starter?: string;
}

export interface Chain extends ModelContent {
  readonly steps: readonly Step[];
}

export function classesIn({ steps }: Pick<Chain, 'steps'>): string[] {
  return [...(steps.at(-1)!.params as { classes: string[] }).classes];
}

export function epochsOf(steps: readonly Plan[]): EpochOptions | undefined {
  return steps.find(({ stage }) => stage === 'epochs')?.options as EpochOptions | undefined;
}

/** The frequencies that pass all its filters: 0 and Infinity where there is no edge. */
export function passband(steps: readonly Plan[]): Required<BandEdges> {
  const banks = steps
    .filter(({ stage }) => stage === 'filter-bank')
    .map(({ options }) => parseBands(String(options.bands)))
    .filter((bands) => bands.length > 0);
  return {
    low: Math.max(0, ...banks.map((bands) => Math.min(...bands.map(({ low }) => low ?? 0)))),
    high: Math.min(...banks.map((bands) => Math.max(...bands.map(({ high }) => high ?? Infinity)))),
  };
}

/** The chain, and all that it leans on. */
export function withPriors(chain: Chain): Chain[] {
  return [chain, ...(chain.priors ?? []).flatMap((prior) => withPriors(prior.chain))];
}

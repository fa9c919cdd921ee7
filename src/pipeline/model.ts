import { listed, plural } from '../data/describe';
import type { Trial } from '../data/types';
import { trialLength, type EpochOptions } from '../stages/epochs';
import { compile } from './compile';
import { fingerprints, roughnessOf } from './fingerprints';
import type { History, Step } from './history';
import { sealModel, type ModelFile } from './model-format';
import { Opaque } from './opaque';
import { shapeOf, type Shape } from './shape';
import type { Tuning } from './tune-grid';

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
}

/** A model as it crosses to a worker. */
export interface Chain extends ModelContent {
  readonly steps: readonly Step[];
}

/** A whole fitted pipeline, from the data that its chain began with to a classifier. */
export class Model extends Opaque {
  /** For the pack's own use. Programs read `toPlain()`. */
  declare readonly content: ModelContent;
  declare readonly history: History;
  declare readonly chain: Chain;
  /** The trials that reached the classifier. A model that was loaded from a file has none. */
  declare readonly trials?: readonly Trial[];

  constructor(content: ModelContent, history: History, trials?: readonly Trial[]) {
    super();
    this.seal({ content, history, trials, chain: { ...content, steps: history.steps } });
  }

  get [Symbol.toStringTag](): 'Model' {
    return 'Model';
  }

  get classes(): string[] {
    return [...(this.history.steps.at(-1)!.params as { classes: string[] }).classes];
  }

  /** Each stage, with its options and what it fitted. */
  get steps(): Step[] {
    return structuredClone([...this.history.steps]);
  }

  /** What `bci-tune` tried, where it made this model. */
  get tuning(): Tuning | undefined {
    return structuredClone(this.content.tuning);
  }

  /** For keeping: it predicts the same, and lets the training data and its covariances go. */
  withoutData(): Model {
    const { origin, lost, steps } = this.history;
    return new Model(this.content, { origin, lost, steps, cache: new Map() });
  }

  /** The content of its file. */
  toPlain(): ModelFile {
    return JSON.parse(sealModel(this.chain, this.history));
  }

  override toString(): string {
    const stages = this.history.steps.map(({ stage }) => stage).join(' → ');
    return `Model: ${stages}, ${plural(this.content.fingerprints.length, 'trial')} (${listed(this.classes, 6)})`.replace(
      /\s+/g,
      ' ',
    );
  }
}

export function isModel(value: unknown): value is Model {
  return value instanceof Model;
}

export function epochsOf(steps: readonly Pick<Step, 'stage' | 'options'>[]): EpochOptions | undefined {
  return steps.find(({ stage }) => stage === 'epochs')?.options as EpochOptions | undefined;
}

export function trainedModel(history: History, trials: readonly Trial[], tuning?: Tuning): Model {
  const source = history.source!;
  const length =
    source.kind === 'recording'
      ? trialLength(epochsOf(history.steps)!, source.rate)
      : source.kind === 'trials'
        ? source.length
        : undefined;
  const outline = { trained: new Date().toISOString(), input: shapeOf(source, length), fingerprints: [] };
  const { needed } = compile({ ...outline, steps: history.steps });
  const content = {
    ...outline,
    fingerprints: fingerprints(source, trials, needed),
    ...(source.kind === 'recording' && { cues: fingerprints(source, trials, needed, 'cue') }),
    ...(source.kind !== 'features' && { roughness: roughnessOf(source, trials, needed) }),
  };
  return new Model({ ...content, ...(tuning && { tuning }) }, history, trials);
}

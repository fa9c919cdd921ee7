import { listed, plural } from '../data/describe';
import type { Trial } from '../data/types';
import { classesIn, type Chain, type ModelContent } from './chain';
import type { History, Step } from './history';
import { sealModel, type ModelFile } from './model-format';
import { Opaque } from './opaque';
import type { Rehearsal } from './rehearsal';
import type { Tuning } from './tune-grid';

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
    return classesIn(this.history);
  }

  /** Each stage, with its options and what it fitted. */
  get steps(): Step[] {
    return structuredClone([...this.history.steps]);
  }

  /** What `bci-tune` tried, where it made this model. */
  get tuning(): Tuning | undefined {
    return structuredClone(this.content.tuning);
  }

  /** What `bci-rehearse` found, and the rule that it chose. */
  get rehearsal(): Rehearsal | undefined {
    return structuredClone(this.content.rehearsal);
  }

  /** The models whose log-odds `bci-prior` added. */
  get priors(): { name: string; weight: number }[] {
    return (this.content.priors ?? []).map(({ name, weight }) => ({ name, weight }));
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
    const stages = [
      this.history.steps.map(({ stage }) => stage).join(' → '),
      ...this.priors.map(({ name }) => name),
    ].join(' + ');
    return `Model: ${stages}, ${plural(this.content.fingerprints.length, 'trial')} (${listed(this.classes, 6)})`.replace(
      /\s+/g,
      ' ',
    );
  }
}

export function isModel(value: unknown): value is Model {
  return value instanceof Model;
}

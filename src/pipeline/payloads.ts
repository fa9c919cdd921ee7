// What travels in `msg.payload`: data, with the history behind it.
import { channelKinds, channelNames, classesOf, groupsOf, labelsOf, listed, summary } from '../data/describe';
import { listOfEach } from '../data/provenance';
import { toPlain, type Plain } from '../data/to-plain';
import type { Data, FeaturesData, Group, Marker, RecordingData, Signal, TrialsData } from '../data/types';
import { newHistory, type History, type LostStep, type Origin, type Step } from './history';
import { Opaque } from './opaque';
import { trailOf } from './trail';

/** Called when a payload is made plain. */
export const openListeners = new WeakMap<object, () => void>();

abstract class DataPayload<D extends Data> extends Opaque {
  /** For the pack's own use. Programs read `toPlain()`. */
  declare readonly content: D;
  declare readonly history: History;

  constructor(content: D, history: History) {
    super();
    this.seal({ content, history });
  }

  /** Each stage so far, with its options and what it fitted, such as CSP's filters, patterns and eigenvalues. */
  get steps(): Step[] {
    return structuredClone([...this.history.steps]);
  }

  /** Ordinary arrays, which are the caller's own. `history` lets a later score know what it cannot replay. */
  toPlain(): Plain<D> & { history?: LostStep[] } {
    const history = trailOf(this.history);
    openListeners.get(this)?.();
    return { ...toPlain(this.content), ...(history.length > 0 && { history }) };
  }

  override toString(): string {
    const classes = this.content.kind === 'recording' ? [] : classesOf(labelsOf(this.content.trials));
    const line = `${this[Symbol.toStringTag]}: ${summary(this.content)}${classes.length ? ` (${listed(classes, 6)})` : ''}`;
    return line.replace(/\s+/g, ' ');
  }
}

abstract class SignalPayload<D extends Signal> extends DataPayload<D> {
  get rate(): number {
    return this.content.rate;
  }

  get channels(): string[] {
    return channelNames(this.content);
  }

  get kinds(): string[] {
    return channelKinds(this.content);
  }
}

export class Recording extends SignalPayload<RecordingData> {
  get [Symbol.toStringTag](): 'Recording' {
    return 'Recording';
  }

  get events(): Marker[] {
    return this.content.events.map((event) => ({ ...event }));
  }
}

export class Trials extends SignalPayload<TrialsData> {
  get [Symbol.toStringTag](): 'Trials' {
    return 'Trials';
  }

  get labels(): string[] | undefined {
    return labelsOf(this.content.trials);
  }

  get groups(): Group[] | undefined {
    return groupsOf(this.content.trials);
  }

  get subjects(): string[] | undefined {
    return listOfEach(this.content.trials, 'subject');
  }

  get files(): string[] | undefined {
    return listOfEach(this.content.trials, 'file');
  }
}

export class Features extends DataPayload<FeaturesData> {
  get [Symbol.toStringTag](): 'Features' {
    return 'Features';
  }

  get labels(): string[] | undefined {
    return labelsOf(this.content.trials);
  }

  get names(): string[] {
    return [...this.content.names];
  }
}

export type Payload = Recording | Trials | Features;

export function isPayload(value: unknown): value is Payload {
  return value instanceof DataPayload;
}

export function wrap(data: Data, history: History): Payload {
  if (data.kind === 'recording') return new Recording(data, history);
  return data.kind === 'trials' ? new Trials(data, history) : new Features(data, history);
}

/** The payload that begins a chain. */
export function begin(data: Data, origin?: Origin, lost?: readonly LostStep[]): Payload {
  return wrap(data, newHistory(data, origin, lost));
}

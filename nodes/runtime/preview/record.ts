// What one node last produced. Noting a live message takes a few assignments, unless someone is watching.
import { createRequire } from 'node:module';
import type { Chunk } from '../../../src/data/chunk';
import { isObject } from '../../../src/data/from-plain';
import type { Data, Predictions } from '../../../src/data/types';
import { described, isChunk } from '../../../src/live/chunks';
import type { Decision } from '../../../src/live/decide/decision';
import { isPredictions } from '../../../src/pipeline/accept';
import { isModel, type Model } from '../../../src/pipeline/model';
import { isPayload, type Payload } from '../../../src/pipeline/payloads';
import { SCORED_MODEL, type Score } from '../../../src/pipeline/score';
import type { Figure } from '../../../src/plots/figure';
import type { CourseWatch, SignalWatch } from '../../../src/plots/live';
import { subjectOf, type Subject } from '../../../src/plots/subject';
import type { Sender } from '../glue/outputs';
import { outlineOf } from './outline';
import type { Outline } from './types';

/** How long after a look the live messages are still followed. */
const WATCH_MS = 3000;
const MOST_MESSAGES = 8;
/** These send a file's content, so what they took is shown. */
const WRITERS = ['bci-plot', 'bci-export'];

type LiveMessage = { chunk: Chunk } | { predictions: Predictions } | { decision: Decision };

export class NodeRecord {
  /** Counts everything that it sent. */
  version = 0;
  /** The version at which `data`, `result` or `model` last changed. */
  settled = 0;
  /** The store's count of all messages, when this last sent one. */
  order = 0;
  /** The only field that holds samples. The store lets it go. */
  data: Payload | undefined;
  wasReleased = false;
  result: Subject | undefined;
  /** A score or predictions as they were sent, for a download. */
  plain: object | undefined;
  model: Model | undefined;
  /** The figures of those three, once someone has looked. */
  drawn: readonly Figure[] | undefined;
  /** When `data` was sent, or the node last looked at. */
  usedAt = 0;
  inputOutline: Outline | undefined;
  /** Markers, cues and commands, the newest first. */
  messages: [time: string, text: string][] = [];
  live: LiveMessage | undefined;
  /** The Model that was sent or scored. Its data is there only while a node upstream still keeps it. */
  private trained: { model: Model; source?: WeakRef<Data> } | undefined;
  private outline: Outline | undefined;
  private watch: { signal: SignalWatch; course: CourseWatch; until: number } | undefined;

  constructor(readonly sender: Sender) {}

  get outputOutline(): Outline | undefined {
    return this.live && 'chunk' in this.live ? outlineOf({ ...this.live.chunk, events: [] }) : this.outline;
  }

  /** What a report of it is about. */
  get subject(): Subject | undefined {
    const { data, result, trained } = this;
    if (!trained) return subjectOf(data) ?? result;
    const history = { ...trained.model.history, chain: trained.model.chain, source: trained.source?.deref() };
    return result?.kind === 'score' ? { ...result, history } : { kind: 'model', history };
  }

  /** Says whether it now holds new data. */
  note(payload: unknown, port: number, input: unknown): boolean {
    const { type } = this.sender;
    this.version++;
    if (WRITERS.includes(type)) return this.keep(input, payload);
    if (type === 'bci-decision' && isObject(payload)) this.follow({ decision: payload as unknown as Decision });
    else if (isChunk(payload)) this.follow({ chunk: payload as Chunk });
    else if (isPredictions(payload) && (payload as Predictions).times)
      this.follow({ predictions: payload as Predictions });
    else if (type !== 'bci-ica' || port === 0) {
      if (isPayload(payload)) this.inputOutline = outlineOf(input);
      return this.keep(payload, payload);
    }
    return false;
  }

  /** Starts or prolongs the following of live messages. */
  look(): void {
    this.usedAt = performance.now();
    if (this.watch) this.watch.until = this.usedAt + WATCH_MS;
    else {
      const { CourseWatch, SignalWatch } = createRequire(__filename)(
        '../../../src/plots/live',
      ) as typeof import('../../../src/plots/live');
      const { threshold } = this.sender.options;
      const course = new CourseWatch(typeof threshold === 'number' ? threshold : undefined);
      this.watch = {
        signal: new SignalWatch(this.sender.type === 'bci-filter-bank'),
        course,
        until: this.usedAt + WATCH_MS,
      };
      if (this.live) this.follow(this.live);
    }
  }

  liveFigures(page: number): Figure[] {
    if (!this.watch || !this.live) return [];
    return 'chunk' in this.live ? this.watch.signal.figures(page) : this.watch.course.figures();
  }

  dropUnwatched(): void {
    if (this.watch && performance.now() > this.watch.until) this.watch = undefined;
  }

  release(): void {
    [this.data, this.wasReleased] = [undefined, true];
  }

  private follow(message: LiveMessage): void {
    if (this.data || this.result) this.settle(undefined, undefined);
    this.live = message;
    this.dropUnwatched();
    if (!this.watch) return;
    if ('chunk' in message) this.watch.signal.add(message.chunk);
    else if ('decision' in message) this.watch.course.addDecision(message.decision);
    else this.watch.course.addPredictions(message.predictions);
  }

  private settle(data: Payload | undefined, result: Subject | undefined): void {
    Object.assign(this, { data, result, live: undefined, drawn: undefined, wasReleased: false, settled: this.version });
    [this.plain, this.trained] = [undefined, undefined];
  }

  private keep(value: unknown, sent: unknown): boolean {
    if (isPayload(value)) {
      this.settle(value, undefined);
      [this.outline, this.usedAt] = [outlineOf(value), performance.now()];
      return true;
    }
    // A model's and a score's figures need no samples, so neither keeps its training set alive here.
    const subject = isModel(value) ? undefined : subjectOf(value);
    if (isModel(value)) {
      this.settle(undefined, undefined);
      this.model = value.withoutData();
    } else if (subject) this.settle(undefined, subject.kind === 'score' ? { ...subject, history: undefined } : subject);
    else this.log(sent);
    // Only the keys that are names, since a symbol holds a score's Model.
    if (subject?.kind === 'score' || subject?.kind === 'predictions' || subject?.kind === 'study')
      this.plain = Object.fromEntries(Object.entries(value as object));
    const model = subject?.kind === 'score' ? (value as Score)[SCORED_MODEL] : value;
    if (isModel(model)) {
      const { source } = model.history;
      this.trained = { model: model.withoutData(), source: source && new WeakRef(source) };
    }
    if (WRITERS.includes(this.sender.type) && !isModel(value)) this.model = undefined;
    return false;
  }

  private log(payload: unknown): void {
    if (WRITERS.includes(this.sender.type)) this.settle(undefined, undefined);
    const text = described(isObject(payload) ? (payload.label ?? payload.marker ?? payload) : payload);
    this.messages = [[new Date().toTimeString().slice(0, 8), text], ...this.messages.slice(0, MOST_MESSAGES - 1)];
  }
}

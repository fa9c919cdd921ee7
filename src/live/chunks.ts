// What every node that takes live chunks needs: a check of their shape, and their place in the stream.
import { randomBytes } from 'node:crypto';
import type { Chunk } from '../data/chunk';
import { isList, isObject } from '../data/from-plain';

/** The share of a place in a node's queue that a waiting chunk takes. */
export const CHUNK_WEIGHT = 0.001;

/** A stream that is overdue by this many seconds has stopped. */
export const PATIENCE = 2;

export type ChunkEvent = NonNullable<Chunk['events']>[number];

export function newStreamName(): string {
  return randomBytes(6).toString('hex');
}

export function lengthOf(chunk: Chunk): number {
  return chunk.data[0]?.length ?? 0;
}

export interface Layout {
  readonly rate: number;
  readonly channels: readonly string[];
  readonly kinds: readonly string[];
}

/** With the defaults for what the chunk leaves out. */
export function namesOf({ data, rate, channels, kinds }: Chunk): Layout {
  return {
    rate,
    channels: Array.from(data, (_, at) => channels?.[at] ?? `ch${at + 1}`),
    kinds: Array.from(data, (_, at) => kinds?.[at].toLowerCase() ?? 'eeg'),
  };
}

/** Equal for chunks of the same channels at the same rate. */
export function layoutOf(chunk: Chunk): string {
  return JSON.stringify(namesOf(chunk));
}

/** A value in a few words, for an error. */
export function described(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (Buffer.isBuffer(value)) return 'a Buffer';
  if (isList(value)) return 'an array';
  if (!isObject(value)) return String(value);
  const tag: unknown = (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag];
  return typeof tag === 'string' ? `a ${tag}` : 'an object';
}

/** Whether it has the outline of a chunk. `checkChunk` looks closer. */
export function isChunk(payload: unknown): boolean {
  return isObject(payload) && isList(payload.data);
}

function checkSamples(data: ArrayLike<unknown>): void {
  for (let channel = 0; channel < data.length; channel++) {
    const row = data[channel];
    if (!isList(row)) throw new Error(`The chunk's data[${channel}] is ${described(row)}. Give [channel][sample].`);
    const { length } = data[0] as ArrayLike<unknown>;
    if (row.length !== length)
      throw new Error(`The chunk is ragged: data[${channel}] has ${row.length} samples, and data[0] has ${length}.`);
    for (let at = 0; at < length; at++) {
      if (!Number.isFinite(row[at]))
        throw new Error(`The chunk's data[${channel}][${at}] is ${described(row[at])}. It must be a finite number.`);
    }
  }
}

function checkNames(what: string, names: unknown, count: number): string[] | undefined {
  if (names == null) return undefined;
  if (!isList(names) || (count > 0 && names.length !== count))
    throw new Error(`The chunk's "${what}" must be an array with an entry for each of its ${count} channels.`);
  return Array.from(names, String);
}

function checkEvent(event: unknown, index: number): ChunkEvent {
  const { onset, duration, label } = isObject(event) ? event : ({} as Record<string, unknown>);
  const hasLabel = typeof label === 'string' || Number.isFinite(label);
  if (!Number.isFinite(onset) || !Number.isFinite(duration ?? 0) || !hasLabel)
    throw new Error(`The chunk's events[${index}] needs a label, and an onset in seconds.`);
  return { onset: onset as number, ...(duration != null && { duration: duration as number }), label: String(label) };
}

/** The samples are not copied. */
export function checkChunk(payload: unknown): Chunk {
  if (!isObject(payload) || !isList(payload.data))
    throw new Error(`Found ${described(payload)} where it needs a live chunk, { data, rate }. Put bci-stream first.`);
  const { data, channels, kinds, events, stream, first, gap, replay } = payload;
  const rate = typeof payload.rate === 'string' ? Number(payload.rate) : (payload.rate as number);
  if (!(Number.isFinite(rate) && rate > 0))
    throw new Error(`The chunk's "rate" is ${described(payload.rate)}. Give it in hertz, or put bci-stream first.`);
  checkSamples(data);
  if (events != null && !isList(events)) throw new Error(`The chunk's "events" must be an array.`);
  if (first != null && !Number.isSafeInteger(first))
    throw new Error(`The chunk's "first" is ${described(first)}. It must be a sample's index.`);
  return {
    data: data as number[][],
    rate,
    ...(channels != null && { channels: checkNames('channels', channels, data.length) }),
    ...(kinds != null && { kinds: checkNames('kinds', kinds, data.length) }),
    ...(events != null && { events: Array.from(events, checkEvent) }),
    ...(stream != null && { stream: String(stream) }),
    ...(first != null && { first: first as number }),
    ...(gap === true && { gap }),
    ...(replay === true && { replay }),
  };
}

export interface Place {
  /** The chunk's own, or made up where it has none. */
  readonly stream: string;
  readonly first: number;
  /** How many of its leading samples came before. */
  readonly repeated: number;
  /** `lost` has a known length, `gap` has not, and `new` begins a stream. */
  readonly joint: 'follows' | 'lost' | 'gap' | 'new';
}

/** Follows one input's chunks, and says where each lies. */
export class Timeline {
  /** The index of the sample that should come next. */
  next = 0;
  private given: string | undefined;
  private name: string | undefined;
  private rate = 0;
  private broken = false;

  /** Tells it that a chunk was refused, so that the next cannot be taken to follow. */
  interrupt(): void {
    this.broken = true;
  }

  /** `checkChunk`, with a gap where it fails. */
  check(payload: unknown): Chunk {
    try {
      return checkChunk(payload);
    } catch (error) {
      this.interrupt();
      throw error;
    }
  }

  place(chunk: Chunk): Place {
    const length = lengthOf(chunk);
    const wentBack = chunk.stream === undefined && length > 0 && (chunk.first ?? Infinity) < this.next;
    if (this.name === undefined || chunk.stream !== this.given || chunk.rate !== this.rate || wentBack) {
      const first = chunk.first ?? 0;
      [this.given, this.name, this.rate] = [chunk.stream, chunk.stream ?? newStreamName(), chunk.rate];
      [this.next, this.broken] = [first + length, false];
      return { stream: this.name, first, repeated: 0, joint: 'new' };
    }
    const { name: stream, next } = this;
    const first = chunk.first ?? next;
    const repeated = Math.max(0, Math.min(length, next - first));
    this.broken ||= chunk.gap === true && first >= next;
    if (repeated === length) return { stream, first, repeated, joint: 'follows' };
    const joint = first > next ? 'lost' : this.broken ? 'gap' : 'follows';
    [this.next, this.broken] = [first + length, false];
    return { stream, first, repeated, joint };
  }
}

// Plays chunks at the pace of a real stream, or faster.
import { setImmediate, setTimeout } from 'node:timers/promises';
import type { Chunk } from '../../data/chunk';
import { channelKinds, channelNames } from '../../data/describe';
import { recordingSamples } from '../../data/samples';
import { toNumbers } from '../../linalg/matrix';
import type { RecordingData } from '../../data/types';
import type { Options, OptionSpecs } from '../../options/spec';
import { lengthOf, newStreamName } from '../chunks';
import { wallTime } from '../sample-clock';

/** After a longer hold-up, as when a laptop has slept, it goes on from there and does not rush to catch up. */
const MOST_BEHIND_SECONDS = 5;
const BUSY_MS = 5;

export const playbackOptions = {
  live: {
    kind: 'flag',
    label: 'Play live',
    default: false,
    help: 'Sends live chunks, as a headset would. "stop", or a second click on the button, stops it.',
  },
  speed: {
    kind: 'number',
    label: 'Speed',
    default: 1,
    words: ['max'],
    min: 0.1,
    when: { live: [true] },
    help: 'Times real speed, or "max" for as fast as the pack\'s nodes can follow.',
  },
  chunk: {
    kind: 'number',
    label: 'Chunk',
    unit: 's',
    default: 0.04,
    above: 0,
    max: 10,
    when: { live: [true] },
    help: 'The signal in each message: at least one sample.',
  },
} as const satisfies OptionSpecs;

export type PlaybackOptions = Options<typeof playbackOptions>;

/** Gives a stream's chunks, each with its `first`. */
export interface Reel {
  readonly rate: number;
  readonly isOver: boolean;
  /** Up to `count` samples. */
  next(count: number): Chunk;
}

/** A Recording, with its events. A new file or segment comes after a gap. */
export class RecordingReel implements Reel {
  readonly rate: number;
  private readonly rows: readonly Float64Array[];
  private at: number;
  private segment = 0;
  private event = 0;

  constructor(private readonly recording: RecordingData) {
    this.rate = recording.rate;
    this.rows = recording.bands.flatMap((band) => recordingSamples(recording, band));
    this.at = recording.segments[0].start;
  }

  get isOver(): boolean {
    return this.segment === this.recording.segments.length;
  }

  next(count: number): Chunk {
    const { recording, rate, at: first } = this;
    const { segments, events: all } = recording;
    const { start, end } = segments[this.segment];
    const gap = first === start && this.segment > 0;
    const last = Math.min(first + count, end);
    this.at = last < end ? last : (segments[++this.segment]?.start ?? end);
    const events = [];
    for (; this.event < all.length && (this.isOver || Math.round(all[this.event].onset * rate) < last); this.event++)
      events.push({ ...all[this.event], onset: all[this.event].onset - first / rate });
    return {
      data: this.rows.map((row) => toNumbers(row.subarray(first, last))),
      rate,
      channels: channelNames(recording),
      kinds: channelKinds(recording),
      first,
      ...(events.length > 0 && { events }),
      ...(gap && { gap }),
    };
  }
}

export interface Listener {
  /** A stream that is stopped ends with a chunk of no samples. */
  send(chunk: Chunk, isLast: boolean): void;
  /** Whether chunks are piling up, which holds back a replay. */
  isBusy?(): boolean;
}

/** Each chunk goes when its last sample is due, and the event loop has a turn between any two. */
export async function play(
  reel: Reel,
  { speed, chunk: seconds }: Omit<PlaybackOptions, 'live'>,
  listener: Listener,
  signal: AbortSignal,
): Promise<void> {
  const label = { stream: newStreamName(), ...(speed !== 1 && { replay: true }) };
  const size = Math.max(1, Math.round(seconds * reel.rate));
  const pace = speed === 'max' ? 0 : 1 / (speed * reel.rate);
  let last: Chunk | undefined;
  for (let time = wallTime(); !reel.isOver && !signal.aborted;) {
    const wait = time + size * pace - wallTime();
    if (wait > 0) await setTimeout(Math.ceil(1000 * wait), undefined, { signal }).catch(() => undefined);
    else await setImmediate();
    while (speed !== 1 && listener.isBusy?.() && !signal.aborted) await setTimeout(BUSY_MS);
    if (signal.aborted) break;
    const chunk = { ...reel.next(size), ...label };
    const { rate, channels, kinds } = chunk;
    last = { data: chunk.data.map(() => []), rate, channels, kinds, first: chunk.first! + lengthOf(chunk), ...label };
    time = Math.max(time + lengthOf(chunk) * pace, wallTime() - MOST_BEHIND_SECONDS);
    listener.send(chunk, reel.isOver);
  }
  if (last && !reel.isOver) listener.send(last, true);
}

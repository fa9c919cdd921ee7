// Missing samples are cut out, and the place becomes a boundary that no filter or trial crosses.
import { listed, plural } from '../../data/describe';
import type { RawChannel, RawEvent, RawRecording, ReadContext } from '../reader';

interface Gap {
  readonly start: number;
  readonly end: number;
  /** Samples cut out before this gap. */
  readonly before: number;
}

/** Marks that only say where a run starts or what is bad, and so still hold at the edge of a gap. */
const OUTLASTS_GAP = /^(32766|bad.*|boundary|new segment.*)$/is;

function countMissing(samples: Float64Array): number {
  let count = 0;
  for (let at = 0; at < samples.length; at++) if (!Number.isFinite(samples[at])) count++;
  return count;
}

/** A slow sensor has a value only now and then. */
function holdLastValue(samples: Float64Array): void {
  let last = samples.find(Number.isFinite) ?? 0;
  for (let at = 0; at < samples.length; at++) {
    if (Number.isFinite(samples[at])) last = samples[at];
    else samples[at] = last;
  }
}

function findGaps(rows: readonly Float64Array[]): Gap[] {
  const missing = new Uint8Array(rows[0].length);
  for (const row of rows) for (let at = 0; at < row.length; at++) if (!Number.isFinite(row[at])) missing[at] = 1;
  const gaps: Gap[] = [];
  for (let start = missing.indexOf(1), before = 0; start >= 0;) {
    const next = missing.indexOf(0, start);
    const end = next < 0 ? missing.length : next;
    gaps.push({ start, end, before });
    before += end - start;
    start = missing.indexOf(1, end);
  }
  return gaps;
}

function withoutGaps(samples: Float64Array, gaps: readonly Gap[]): Float64Array {
  gaps.forEach(({ start, end, before }, index) => samples.copyWithin(start - before, end, gaps[index + 1]?.start));
  const { start, end, before } = gaps.at(-1)!;
  return samples.subarray(0, samples.length - before - (end - start));
}

/** The index of the last of `count` rising values that is at most `value`, or -1. */
export function lastAtMost(count: number, valueAt: (index: number) => number, value: number): number {
  let [low, high] = [-1, count];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (valueAt(middle) <= value) low = middle;
    else high = middle;
  }
  return low;
}

export function warnOfLostEvents(lost: readonly RawEvent[], where: string, context: ReadContext): void {
  const labels = listed([...new Set(lost.map(({ label }) => label))], 6);
  if (lost.length > 0) context.warn(`Left out ${plural(lost.length, 'event')} ${where} (${labels}).`);
}

function cutGaps(raw: RawRecording, gaps: readonly Gap[], context: ReadContext): RawRecording {
  const { rate } = raw;
  const gapBefore = (at: number): Gap | undefined => gaps[lastAtMost(gaps.length, (gap) => gaps[gap].start, at)];
  const moved = (at: number): number => {
    const gap = gapBefore(at);
    return gap ? at - gap.before - (Math.min(at, gap.end) - gap.start) : at;
  };
  const isLost = ({ onset, label }: RawEvent): boolean => {
    const at = Math.round(onset * rate);
    return at < (gapBefore(at)?.end ?? -Infinity) && !OUTLASTS_GAP.test(label);
  };
  const events = raw.events ?? [];
  warnOfLostEvents(events.filter(isLost), 'where samples are missing', context);
  return {
    ...raw,
    channels: raw.channels.map((channel) => ({ ...channel, samples: withoutGaps(channel.samples, gaps) })),
    breaks: [...(raw.breaks ?? []), ...gaps.map(({ start }) => start)].map(moved),
    runs: raw.runs?.map(moved),
    events: events
      .filter((event) => !isLost(event))
      .map(({ onset, duration = 0, label }) => {
        const [start, end] = [moved(onset * rate), moved((onset + duration) * rate)];
        return { onset: start / rate, duration: (end - start) / rate, label };
      }),
  };
}

/** Leaves only finite samples. A sample that any EEG channel lacks is cut from all. */
export function closeGaps(raw: RawRecording, context: ReadContext): RawRecording {
  const missing = new Map(raw.channels.map((channel) => [channel, countMissing(channel.samples)]));
  if (![...missing.values()].some(Boolean)) return raw;
  const { length } = raw.channels[0].samples;
  const hasEeg = raw.channels.some(({ kind }) => kind === 'eeg');
  const isMain = ({ kind }: RawChannel): boolean => kind === 'eeg' || !hasEeg;
  const fewest = Math.min(...raw.channels.filter(isMain).map((channel) => missing.get(channel)!));
  if (fewest === length) throw new Error('All of its samples are missing (NaN).');
  // One dead channel must not take the whole recording with it.
  const isEmpty = (channel: RawChannel): boolean =>
    isMain(channel) ? missing.get(channel)! - fewest > (length - fewest) / 2 : missing.get(channel) === length;
  const empty = raw.channels.filter(isEmpty).map(({ name }) => name);
  if (empty.length > 0) context.warn(`Left out ${listed(empty)}: most of the samples are missing.`);

  const channels = raw.channels.filter((channel) => !isEmpty(channel));
  for (const channel of channels) if (!isMain(channel) && missing.get(channel)) holdLastValue(channel.samples);
  const gaps = findGaps(channels.filter(isMain).map(({ samples }) => samples));
  if (gaps.length === 0) return { ...raw, channels };
  const closed = cutGaps({ ...raw, channels }, gaps, context);
  const cut = length - closed.channels[0].samples.length;
  if (cut === length) throw new Error('At every sample, some EEG channel has no value (NaN).');
  // A gap in all channels at once is how some formats mark a pause.
  if (cut > fewest) {
    const names = channels.filter((channel) => isMain(channel) && missing.get(channel)! > fewest);
    context.warn(
      `Cut out ${plural(cut, 'sample')} in ${plural(gaps.length, 'place')}, where ${listed(names.map(({ name }) => name)) || 'a channel'} had no value.`,
    );
  }
  return closed;
}

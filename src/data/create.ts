// Checked ways to make data. Readers, the simulator and the plain forms all come through here.
import type { Matrix } from '../kernels/types';
import { groupMatcher, visibleText } from './labels';
import { withSources, type Source } from './provenance';
import type { Band, FeaturesData, Group, Marker, RecordingData, Segment, Timing, Trial, TrialsData } from './types';

interface SignalParts {
  /** A row for each channel, from `sharedRows`, finite and in microvolts. They are kept, not copied. */
  readonly rows: readonly Float64Array[];
  readonly rate: number;
  readonly channels?: readonly string[];
  /** `eeg` (the default), `eog`, `other`, … */
  readonly kinds?: readonly string[];
  /** Where the rows hold several bands, one after another. */
  readonly bands?: readonly { readonly name: string; readonly channels: readonly string[] }[];
}

export interface TrialParts {
  readonly labels?: readonly string[];
  readonly groups?: readonly Group[];
  readonly timing?: readonly Timing[];
  readonly sources?: readonly Source[];
}

export interface RecordingParts extends SignalParts {
  readonly events?: readonly { readonly onset: number; readonly duration?: number; readonly label: string }[];
  /** In order. The default is one, in group 0. */
  readonly segments?: readonly Segment[];
  readonly sources?: readonly Source[];
}

/** Each row holds its channel's trials end to end. */
export interface TrialsParts extends SignalParts, TrialParts {
  readonly length: number;
}

export interface FeaturesParts extends TrialParts {
  readonly values: Matrix;
  readonly names?: readonly string[];
}

function checkCount(what: string, list: readonly unknown[] | undefined, count: number, each: string): void {
  if (list && list.length !== count) {
    throw new Error(`There are ${list.length} ${what} for ${count} ${each}. Give one for each.`);
  }
}

function createBands({ rows, rate, channels, kinds, bands }: SignalParts): Band[] {
  if (!(Number.isFinite(rate) && rate > 0))
    throw new Error(`The sampling rate is ${rate}. Give "rate" in hertz, above 0.`);
  if (rows.length === 0 || rows[0].length === 0) throw new Error('The data is empty: it has no samples.');
  checkCount('channel names', channels, rows.length, 'channels');
  checkCount('kinds', kinds, rows.length, 'channels');
  const names = channels ?? rows.map((_, index) => `ch${index + 1}`);
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name.toLowerCase())) throw new Error(`Two channels are named "${name}". Give each its own name.`);
    seen.add(name.toLowerCase());
  }
  let end = 0;
  return (bands ?? [{ name: '', channels: names }]).map((band, index) => {
    const start = end;
    end += band.channels.length;
    return {
      name: band.name,
      channels: band.channels,
      kinds: kinds?.slice(start, end) ?? band.channels.map(() => 'eeg'),
      rows: rows.slice(start, end),
      rowsKey: String(index),
      before: [],
      after: [],
    };
  });
}

function createTrialList({ labels, groups, timing }: TrialParts, count: number, length: number): Trial[] {
  checkCount('labels', labels, count, 'trials');
  checkCount('groups', groups, count, 'trials');
  checkCount('timings', timing, count, 'trials');
  const [classes, runs] = [labels?.map(visibleText), groups?.map(groupMatcher())];
  return Array.from({ length: count }, (_, slot) => {
    const { start, end, anchor, span } = timing?.[slot] ?? {
      start: slot * length,
      end: (slot + 1) * length,
      anchor: slot * length,
      span: slot,
    };
    return { start, end, anchor, span, slot, label: classes?.[slot], group: runs?.[slot] };
  });
}

export function createRecording(parts: RecordingParts): RecordingData {
  const bands = createBands(parts);
  const samples = parts.rows[0].length;
  const matched = groupMatcher();
  const stated = parts.segments ?? [{ start: 0, end: samples, group: 0 }];
  const segments = withSources(
    stated.map((segment) => ({ ...segment, group: matched(segment.group) })),
    parts.sources,
  );
  const isSound = ({ start, end }: Segment, index: number): boolean =>
    Number.isInteger(start) &&
    Number.isInteger(end) &&
    start >= (segments[index - 1]?.end ?? 0) &&
    end > start &&
    end <= samples;
  if (segments.length === 0 || !segments.every(isSound)) {
    throw new Error(
      `The segments do not fit the ${samples} samples. Where the length has changed, leave "segments" out.`,
    );
  }
  const events: Marker[] = (parts.events ?? []).map(({ onset, duration, label }) => ({
    onset,
    duration: duration ?? 0,
    label: visibleText(label),
  }));
  return { kind: 'recording', rate: parts.rate, bands, segments, events: events.sort((a, b) => a.onset - b.onset) };
}

export function createTrials(parts: TrialsParts): TrialsData {
  const bands = createBands(parts);
  const { rate, length } = parts;
  const trials = withSources(createTrialList(parts, parts.rows[0].length / length, length), parts.sources);
  const starts = trials.map(({ slot }) => slot * length);
  const segments = trials.map(({ slot, group }) => ({
    start: starts[slot],
    end: starts[slot] + length,
    group: group ?? 0,
  }));
  return { kind: 'trials', rate, bands, segments, trials, starts, length };
}

export function createFeatures(parts: FeaturesParts): FeaturesData {
  const { values, names } = parts;
  if (values.rows === 0 || values.cols === 0) throw new Error('The data is empty: it has no features.');
  checkCount('names', names, values.cols, 'features');
  return {
    kind: 'features',
    values,
    names: names ?? Array.from({ length: values.cols }, (_, index) => `feature ${index + 1}`),
    trials: withSources(createTrialList(parts, values.rows, 1), parts.sources),
  };
}

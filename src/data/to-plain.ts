import { toNumbers } from '../linalg/matrix';
import { channelKinds, channelNames, groupsOf, labelsOf } from './describe';
import { sourcesOf, type Source } from './provenance';
import { recordingSamples, trialSamples } from './samples';
import type {
  Data,
  FeaturesData,
  Group,
  Marker,
  RecordingData,
  Segment,
  Signal,
  Timing,
  Trial,
  TrialsData,
} from './types';
import { areRelated } from './windows';

interface PlainSignal {
  rate: number;
  channels: string[];
  kinds: string[];
  /** Present after a filter bank. */
  bands?: { name: string; channels: string[] }[];
}

interface PlainSources {
  /** Each group's file and subject. Present where there are several. */
  sources?: Source[];
}

interface PlainLabels extends PlainSources {
  labels?: string[];
  groups?: Group[];
  /** Present where trials overlap or share a cue. */
  timing?: Timing[];
}

export interface PlainRecording extends PlainSignal, PlainSources {
  data: number[][];
  events: Marker[];
  /** Present where there are several files or gaps. */
  segments?: Segment[];
}

export interface PlainTrials extends PlainSignal, PlainLabels {
  data: number[][][];
}

export interface PlainFeatures extends PlainLabels {
  data: number[][];
  names: string[];
}

export type Plain<D extends Data> = D extends RecordingData
  ? PlainRecording
  : D extends TrialsData
    ? PlainTrials
    : PlainFeatures;

/** Everything in a signal's plain form but its samples and trials. */
function plainSignal(signal: Signal): PlainSignal {
  const bands = signal.bands.map(({ name, channels }) => ({ name, channels: [...channels] }));
  return {
    rate: signal.rate,
    channels: channelNames(signal),
    kinds: channelKinds(signal),
    ...(bands[0].name && { bands }),
  };
}

function plainSources(parts: readonly Source[]): PlainSources {
  const sources = sourcesOf(parts) ?? [];
  return sources.some(({ file, subject }) => file !== sources[0].file || subject !== sources[0].subject)
    ? { sources }
    : {};
}

function plainLabels(trials: readonly Trial[]): PlainLabels {
  const [labels, groups] = [labelsOf(trials), groupsOf(trials)];
  const timing = areRelated(trials) && trials.map(({ start, end, anchor, span }) => ({ start, end, anchor, span }));
  return { ...(labels && { labels }), ...(groups && { groups }), ...(timing && { timing }), ...plainSources(trials) };
}

function plainRecording(recording: RecordingData): PlainRecording {
  return {
    data: recording.bands.flatMap((band) => recordingSamples(recording, band).map(toNumbers)),
    ...plainSignal(recording),
    events: recording.events.map((event) => ({ ...event })),
    ...(recording.segments.length > 1 && {
      segments: recording.segments.map(({ start, end, group }) => ({ start, end, group })),
    }),
    ...plainSources(recording.segments),
  };
}

function plainTrials(trials: TrialsData): PlainTrials {
  const data = Array.from(trialSamples(trials), (rows) => rows.map(toNumbers));
  return { data, ...plainSignal(trials), ...plainLabels(trials.trials) };
}

function plainFeatures({ values: { data, cols }, names, trials }: FeaturesData): PlainFeatures {
  const rows = trials.map((_, row) => toNumbers(data.subarray(row * cols, (row + 1) * cols)));
  return { data: rows, names: [...names], ...plainLabels(trials) };
}

export function toPlain<D extends Data>(data: D): Plain<D> {
  if (data.kind === 'recording') return plainRecording(data) as Plain<D>;
  return (data.kind === 'trials' ? plainTrials(data) : plainFeatures(data)) as Plain<D>;
}

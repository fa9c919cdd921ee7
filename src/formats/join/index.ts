// Several files become one Recording, or one Trials, with a group for each.
import { createRecording, createTrials } from '../../data/create';
import { listed } from '../../data/describe';
import { findOverlaps } from '../../data/overlaps';
import type { Group, Segment, Signal, Timing } from '../../data/types';
import { finish } from '../../tasks/pause';
import { allocateRows, checkEventCount } from '../limits';
import type { RawChannel, RawEvent, RawRecording, RawSignal, RawTrials } from '../reader';

export interface Part<S extends RawSignal = RawSignal> {
  readonly name: string;
  readonly signal: S;
}

type Warn = (text: string) => void;

/** A rate that was worked out from a header's rounded numbers may be off by this share. */
const RATE_TOLERANCE = 1e-6;

/** Files that agree at this many scattered samples are copies. */
const PROBES = 64;

const sampleCount = ({ channels }: RawSignal): number => channels[0].samples.length;
const key = ({ name }: RawChannel): string => name.toLowerCase();

function checkAlike(first: Part, { name, signal }: Part): void {
  const model = first.signal;
  if (signal.kind !== model.kind) {
    const [cut, whole] = signal.kind === 'trials' ? [name, first.name] : [first.name, name];
    throw new Error(`${cut} holds trials, and ${whole} a continuous recording. Read them with separate nodes.`);
  }
  if (Math.abs(signal.rate / model.rate - 1) > RATE_TOLERANCE) {
    throw new Error(
      `${first.name} is at ${model.rate} Hz, and ${name} at ${signal.rate} Hz. Set "resample" to bring them to one rate.`,
    );
  }
  if (signal.kind !== 'trials' || model.kind !== 'trials') return;
  if (signal.length !== model.length) {
    throw new Error(
      `Trials have ${model.length} samples in ${first.name}, and ${signal.length} in ${name}. Cut them to one length.`,
    );
  }
  if (!signal.labels !== !model.labels) {
    const [labelled, bare] = signal.labels ? [name, first.name] : [first.name, name];
    throw new Error(`${labelled} has labels, and ${bare} has none. Label both, or read them with separate nodes.`);
  }
}

/** Matches channels by name, in the first file's order. Only channels that are not EEG may be missing from a file. */
function joinChannels(parts: readonly Part[], warn: Warn): readonly RawChannel[] {
  if (parts.length === 1) return parts[0].signal.channels;
  const byName = parts.map(({ signal }) => new Map(signal.channels.map((channel) => [key(channel), channel])));
  const isShared = (channel: RawChannel): boolean => byName.every((own) => own.has(key(channel)));
  const sharedKeys = new Set(parts[0].signal.channels.filter(isShared).map(key));
  const extras = new Set<string>();
  for (const { name, signal } of parts) {
    const own = signal.channels.filter((channel) => !sharedKeys.has(key(channel)));
    const needed = own.filter(({ kind }) => kind === 'eeg' || sharedKeys.size === 0);
    if (needed.length > 0) {
      const other = byName.findIndex((channels) => !channels.has(key(needed[0])));
      const lacking = needed.filter((channel) => !byName[other].has(key(channel))).map((channel) => channel.name);
      throw new Error(
        `${name} has channels that ${parts[other].name} lacks: ${listed(lacking)}. Files that are read together need the same EEG channels.`,
      );
    }
    for (const channel of own) extras.add(channel.name);
  }
  if (extras.size > 0) warn(`Left out ${listed([...extras])}, which not every file has.`);
  const shared = parts[0].signal.channels.filter(isShared);
  const rows = allocateRows(
    shared.length,
    parts.reduce((sum, { signal }) => sum + sampleCount(signal), 0),
  );
  return shared.map((channel, index) => {
    const pieces = byName.map((own) => own.get(key(channel))!);
    let at = 0;
    for (const { samples } of pieces) {
      rows[index].set(samples, at);
      at += samples.length;
    }
    // A channel is learned from only if it is EEG in every file.
    return { name: channel.name, kind: pieces.find(({ kind }) => kind !== 'eeg')?.kind ?? 'eeg', samples: rows[index] };
  });
}

/** A copy of a file, such as "run (1).edf", would be both trained and tested on. */
function warnOfCopies(parts: readonly Part[], warn: Warn): void {
  const seen = new Map<string, string>();
  const copies: string[] = [];
  for (const { name, signal } of parts) {
    const length = sampleCount(signal);
    const probes = Array.from({ length: PROBES }, (_, probe) => {
      return signal.channels[probe % signal.channels.length].samples[Math.floor((probe * length) / PROBES)];
    });
    if (new Set(probes).size < PROBES / 4) continue;
    const print = `${length} ${probes}`;
    if (seen.has(print)) copies.push(`${name} as ${seen.get(print)}`);
    else seen.set(print, name);
  }
  if (copies.length > 0) warn(`Some files hold the same samples, so a score will be too high: ${listed(copies, 4)}.`);
}

/** The unbroken stretches of one file. */
export function stretches(recording: RawRecording): { start: number; end: number }[] {
  const length = sampleCount(recording);
  const inner = (recording.breaks ?? []).filter((at) => at > 0 && at < length);
  const starts = [...new Set([0, ...inner])].sort((a, b) => a - b);
  return starts.map((start, index) => ({ start, end: starts[index + 1] ?? length }));
}

function joinTimelines(recordings: readonly RawRecording[]): { events: RawEvent[]; segments: Segment[] } {
  const events: RawEvent[] = [];
  const segments: Segment[] = [];
  recordings.forEach((recording, group) => {
    const offset = segments.at(-1)?.end ?? 0;
    const { rate } = recordings[0];
    for (const { start, end } of stretches(recording))
      segments.push({ start: offset + start, end: offset + end, group });
    for (const event of recording.events ?? []) {
      // An event at the very end of a file would pass for one at the start of the next.
      if (group < recordings.length - 1 && Math.round(event.onset * rate) >= sampleCount(recording)) continue;
      events.push({ ...event, onset: event.onset + offset / rate });
    }
    checkEventCount(events.length);
  });
  return { events, segments };
}

/** Puts each file's trials after those of the one before. */
function joinTimings(sets: readonly RawTrials[]): Timing[] | undefined {
  if (!sets.some(({ timing }) => timing)) return undefined;
  let [time, spans] = [0, 0];
  return sets.flatMap((set) => {
    const { length } = set;
    const own =
      set.timing ??
      Array.from({ length: sampleCount(set) / length }, (_, span) => {
        return { start: span * length, end: (span + 1) * length, anchor: span * length, span };
      });
    const placed = own.map(({ start, end, anchor, span }) => {
      return { start: start + time, end: end + time, anchor: anchor + time, span: span + spans };
    });
    for (const { end, span } of placed) [time, spans] = [Math.max(time, end), Math.max(spans, span + 1)];
    return placed;
  });
}

function joinGroups(sets: readonly RawTrials[]): readonly Group[] | undefined {
  if (sets.length === 1) return sets[0].groups;
  return sets.flatMap((set, group) => new Array<Group>(sampleCount(set) / set.length).fill(group));
}

export function join(parts: readonly Part[], warn: Warn): Signal {
  for (const part of parts) checkAlike(parts[0], part);
  warnOfCopies(parts, warn);
  const channels = joinChannels(parts, warn);
  const first = parts[0].signal;
  const rows = channels.map(({ samples }) => samples);
  const common = {
    rows,
    rate: first.rate,
    channels: channels.map(({ name }) => name),
    kinds: channels.map(({ kind }) => kind!),
  };
  const signals = parts.map(({ signal }) => signal);
  if (first.kind === 'recording') return createRecording({ ...common, ...joinTimelines(signals as RawRecording[]) });
  const sets = signals as RawTrials[];
  return createTrials({
    ...common,
    length: first.length,
    labels: first.labels && sets.flatMap(({ labels }) => labels!),
    groups: joinGroups(sets),
    timing: joinTimings(sets) ?? finish(findOverlaps(rows, first.length)),
  });
}

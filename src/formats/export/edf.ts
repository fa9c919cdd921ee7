// EDF+ (Kemp and Olivan 2003), a record at a time.
import { recordingRows } from '../../data/samples';
import { listed, plural } from '../../data/describe';
import type { RecordingData } from '../../data/types';
import { GAP_MARKS, PADDING_MARK, WRITTEN_BY_PACK } from '../readers/edf/seams';
import { chooseRecordSize, type RecordSize } from './edf-records';
import { ANNOTATIONS, describeSignals, LOWEST, stepOf, type EdfSignal } from './edf-signals';
import { layOut, placeEvents, secondsText, warnOfGroups, type PlacedEvent, type Stretch } from './timeline';
import type { Piece, Warn } from './types';

/** About what the times in a record's two annotation lists take. */
const STAMP_BYTES = 32;

/** A time-stamped annotation list. With no label, it says when its record starts. */
function annotation(onset: number, duration = 0, label = ''): Buffer {
  const time = secondsText(onset).replace(/^(?!-)/, '+');
  return Buffer.from(`${time}${duration > 0 ? `\x15${secondsText(duration)}` : ''}\x14${label}\x14\0`);
}

/** Control characters delimit the lists, and MNE loses a label that has a line break. */
function storable(events: readonly PlacedEvent[], warn: Warn): PlacedEvent[] {
  const clean = (label: string): string => label.replace(/\p{Cc}/gu, ' ') || ' ';
  const changed = new Set(events.map(({ label }) => label).filter((label) => label !== clean(label)));
  if (changed.size > 0) {
    const labels = listed(
      [...changed].map((label) => JSON.stringify(label)),
      4,
    );
    warn(`An EDF+ label cannot be empty or hold control characters. Wrote ${labels} with spaces.`);
  }
  return events.map((event) => ({ ...event, label: clean(event.label) }));
}

function seams(stretches: readonly Stretch[], room: (length: number) => number): PlacedEvent[] {
  return stretches.flatMap(({ start, end, first }) => {
    const marks = first > 0 ? GAP_MARKS.map((label) => ({ onset: first, duration: 0, label })) : [];
    const padding = room(end - start) - (end - start);
    return padding > 0 ? [...marks, { onset: first + end - start, duration: padding, label: PADDING_MARK }] : marks;
  });
}

function header(signals: readonly EdfSignal[], size: RecordSize, records: number, annotationBytes: number): string {
  const field = (width: number, value: string | number): string => {
    if (String(value).length <= width) return String(value).padEnd(width);
    throw new Error(`The recording is too large for EDF+, whose header has no room for ${value}. Use the binary form.`);
  };
  const all = [...signals, ANNOTATIONS];
  const each = (width: number, value: (signal: EdfSignal) => string | number): string =>
    all.map((signal) => field(width, value(signal))).join('');
  return [
    field(8, 0),
    field(80, 'X X X X'),
    field(80, WRITTEN_BY_PACK),
    // The specification's date and time for when they are not known.
    '01.01.8500.00.00',
    field(8, 256 * (all.length + 1)),
    field(44, 'EDF+C'),
    field(8, records),
    field(8, size.seconds),
    field(4, all.length),
    each(16, ({ label }) => label),
    each(80, ({ transducer }) => transducer),
    each(8, ({ unit }) => unit),
    each(8, ({ physical }) => physical[0]),
    each(8, ({ physical }) => physical[1]),
    each(8, () => LOWEST),
    each(8, ({ top }) => top),
    each(80, () => ''),
    each(8, (signal) => (signal === ANNOTATIONS ? annotationBytes / 2 : size.samples)),
    each(32, () => ''),
  ].join('');
}

/** Fills `target` with the samples from `first` on. Those from `end` on are padding, which repeats the last one. */
function digitise(row: Float64Array, signal: EdfSignal, first: number, end: number, target: Int16Array): void {
  const [low, step] = [signal.physical[0], stepOf(signal)];
  for (let at = 0; at < target.length; at++) {
    const level = Math.round((row[Math.min(first + at, end - 1)] - low) / step);
    target[at] = Math.min(LOWEST + Math.max(level, 0), signal.top);
  }
}

export function* writeEdf(recording: RecordingData, warn: Warn): Generator<Piece> {
  const rows = recordingRows(recording);
  const signals = describeSignals(recording, rows, warn);
  const lengths = recording.segments.map(({ start, end }) => end - start);
  const longestLabel = recording.events.reduce((most, { label }) => Math.max(most, Buffer.byteLength(label)), 0);
  const size = chooseRecordSize(recording.rate, lengths, rows.length, STAMP_BYTES + longestLabel);
  const { samples, rate } = size;
  const room = (length: number): number => samples * Math.ceil(length / samples);
  const stretches = layOut(recording, room);
  const records = lengths.reduce((sum, length) => sum + room(length) / samples, 0);

  const padding = lengths.reduce((sum, length) => sum + room(length) - length, 0);
  if (padding > 0) warn(`Added ${plural(padding, 'sample')}, marked ${PADDING_MARK}, to fill EDF+'s records.`);
  if (rate !== recording.rate) warn(`EDF+ cannot state ${recording.rate} Hz exactly. Wrote ${rate} Hz.`);
  warnOfGroups(recording, 'EDF+', warn);

  const lists = [...storable(placeEvents(recording, stretches), warn), ...seams(stretches, room)]
    .sort((a, b) => a.onset - b.onset)
    .map(({ onset, duration, label }) => annotation(onset / rate, duration / rate, label));
  // Each record takes lists until the next does not fit, and so at least its even share of them.
  const share = lists.reduce((sum, list) => sum + list.length, 0) / records;
  const longest = lists.reduce((most, list) => Math.max(most, list.length), 0);
  const stamp = annotation(Math.ceil((records * samples) / rate) + 1e-6).length;
  const annotationBytes = 2 * Math.ceil((stamp + longest + share) / 2);
  yield header(signals, size, records, annotationBytes);

  let [record, next] = [0, 0];
  for (const { start, end } of stretches) {
    for (let first = start; first < end; first += samples) {
      const values = new Int16Array(rows.length * samples + annotationBytes / 2);
      rows.forEach((row, at) =>
        digitise(row, signals[at], first, end, values.subarray(at * samples, (at + 1) * samples)),
      );
      const bytes = Buffer.from(values.buffer);
      let at = bytes.length - annotationBytes;
      at += annotation(Number((record++ * Number(size.seconds)).toFixed(6))).copy(bytes, at);
      while (next < lists.length && at + lists[next].length <= bytes.length) at += lists[next++].copy(bytes, at);
      yield bytes;
    }
  }
}

// Checks and copies the plain forms. It is a generator, so that a node can pause it and keep Node-RED responsive.
import { types } from 'node:util';
import { createFeatures, createRecording, createTrials, type RecordingParts, type TrialParts } from './create';
import { plural } from './describe';
import { sharedArray, sharedRows } from './memory';
import { isTransposed } from './orientation';
import { findOverlaps, findRepeats } from './overlaps';
import { readSources } from './provenance';
import type { Data, Group, Kind, Segment, Timing, Trial } from './types';

type Fields = Readonly<Record<string, unknown>>;
export type Pausable<T> = Generator<void, T>;

const MOST_NUMBERS = 2 ** 29;

/** Arrays from a Function node come from another realm, and fail `instanceof`. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || types.isTypedArray(value);
}

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !isList(value);
}

/** Which plain form this has the outline of, if any. */
export function plainKind(plain: unknown): Kind | undefined {
  if (!isObject(plain) || !isList(plain.data)) return undefined;
  const first = plain.data[0];
  if (isList(first) && isList(first[0])) return 'trials';
  return plain.rate != null || plain.channels != null || plain.events != null ? 'recording' : 'features';
}

function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 30));
  return isList(value) ? 'an array' : isObject(value) ? 'an object' : String(value);
}

function listOf<T>(name: string, value: unknown, read: (item: unknown, where: string) => T): T[] | undefined {
  if (value == null) return undefined;
  if (!isList(value)) throw new Error(`"${name}" is ${shown(value)}. It must be an array.`);
  return Array.from(value, (item, index) => read(item, `${name}[${index}]`));
}

function readGroup(item: unknown, where: string): Group {
  if (typeof item === 'string' || Number.isFinite(item)) return item as Group;
  throw new Error(`${where} is ${shown(item)}. It must be a string or a number.`);
}

const readText = (item: unknown, where: string): string => String(readGroup(item, where));

function readNumber(item: unknown, where: string): number {
  if (Number.isFinite(item)) return item as number;
  throw new Error(`${where} is ${shown(item)}. It must be a finite number.`);
}

const field = (item: unknown, name: string): unknown => (isObject(item) ? item[name] : undefined);

function readNumbers<K extends string>(item: unknown, where: string, names: readonly K[]): Record<K, number> {
  return Object.fromEntries(names.map((name) => [name, readNumber(field(item, name), `${where}.${name}`)])) as Record<
    K,
    number
  >;
}

function sizeOf(list: unknown, where: string, expected?: number): number {
  if (!isList(list)) throw new Error(`${where} is ${shown(list)}. It must be an array.`);
  if (expected !== undefined && list.length !== expected) {
    throw new Error(`The data is ragged: ${where} has length ${list.length}, where the first has ${expected}.`);
  }
  if (list.length === 0) throw new Error(`The data is empty: ${where} has nothing in it.`);
  return list.length;
}

function checkSize(count: number): void {
  if (count > MOST_NUMBERS)
    throw new Error(
      `The data holds ${count} numbers, and plain data may hold ${MOST_NUMBERS}. Read it with bci-source.`,
    );
}

function copyRow(row: unknown, where: string, target: Float64Array, offset: number, length: number): void {
  sizeOf(row, where, length);
  const values = row as ArrayLike<number>;
  for (let at = 0; at < length; at++) {
    const value = values[at];
    if (!Number.isFinite(value)) readNumber(value, `${where}[${at}]`);
    target[offset + at] = value;
  }
}

/** The bands that `toPlain()` named its channels after, for data that was sent on without "bands". */
function bandsOfNames(names: readonly string[] = []): RecordingParts['bands'] {
  const bands: { name: string; channels: string[] }[] = [];
  for (const text of names) {
    const open = text.lastIndexOf(' (');
    if (open < 1 || !text.endsWith(' Hz)')) return undefined;
    const name = text.slice(open + 2, -1);
    if (bands.at(-1)?.name !== name) bands.push({ name, channels: [] });
    bands.at(-1)!.channels.push(text.slice(0, open));
  }
  return bands.length > 1 && new Set(bands.map(({ name }) => name)).size === bands.length ? bands : undefined;
}

function readSignal(plain: Fields, rows: Float64Array[]): RecordingParts {
  if (plain.rate == null) throw new Error('The data has no "rate". Give its sampling rate in hertz.');
  const rate = readNumber(typeof plain.rate === 'string' ? Number(plain.rate) : plain.rate, 'rate');
  const channels = listOf('channels', plain.channels, readText);
  const kinds = listOf('kinds', plain.kinds, (item, where) => readText(item, where).toLowerCase());
  const bands = listOf('bands', plain.bands, (item, where) => ({
    name: readText(field(item, 'name'), `${where}.name`),
    channels: listOf(`${where}.channels`, field(item, 'channels'), readText) ?? [],
  }));
  // One band needs no list of its own channels, so a Function node is free to change them.
  if (bands?.length === 1)
    return { rows, rate, channels, kinds, bands: channels && [{ name: bands[0].name, channels }] };
  if (
    bands &&
    (bands.some((band) => !band.channels.length) || bands.flatMap((band) => band.channels).length !== rows.length)
  ) {
    throw new Error(`"bands" does not match the ${rows.length} channels. Correct it, or leave it out.`);
  }
  return { rows, rate, channels, kinds, bands: bands ?? bandsOfNames(channels) };
}

function readTrialParts(plain: Fields, count: number, known?: readonly Trial[]): TrialParts {
  const timing = listOf('timing', plain.timing, (item, where) =>
    readNumbers(item, where, ['start', 'end', 'anchor', 'span']),
  );
  const labels = listOf('labels', plain.labels, readText);
  const spanLabels = (spans: readonly Timing[], label: (index: number) => unknown): number =>
    new Set(spans.map(({ span }, index) => `${span} ${label(index)}`)).size /
    new Set(spans.map(({ span }) => span)).size;
  const kept = timing ?? known;
  const wasPure = known && spanLabels(known, (index) => known[index].label) === 1;
  if (known && (kept!.length !== count || (wasPure && spanLabels(kept!, (index) => labels?.[index]) > 1))) {
    throw new Error(
      'These trials overlap or share cues, and a Function node has dropped or reordered some, so folds could not keep them apart. ' +
        'Send "timing" from toPlain() too, in step with "data".',
    );
  }
  return { labels, groups: listOf('groups', plain.groups, readGroup), timing: kept, sources: readSources(plain) };
}

/** `rows` are the data of a recording, or of one trial. A name for each row vouches for any number of them. */
function checkOrientation(plain: Fields, rows: ArrayLike<unknown>, length: number, shape: string): void {
  const names = [plain.channels, plain.kinds].find(isList)?.length;
  if (names === rows.length || (names !== length && !isTransposed(rows as ArrayLike<ArrayLike<number>>))) return;
  throw new Error(
    `The data is transposed: it would be ${plural(rows.length, 'channel')} of ${plural(length, 'sample')}. Send it as ${shape}` +
      `${names === length ? '' : ', or if it is, name each channel in "channels"'}.`,
  );
}

function* readRecording(plain: Fields, data: ArrayLike<unknown>): Pausable<Data> {
  const length = sizeOf(data[0], 'data[0]');
  checkOrientation(plain, data, length, 'data[channel][sample]');
  checkSize(data.length * length);
  const rows = sharedRows(data.length, length);
  for (const [index, row] of rows.entries()) yield copyRow(data[index], `data[${index}]`, row, 0, length);
  const events = listOf('events', plain.events, (item, where) => ({
    onset: readNumber(field(item, 'onset'), `${where}.onset`),
    duration: readNumber(field(item, 'duration') ?? 0, `${where}.duration`),
    label: readText(field(item, 'label'), `${where}.label`),
  }));
  const segments = listOf('segments', plain.segments, (item, where): Segment => ({
    ...readNumbers(item, where, ['start', 'end']),
    group: readGroup(field(item, 'group') ?? 0, `${where}.group`),
  }));
  return createRecording({ ...readSignal(plain, rows), events, segments, sources: readSources(plain) });
}

function* readTrials(plain: Fields, data: ArrayLike<ArrayLike<unknown>>, known?: readonly Trial[]): Pausable<Data> {
  const channels = data[0].length;
  const length = sizeOf(data[0][0], 'data[0][0]');
  checkOrientation(plain, data[0], length, 'data[trial][channel][sample]');
  checkSize(data.length * channels * length);
  const rows = sharedRows(channels, data.length * length);
  for (let trial = 0; trial < data.length; trial++) {
    sizeOf(data[trial], `data[${trial}]`, channels);
    yield rows.forEach((row, index) =>
      copyRow(data[trial][index], `data[${trial}][${index}]`, row, trial * length, length),
    );
  }
  const parts = readTrialParts(plain, data.length, known);
  const timing = parts.timing ?? (yield* findOverlaps(rows, length));
  return createTrials({ ...readSignal(plain, rows), ...parts, timing, length });
}

function* readFeatures(plain: Fields, data: ArrayLike<unknown>, known?: readonly Trial[]): Pausable<Data> {
  const cols = sizeOf(data[0], 'data[0]');
  checkSize(data.length * cols);
  const values = { rows: data.length, cols, data: sharedArray(data.length * cols) };
  for (let row = 0; row < data.length; row++) yield copyRow(data[row], `data[${row}]`, values.data, row * cols, cols);
  const parts = readTrialParts(plain, data.length, known);
  const timing = parts.timing ?? (yield* findRepeats(values));
  return createFeatures({ values, names: listOf('names', plain.names, readText), ...parts, timing });
}

/** `known` is the timing that the trials had before a Function node rebuilt them. */
export function readPlain(plain: unknown, kind: Kind, known?: readonly Trial[]): Pausable<Data> {
  const fields = plain as Fields;
  const data = fields.data as ArrayLike<ArrayLike<unknown>>;
  sizeOf(data, 'data');
  if (kind === 'recording') return readRecording(fields, data);
  return kind === 'trials' ? readTrials(fields, data, known) : readFeatures(fields, data, known);
}

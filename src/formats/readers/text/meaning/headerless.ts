// The programs that write no header, and are told by the layout of their columns.
import { contentOf, isAccelerometer, LEAST_UNIX_TIME } from './content';
import { clockOf } from './rate';
import type { Column, Device, Table } from '../table';

interface Board {
  readonly name: string;
  /** With the time and the marker, which come last. Before BrainFlow 4 there was no marker. */
  readonly width: number;
  readonly rates: readonly number[];
  readonly eeg: readonly string[];
  /** The first EEG column and the counter's, from 0. */
  readonly first?: number;
  readonly counter?: number;
  readonly hasAccelerometer?: boolean;
}

const numbered = (prefix: string, count: number, from = 1): string[] =>
  Array.from({ length: count }, (_, index) => `${prefix}${index + from}`);
/** As the OpenBCI GUI names them, so that its files and BrainFlow's can be read together. */
const exg = (count: number): string[] => numbered('EXG Channel ', count, 0);
const UNICORN = numbered('EEG ', 8);
const MUSE = ['TP9', 'AF7', 'AF8', 'TP10'];
const ANT_RATES = [500, 512, 1000, 1024, 2000, 2048, 4000, 4096, 8000, 16000];

/** From BrainFlow's table of boards: those with other sensors that the numbers alone might not tell from EEG. */
const BOARDS: readonly Board[] = [
  { name: 'Cyton', width: 24, rates: [250, 500, 1000, 2000], eeg: exg(8), hasAccelerometer: true },
  { name: '16-channel', width: 32, rates: [125, 250, 500, 1000], eeg: exg(16), hasAccelerometer: true },
  { name: 'Ganglion', width: 15, rates: [200], eeg: exg(4), hasAccelerometer: true },
  { name: 'Ganglion', width: 25, rates: [200, 400, 800, 1600], eeg: exg(4), hasAccelerometer: true },
  { name: 'Unicorn', width: 19, rates: [250], eeg: UNICORN, first: 0, counter: 15, hasAccelerometer: true },
  { name: 'Muse', width: 7, rates: [256], eeg: MUSE },
  { name: 'Muse', width: 8, rates: [256], eeg: MUSE },
  { name: 'Galea', width: 29, rates: [250], eeg: numbered('ch', 16), first: 9 },
  { name: 'ANT Neuro', width: 34, rates: ANT_RATES, eeg: numbered('ch', 24) },
  { name: 'ANT Neuro', width: 62, rates: ANT_RATES, eeg: numbered('ch', 32) },
  { name: 'ANT Neuro', width: 94, rates: ANT_RATES, eeg: numbered('ch', 64) },
];

/** Without the empty column that a separator at the end of each line makes, and the row numbers that pandas adds. */
function ownColumns({ columns }: Table): Column[] {
  if (columns.some(({ name }) => name)) return [];
  const own = columns.filter((column) => column !== columns.at(-1) || contentOf(column.values) !== 'empty');
  const isIndex = own.length > 1 && own[0].values.every((value, row) => value === row);
  return isIndex && contentOf(own[1].values) === 'counter' ? own.slice(1) : own;
}

function setEeg(columns: readonly Column[], first: number, names: readonly string[]): void {
  names.forEach((name, at) => Object.assign(columns[first + at], { name, role: 'eeg', unit: 'uV' }));
}

export function brainFlow(table: Table): Device | undefined {
  const columns = ownColumns(table);
  const time = columns.slice(-2).find(({ values }) => values[0] >= LEAST_UNIX_TIME && values[0] < 4e9);
  if (!time) return undefined;
  const clock = clockOf([time]);
  const fits = (rate: number): boolean => !clock || Math.abs(clock.rate / rate - 1) < 0.2 + clock.doubt;
  const board = BOARDS.find(
    ({ width, rates, counter = 0 }) =>
      width === columns.indexOf(time) + 2 && rates.some(fits) && contentOf(columns[counter].values) !== 'signal',
  );
  if (!board) return undefined;
  const { name, rates, eeg, first = 1, counter = 0 } = board;
  for (const column of table.columns) column.role = columns.includes(column) ? 'other' : 'unused';
  setEeg(columns, first, eeg);
  if (board.hasAccelerometer) {
    numbered('Accel Channel ', 3, 0).forEach((axis, at) => (columns[first + eeg.length + at].name = axis));
  }
  columns[counter].role = 'counter';
  if (columns.at(-1) !== time) Object.assign(columns.at(-1)!, { name: 'Marker', role: 'trigger' });
  Object.assign(time, { name: 'Timestamp', role: 'time' });
  return { name: `BrainFlow ${name}`, rates };
}

/** The milliseconds since the sample before, which come to 4 at 250 Hz. */
function isDelay({ values }: Column): boolean {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return values.every((value) => value >= 0) && Math.abs(mean - 4) < 0.2 && !values.every(Number.isInteger);
}

/** Eight of EEG; then, each if it was switched on: accelerometer, gyroscope, counter, battery, validity, delay, trigger. */
export function unicornRecorder(table: Table, fileName: string): Device | undefined {
  const columns = ownColumns(table);
  const rest = columns.slice(8);
  if (columns.length < 8 || columns.length > 19) return undefined;
  if (columns.slice(0, 8).some(({ values }) => ['counter', 'clock', 'codes'].includes(contentOf(values))))
    return undefined;
  const counter = rest.find(({ values }) => contentOf(values) === 'counter');
  const delay = rest.slice(-2).find(isDelay);
  const moves = isAccelerometer(rest.slice(0, 3).map(({ values }) => values));
  const isLaidOut = counter && (delay ? moves || counter === rest[0] : moves && rest.indexOf(counter) >= 6);
  if (!isLaidOut && !/^UnicornR(ecorder|awData)/i.test(fileName)) return undefined;
  setEeg(columns, 0, UNICORN);
  for (const column of rest) column.role = column === counter ? 'counter' : column === delay ? 'unused' : 'other';
  const last = rest.at(-1);
  // The validity flag, which also can come last, is 1 for nearly every sample.
  const isTrigger = last?.role === 'other' && last.values.every(Number.isInteger) && last.values.includes(0);
  const isValidity = last && last.values.filter((value) => value === 1).length > 0.9 * last.values.length;
  if (isTrigger && !isValidity) Object.assign(last, { name: 'STATUS', role: 'trigger' });
  return { name: 'Unicorn', rates: [250] };
}

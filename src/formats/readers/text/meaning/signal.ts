// From a table to a recording, or to trials where they are stacked in it.
import { listed } from '../../../../data/describe';
import type { RawChannel, RawSignal, ReadContext } from '../../../reader';
import { skipsIn } from './counters';
import { recogniseDevice } from './devices';
import { labelAt, marksOf, splitAt } from './markers';
import { settleRate } from './rate';
import { assignRoles, isSignal } from './roles';
import { checkRowsAreSamples } from './sideways';
import { titleOf, type Column, type Device, type Mark, type Table } from '../table';

/** Rows with no EEG that are there for a marker or another sensor. In rising order. */
function sideRows(main: readonly Column[], marks: readonly Mark[], device: Device | undefined): number[] {
  const marked = new Set(marks.filter(({ rows }) => rows === 1).map(({ row }) => row));
  const rows: number[] = [];
  for (let row = 0; row < main[0].values.length; row++) {
    if (!Number.isNaN(main[0].values[row]) || !(device?.hasSideRows || marked.has(row))) continue;
    if (main.every(({ values }) => Number.isNaN(values[row]))) rows.push(row);
  }
  return rows;
}

/** The table without those rows, and the sample that each old row comes before. */
function withoutRows(table: Table, rows: readonly number[]): { table: Table; sampleAt: (row: number) => number } {
  if (rows.length === 0) return { table, sampleAt: (row) => row };
  const { length } = table.columns[0].values;
  const samples = new Uint32Array(length + 1);
  const kept = new Uint32Array(length - rows.length);
  for (let row = 0, gone = 0; row <= length; row++) {
    samples[row] = row - gone;
    if (row === rows[gone]) gone++;
    else if (row < length) kept[row - gone] = row;
  }
  const columns = table.columns.map((column) => {
    const { values } = column;
    for (let at = 0; at < kept.length; at++) values[at] = values[kept[at]];
    return { ...column, values: values.subarray(0, kept.length), words: undefined };
  });
  return { table: { ...table, columns, place: (at) => table.place(kept[at]) }, sampleAt: (row) => samples[row] };
}

function warnOfMissing({ columns, place }: Table, context: ReadContext): void {
  for (const column of columns) {
    const row = column.role === 'eeg' ? column.values.findIndex((value) => !Number.isFinite(value)) : -1;
    if (row >= 0) return context.warn(`On ${place(row)}, ${titleOf(column)} has no value.`);
  }
}

/** The rows at which a column of trial numbers changes. */
function trialStarts({ columns }: Table): number[] {
  const column = columns.find(({ role }) => role === 'trial');
  const starts: number[] = [];
  for (let row = 1; column && row < column.values.length; row++) {
    const isSame = Object.is(column.values[row], column.values[row - 1]);
    if (!isSame || column.words?.codes[row] !== column.words?.codes[row - 1]) starts.push(row);
  }
  return starts;
}

/** The length of each trial, where they are of one length and the time starts again with each. */
function stackedLength({ columns }: Table, starts: readonly number[]): number | undefined {
  const times = columns.find(({ role }) => role === 'time')?.values;
  const [length] = starts;
  const isStacked =
    times?.length === length * (starts.length + 1) &&
    starts.every((start, index) => start === length * (index + 1) && times[start] === times[0]);
  return isStacked && length > 1 ? length : undefined;
}

/** The first cell of each trial in the column with that role. */
function perTrial({ columns }: Table, starts: readonly number[], wanted: string): string[] | undefined {
  const column = columns.find(({ role }) => role === wanted);
  const labels = [0, ...starts].map((row) => column && labelAt(column, row));
  return labels.includes(undefined) ? undefined : (labels as string[]);
}

function channelsOf({ columns }: Table): RawChannel[] {
  let count = 0;
  return columns.filter(isSignal).map(({ name, number, role, unit, values }) => ({
    name: name || (role === 'eeg' ? `ch${++count}` : `column ${number}`),
    kind: role,
    unit,
    samples: values,
  }));
}

function noEeg({ columns }: Table, device: Device | undefined): Error {
  const advice = device?.advice ?? 'If some are EEG, name them in "signals".';
  const source = device ? `This ${device.name} file` : 'The table';
  return new Error(`${source} has no raw EEG, only ${listed(columns.map(titleOf), 6)}. ${advice}`);
}

export function signalOfTable(whole: Table, fileName: string, context: ReadContext): RawSignal {
  const device = recogniseDevice(whole, fileName);
  if (device) context.note(device.name);
  assignRoles(whole, context);
  const main = whole.columns.filter(({ role }) => role === 'eeg');
  if (main.length === 0) main.push(...whole.columns.filter((column) => isSignal(column) && column.role !== 'other'));
  if (!main.some(({ values }) => values.some(Number.isFinite))) throw noEeg(whole, device);

  if (!device) checkRowsAreSamples(whole, context.options.signals !== '' || context.options.axes !== 'auto');

  const starts = trialStarts(whole);
  if (starts.length > 1 && starts.length === main[0].values.length - 1) {
    throw new Error(
      'It has one row for each trial, like a table of features. A recording needs a row for each sample.',
    );
  }
  const length = stackedLength(whole, starts);
  if (length) {
    const columns = whole.columns.map((column) => ({ ...column, values: column.values.subarray(0, length) }));
    const { rate } = settleRate({ ...whole, columns }, device, context);
    const groups = perTrial(whole, starts, 'group')?.map((group) => (/^\d+$/.test(group) ? Number(group) : group));
    return {
      kind: 'trials',
      rate,
      length,
      channels: channelsOf(whole),
      labels: perTrial(whole, starts, 'trigger'),
      groups,
    };
  }

  const marks = marksOf(whole.columns, context);
  const { table, sampleAt } = withoutRows(whole, sideRows(main, marks, device));
  warnOfMissing(table, context);
  const { rate, breaks: jumps } = settleRate(table, device, context);
  const counter = device && table.columns.find(({ role }) => role === 'counter');
  const skips = counter ? skipsIn(counter.values, table.place, context) : [];
  // With no clock to say otherwise, one trial does not run on into the next.
  const breaks = [...whole.restarts.map(sampleAt), ...(jumps ?? [...skips, ...starts.map(sampleAt)])];
  const last = table.columns[0].values.length - 1;
  // A file that is cut into blocks of a few samples also numbers them as epochs.
  const trials = starts.length * rate < 2 * last ? starts : [];
  const events = splitAt(marks, trials).map(({ row, rows, label, seconds, late = 0 }) => ({
    onset: Math.max(Math.min(sampleAt(row), last) / rate + late, 0),
    duration: seconds ?? (rows > 1 ? (sampleAt(row + rows) - sampleAt(row)) / rate : 0),
    label,
  }));
  return { kind: 'recording', rate, channels: channelsOf(table), events, breaks };
}

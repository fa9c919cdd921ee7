// Tables whose rows are not samples: they hold a trial, its features or a whole channel each.
import { isTransposed } from '../../data/orientation';
import { correlation } from '../arrays/timing';
import { isElectrode } from './names';
import { median, titleOf, type Column, type Table } from './table';

const CLASS = /^(y|.*(label|class|target|condition|category|emotion|diagnosis).*)$/i;
const LEAST_ROWS = 20;
const LEAST_COLUMNS = 16;
const PROBES = 2000;
/** Mains hum can cancel the likeness of neighbouring samples, but not at all of these distances. */
const LAGS = [1, 2, 3, 4, 5];
const ADVICE = 'A recording needs a column for each channel, and a row for each sample. Save trials as .npz or .mat.';

/** A few classes, which follow each other as no cues could. */
function isShuffled({ name, values, words }: Column): boolean {
  if (!CLASS.test(name)) return false;
  const labels = Array.from(values.subarray(0, PROBES), (value, row) =>
    words?.codes[row] ? `#${words.codes[row]}` : value,
  );
  if (labels.includes(NaN) || new Set(labels).size > labels.length / 4) return false;
  return labels.filter((label, row) => row > 0 && label !== labels[row - 1]).length > labels.length / 3;
}

/** Each column is like the next and unlike one far off, while no row is like those after it. */
function runsAlongRows(eeg: readonly Column[]): boolean {
  const some = eeg.slice(0, 256).map(({ values }) => values.subarray(0, PROBES));
  const usual = (likeness: number[]): number => median(Float64Array.from(likeness.filter(Number.isFinite)));
  const across = (gap: number): number => usual(some.slice(gap).map((row, at) => correlation(row, some[at])));
  const down = (lag: number): number => usual(some.map((row) => correlation(row.subarray(lag), row.subarray(0, -lag))));
  const near = across(1);
  const far = Math.min(...[8, 4, 2].map((share) => across(Math.floor(some.length / share))));
  return near > 0.4 && near - far > 0.3 && LAGS.every((lag) => Math.abs(down(lag)) < near / 2);
}

/** For a table whose columns have their roles. */
export function checkRowsAreSamples({ columns }: Table, isChosen: boolean): void {
  const eeg = columns.filter(({ role }) => role === 'eeg');
  const rows = columns[0].values.length;
  const areNamed = eeg.filter(({ name }) => isElectrode(name)).length > eeg.length / 2;
  if (!areNamed && isTransposed(eeg.map(({ values }) => values))) {
    throw new Error(`It would be ${eeg.length} channels of ${rows} samples, so it is transposed. ${ADVICE}`);
  }
  if (rows < LEAST_ROWS || columns.some(({ role }) => role === 'time')) return;
  const shuffled = columns.find((column) => column.role !== 'eeg' && column.role !== 'unused' && isShuffled(column));
  if (shuffled) {
    throw new Error(`${titleOf(shuffled)} changes from row to row, so each row is a trial or its features. ${ADVICE}`);
  }
  // T1, T2, … are steps of time here, though they look like electrodes.
  const stems = new Set(eeg.map(({ name }) => name.replace(/\d+/g, '')));
  if (!isChosen && (!areNamed || stems.size === 1) && eeg.length >= LEAST_COLUMNS && runsAlongRows(eeg)) {
    throw new Error(
      `Its values run along each row, and not down the columns, so each row is a trial. ${ADVICE} ` +
        'If the columns are channels, list them in "signals".',
    );
  }
}

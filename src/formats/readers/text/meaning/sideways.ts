// Tables whose rows are not samples: they hold a trial, its features or a whole channel each.
import { tally } from '../../../../data/describe';
import { isTransposed } from '../../../../data/orientation';
import { correlation } from '../../arrays/timing';
import { isElectrode, isNumberedChannel } from './names';
import { isSlowerThanEeg } from './rate';
import { median, titleOf, type Column, type Table } from '../table';

const CLASS = /^(y|.*(label|class|target|condition|category|emotion|diagnosis).*)$/i;
/** `t12` and `sample_12` are steps of time, though the first looks like an electrode. */
const STEP = /^(t|time|samp(le)?|point)[ ._-]?\d+$/i;
/** `C3_12`, `ch1_t12` */
const CHANNEL_STEP = /^(.+?)[ ._-]+(?:t|s|sample)?[ ._-]?\d+$/i;
const FEATURE =
  /(^|[^a-z])(mean|std|var(iance)?|skew(ness)?|kurt(osis)?|entropy|psd|fft|power|rms|hjorth|feat(ure)?)($|[^a-z])/i;
const LEAST_ROWS = 20;
const LEAST_COLUMNS = 16;
/** More channels than this come with names, or with more samples than channels. */
const USUAL_CAP = 64;
const PROBES = 2000;
/** Mains hum can cancel the likeness of neighbouring samples, but not at all of these distances. */
const LAGS = [1, 2, 3, 4, 5];
const ADVICE = 'A recording needs a column for each channel, and a row for each sample. Save trials as .npz or .mat.';

/** A few classes, which follow each other as no cues could. */
function isShuffled({ values, words }: Column): boolean {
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

function namesSteps(names: readonly string[]): boolean {
  const channels = names
    .map((name) => CHANNEL_STEP.exec(name)?.[1] ?? '')
    .filter((own) => isElectrode(own) || isNumberedChannel(own));
  return (
    names.filter((name) => STEP.test(name)).length >= LEAST_COLUMNS ||
    [...tally(channels).values()].some((count) => count >= LEAST_COLUMNS)
  );
}

/** What shows that the rows are not samples. */
function findEvidence(columns: readonly Column[]): string | undefined {
  const eeg = columns.filter(({ role }) => role === 'eeg');
  const [rows, names] = [columns[0].values.length, eeg.map(({ name }) => name)];
  const areMost = (test: (name: string) => boolean): boolean => names.filter(test).length > names.length / 2;
  const areNamed = areMost((name) => isElectrode(name) || isNumberedChannel(name));
  const isWide = !areNamed && eeg.length >= 2 * LEAST_COLUMNS;
  const shuffled = columns.find(
    (column) =>
      (rows >= LEAST_ROWS || isWide) &&
      (CLASS.test(column.name) ? !['eeg', 'unused'].includes(column.role!) : isWide && column.role === 'trigger') &&
      isShuffled(column),
  );
  if (shuffled) return `${titleOf(shuffled)} changes from row to row, so each row is a trial or its features`;
  if (namesSteps(columns.map(({ name }) => name))) return 'Its headings count steps of time, so each row is a trial';
  if (areMost((name) => FEATURE.test(name)))
    return `Headings such as "${names.find((name) => FEATURE.test(name))}" name features, so each row is a trial`;
  if (!areNamed && eeg.length > Math.max(rows, USUAL_CAP))
    return `It has ${eeg.length} columns and few rows, so each row is a trial or a channel`;
  if (areMost(isElectrode) || rows < LEAST_ROWS || eeg.length < LEAST_COLUMNS || !runsAlongRows(eeg)) return undefined;
  return 'Its values run along each row, and not down the columns, so each row is a trial';
}

/** For a table whose columns have their roles. `isChosen`: the user has said which are channels. */
export function checkRowsAreSamples({ columns }: Table, isChosen: boolean): void {
  const eeg = columns.filter(({ role }) => role === 'eeg');
  const areNamed = eeg.filter(({ name }) => isElectrode(name)).length > eeg.length / 2;
  if (!areNamed && isTransposed(eeg.map(({ values }) => values))) {
    throw new Error(
      `It would be ${eeg.length} channels of ${columns[0].values.length} samples, so it is transposed. ${ADVICE}`,
    );
  }
  const evidence = !isChosen && findEvidence(columns);
  // A clock that ticks as fast as EEG outweighs the rest. Headings such as "time_12" are no clock.
  const times = columns.filter(({ name, role }) => role === 'time' && !STEP.test(name));
  if (!evidence || (times.length > 0 && !isSlowerThanEeg(times))) return;
  throw new Error(
    `${evidence}. ${ADVICE} If the columns are channels, list them in "signals", or for an array set "axes".`,
  );
}

// A table with a channel's name in a column. With one value in each row, it is turned into a column for each channel.
import { checkShape } from '../../../limits';
import type { ReadContext } from '../../../reader';
import { contentOf } from './content';
import { labelAt } from './markers';
import { isElectrode, isNumberedChannel, roleOfName } from './names';
import { titleOf, type Column, type Table, type Words } from '../table';

const KEY =
  /^(eeg[ ._-]*)?(ch|chan|channel|[ck]anale?|ele[ck]trode|sensor|lead|variable)s?([ ._-]*(name|label|position|id|no|number|index))?$/i;
const VALUE = /value|amplitude|volt|potential|reading|^(eeg|signal|data|[µμu]v)$/i;
const MOST_NUMBER = 1024;
const LEAST_TURNS = 4;
/** A time, a name, a value, and perhaps a trial, a label and a subject. */
const NARROW = 6;

/** The same few words in turn, row after row. */
function takesTurns({ codes, list }: Words): boolean {
  return (
    list.length > 1 &&
    codes.length >= LEAST_TURNS * list.length &&
    codes.every((code, row) => code === codes[row % list.length])
  );
}

/** Classes can look like electrodes, as PhysioNet's T0, T1 and T2 do, but then they all start alike. */
function holdsChannels({ name, words, values }: Column, width: number): boolean {
  if (!words)
    return (
      KEY.test(name) && width > 1 && values.every((own) => Number.isInteger(own) && own >= 0 && own <= MOST_NUMBER)
    );
  if (words.codes.includes(0)) return false;
  if (!roleOfName(name) && width <= NARROW && takesTurns(words)) return true;
  const named = words.list.filter(
    (word) => isElectrode(word) || (/^(ch|eeg|exg)/i.test(word) && isNumberedChannel(word)),
  );
  const stems = new Set(named.map((word) => /^\D*/.exec(word)![0]));
  const areChannels = stems.size > 1 || named.some((word) => /^(ch|eeg|exg|c[34]$|o[12]$|fp)/i.test(word));
  return KEY.test(name) || (named.length > 1 && named.length >= 0.6 * words.list.length && areChannels);
}

function rowsByChannel(key: Column): Map<string, number[]> {
  const rows = new Map<string, number[]>();
  for (let row = 0; row < key.values.length; row++) {
    const name = key.words ? labelAt(key, row)! : `ch${key.values[row]}`;
    if (!rows.has(name)) checkShape(rows.set(name, []).size, 0);
    rows.get(name)!.push(row);
  }
  return rows;
}

function picked({ values, words, ...column }: Column, rows: readonly number[]): Column {
  const codes = words && Uint16Array.from(rows, (row) => words.codes[row]);
  return {
    ...column,
    values: Float64Array.from(rows, (row) => values[row]),
    words: codes?.some(Boolean) ? { ...words!, codes } : undefined,
  };
}

/** A marker may stand in the row of any one channel. */
function markedRows({ values, words }: Column, channels: readonly (readonly number[])[]): number[] {
  return channels[0].map(
    (first, at) => channels.find((rows) => values[rows[at]] || words?.codes[rows[at]])?.[at] ?? first,
  );
}

/** A file that was cut off ends with only some channels of its last sample. */
function dropLastSample(channels: number[][], table: Table, context: ReadContext): void {
  const least = Math.min(...channels.map(({ length }) => length));
  const extra = channels.flatMap((rows) => rows.slice(least));
  const start = table.columns[0].values.length - extra.length;
  if (extra.length === 0 || channels.some(({ length }) => length > least + 1) || extra.some((row) => row < start))
    return;
  for (const rows of channels) rows.length = least;
  context.warn(`Left out the last sample, from ${table.place(start)}, which not every channel has.`);
}

/** Any other table comes back as it is. */
export function widened(table: Table, context: ReadContext): Table {
  const { columns } = table;
  if (columns.some(({ name, role }) => role === 'eeg' || isElectrode(name))) return table;
  const keys = columns.filter((column) => !column.role && holdsChannels(column, columns.length));
  const key = keys.find(({ words }) => words) ?? keys[0];
  if (!key) return table;
  const channels = rowsByChannel(key);
  const [first, ...rest] = channels.values();
  // Whole numbers under such a heading may also be a channel's own samples.
  if (!key.words && (rest.length === 0 || rest.some(({ length }) => Math.abs(length - first.length) > 1))) return table;
  const others = columns.filter((column) => !keys.includes(column));
  const signals = others.filter(
    ({ name, unit, values }) => (roleOfName(name, unit) ?? 'eeg') === 'eeg' && contentOf(values) === 'signal',
  );
  const named = signals.filter(({ name }) => VALUE.test(name));
  const [value, second] = named.length === 1 ? named : signals;
  if (rest.length === 0 && (!value || second)) return table;
  const refuse = (reason: string): Error =>
    new Error(
      `It names a channel in each row of ${titleOf(key)}, ${reason}. Save it with a column for each channel, and a row for each sample.`,
    );
  if (!value || second || first.length < 2) throw refuse('and has no single column of values');
  dropLastSample([first, ...rest], table, context);
  if (rest.some(({ length }) => length !== first.length)) throw refuse('and some channels have more rows than others');

  const isShared = ({ values, words }: Column): boolean =>
    rest.every((rows) =>
      rows.every(
        (row, at) => Object.is(values[row], values[first[at]]) && words?.codes[row] === words?.codes[first[at]],
      ),
    );
  const isMarker = ({ name }: Column): boolean => roleOfName(name) === 'trigger';
  const rowsFor = (column: Column): number[] => (isMarker(column) ? markedRows(column, [first, ...rest]) : first);
  const kept = others.filter((column) => column !== value && (isMarker(column) || isShared(column)));
  const isClock = ({ name, unit }: Column): boolean => ['time', 'trial'].includes(roleOfName(name, unit)!);
  const clock = others.find((column) => column !== value && isClock(column) && !kept.includes(column));
  if (clock) throw refuse(`and the channels differ in ${titleOf(clock)}`);
  const spread = [...channels].map(([name, rows]) => ({
    ...picked(value, rows),
    name,
    role: roleOfName(name) ?? 'eeg',
  }));
  return {
    ...table,
    columns: [...kept.map((column) => picked(column, rowsFor(column))), ...spread].map((column, at) => ({
      ...column,
      number: at + 1,
    })),
    restarts: [],
    place: (row) => table.place(first[row]),
  };
}

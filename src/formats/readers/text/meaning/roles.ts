// Gives each column its role: by the options, the device, its name, and last its content.
import { listed } from '../../../../data/describe';
import { parseList } from '../../../../options/syntax';
import type { ReadContext } from '../../../reader';
import { contentOf, isAccelerometer, type Content } from './content';
import { isElectrode, isNumberedChannel, roleOfName } from './names';
import { titleOf, wordAt, type Column, type Table } from '../table';

/** The roles that are not channels of the recording. */
const NOT_SIGNALS = new Set(['trigger', 'time', 'counter', 'trial', 'group', 'duration', 'unused']);
/** Larger than a marker's code, so an amplifier at its rail. */
const LARGEST_CODE = 2 ** 16;
const MOST_LABELS = 256;

export const isSignal = ({ role }: Column): boolean => !NOT_SIGNALS.has(role!);

/** The columns that an option lists by name, number or range. */
function chosen(columns: readonly Column[], option: 'signals' | 'markers', { options }: ReadContext): Column[] {
  return parseList(options[option]).flatMap((item) => {
    const named = columns.filter(({ name }) => name.toLowerCase() === item.toLowerCase());
    if (named.length > 0) return named;
    const [, first, last = first] = /^(\d+)(?: ?- ?(\d+))?$/.exec(item) ?? [];
    if (+first >= 1 && +first <= +last && +last <= columns.length) return columns.slice(+first - 1, +last);
    const names = columns.map(({ name }) => name).filter(Boolean);
    throw new Error(
      `"${option}" asks for the column "${item}", and the table has columns 1-${columns.length}` +
        `${names.length > 0 ? `: ${listed(names, 30)}` : ''}. Give one of those.`,
    );
  });
}

/** A column with words in it is a marker, a remark, or a channel with a slip in it. */
function roleOfWords(column: Column, content: Content): string {
  const { list, codes } = column.words!;
  const numberLike = list.filter((word) => /^\W{0,2}\d[\d.,' ]*\D{0,4}$/.test(word));
  if (content === 'signal' || content === 'held' || numberLike.length > 10 || isNumberedChannel(column.name)) {
    return 'eeg';
  }
  if (content === 'clock') return 'time';
  const isRemark = list.length > MOST_LABELS || (list.length === 1 && !codes.includes(0));
  return isRemark || content === 'counter' ? 'unused' : 'trigger';
}

function roleOfContent(column: Column): string {
  if (column.isClock) return 'time';
  const content = contentOf(column.values);
  if (column.words) return roleOfWords(column, content);
  const isChannel = isNumberedChannel(column.name);
  if (content === 'empty') return isChannel ? 'eeg' : 'unused';
  if (content === 'clock') return 'time';
  if (content === 'counter') return 'counter';
  if (content === 'signal') return 'eeg';
  const isRailed = column.values.some((value) => Math.abs(value) > LARGEST_CODE);
  if (content === 'codes' && !isRailed) return 'trigger';
  return isChannel || isRailed ? 'eeg' : content === 'constant' ? 'flat' : 'other';
}

/** Devices write their EEG side by side, so what lies beyond a counter or an accelerometer is another sensor. */
function keepLongestRun(columns: readonly Column[], guessed: ReadonlySet<Column>): void {
  const runs: Column[][] = [[]];
  const afterMotion = new Set<Column>();
  for (let at = 0; at < columns.length; at++) {
    const three = columns.slice(at, at + 3);
    const hasOtherEeg = columns.some((column) => column.role === 'eeg' && !three.includes(column));
    if (hasOtherEeg && three.every((own) => guessed.has(own)) && isAccelerometer(three.map(({ values }) => values))) {
      for (const column of three) column.role = 'other';
      afterMotion.add(columns[at + 3]);
    }
    const { role } = columns[at];
    if (role === 'eeg' && guessed.has(columns[at])) runs.at(-1)!.push(columns[at]);
    else if (role === 'other' || role === 'counter' || role === 'time') runs.push([]);
  }
  // A gyroscope, and perhaps a magnetometer, follow an accelerometer.
  const worth = (run: Column[]): number => (afterMotion.has(run[0]) && [3, 6].includes(run.length) ? 0.5 : run.length);
  const longest = runs.reduce((best, run) => (worth(run) > worth(best) ? run : best));
  for (const column of runs.filter((run) => run !== longest).flat()) if (!column.name) column.role = 'other';
}

function guessRoles(columns: readonly Column[], context: ReadContext): void {
  for (const column of columns) column.role ??= roleOfName(column.name, column.unit);
  const hasMarkers = columns.some(({ role }) => role === 'trigger');
  const guessed = new Set(columns.filter(({ role }) => !role));
  for (const column of guessed) column.role = roleOfContent(column);
  keepLongestRun(columns, guessed);

  const eeg = columns.filter(({ role }) => role === 'eeg');
  const strangers = eeg.filter(
    (column) => guessed.has(column) && !isElectrode(column.name) && !isNumberedChannel(column.name),
  );
  const isNamedWell = strangers.length <= eeg.length / 2 || eeg.filter(({ name }) => isElectrode(name)).length > 1;
  if (isNamedWell) for (const column of strangers) column.role = 'other';
  const live = columns.filter(({ role }) => role === 'eeg');
  for (const column of guessed) {
    // One value throughout is a dead electrode among the EEG, and may be the file's class beside it.
    const isAmongEeg = column.number > live[0]?.number && column.number < live.at(-1)!.number;
    if (column.role === 'flat') column.role = isAmongEeg ? 'eeg' : 'other';
    if (column.role === 'trigger' && hasMarkers) column.role = column.words ? 'unused' : 'other';
  }

  const said = { time: 'a clock', counter: 'a counter', trigger: 'markers', other: 'not EEG' };
  const findings = Object.entries(said).flatMap(([role, meaning]) => {
    const found = [...guessed].filter((column) => column.role === role);
    return found.length > 0 ? [`${listed(found.map(titleOf), 8)} as ${meaning}`] : [];
  });
  if (findings.length > 0) context.warn(`Took ${findings.join('; ')}. Set "signals" or "markers" if that is wrong.`);
}

function checkNumbers(column: Column, table: Table): void {
  if (!column.words) return;
  const row = column.words.codes.findIndex(Boolean);
  throw new Error(
    `On ${table.place(row)}, ${titleOf(column)} has "${wordAt(column, row)!.slice(0, 40)}" where a number belongs. ` +
      'Correct it, or leave the cell empty.',
  );
}

export function assignRoles(table: Table, context: ReadContext): void {
  const { columns } = table;
  const [signals, markers] = [chosen(columns, 'signals', context), chosen(columns, 'markers', context)];
  for (const column of signals) column.role = 'eeg';
  for (const column of markers) column.role = 'trigger';
  guessRoles(columns, signals.length > 0 ? { ...context, warn: () => undefined } : context);
  for (const column of columns) {
    if (signals.length > 0 && column.role === 'eeg' && !signals.includes(column)) column.role = 'other';
    if (markers.length > 0 && column.role === 'trigger' && !markers.includes(column)) column.role = 'unused';
    // A subject's name, say, or a sensor that the device does not have.
    if (column.role === 'other' && !column.values.some(Number.isFinite)) column.role = 'unused';
    if (isSignal(column)) checkNumbers(column, table);
  }
}

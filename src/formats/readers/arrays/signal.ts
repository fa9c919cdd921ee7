// From the variables of a MATLAB or NumPy file to trials, or to a recording.
import { listed } from '../../../data/describe';
import { isTransposed } from '../../../data/orientation';
import { kindOf } from '../../../data/channel-kinds';
import { numberOf, textsOf, type Numbers } from './mat/value';
import type { InputFile, RawChannel, RawSignal, RawTrials, ReadContext } from '../../reader';
import { contentOf } from '../text/meaning/content';
import { isElectrode, isNumberedChannel } from '../text/meaning/names';
import { signalOfTable } from '../text/meaning/signal';
import { MOST_WORDS, type Column } from '../text/table';
import { axesOfOption, describeAxes, inferAxes, rowsOf, squeezed } from './axes';
import { findLabels, GROUP_NAME, listOf, type Labels } from './labels';
import { closest, describeAll, describeVariable, named, type Variable } from './variables';

const RATE_NAME = /^(fs|sr|s_?rate|s_?freq|f_?sample|rate|samp(le|ling)?_?(rate|freq(uency)?))$/i;
const CHANNELS_NAME = /^(ch|chan|channel|electrode)s?_?(names?|labels?|list)?$|^clab$/i;

/** What was found in a file. */
interface Found {
  readonly data: Variable;
  readonly rows: readonly Float64Array[];
  readonly names?: readonly string[];
  /** Only the files of `bci-export` have them. */
  readonly kinds?: readonly string[];
  readonly labels?: Labels;
  readonly rate?: number;
}

function findData(variables: readonly Variable[], option: string): Variable {
  const arrays = (option ? [named(variables, 'signals', option)] : variables).flatMap((variable) =>
    variable.value.type === 'numbers' ? [{ variable, ...squeezed(variable.value) }] : [],
  );
  const largest = arrays.reduce((most, { values }) => Math.max(most, values.length), 1);
  const found = arrays
    .filter(({ shape }) => (shape.length === 3 && !shape.includes(0)) || (shape.length === 2 && Math.min(...shape) > 1))
    // Beside the EEG, small matrices are positions, one-hot labels and the like.
    .filter(({ shape, values }) => values.length * (shape.length === 3 ? 1000 : 10) > largest)
    .map(({ variable }) => variable);
  if (found.length === 1) return found[0];
  if (found.length > 1) throw new Error(`The EEG could be ${describeAll(found)}. Name one in "signals".`);
  throw new Error(
    `It has ${describeAll(variables)}. EEG is an array of numbers with two axes, or with three for trials. ` +
      'If these are labels, read the file of EEG, and give this one as "labels".',
  );
}

function findNames(variables: readonly Variable[], data: Variable, shape: readonly number[]): string[] | undefined {
  const isChannel = (text: string): boolean => isElectrode(text) || isNumberedChannel(text);
  const lists = variables.filter(({ name, value }) => {
    const texts = textsOf(value) ?? [];
    const areElectrodes = texts.filter(isChannel).length > texts.length / 2 && new Set(texts).size === texts.length;
    return shape.includes(texts.length) && (CHANNELS_NAME.test(name) || areElectrodes);
  });
  return textsOf(closest(lists, data)[0]?.value);
}

function findRate(variables: readonly Variable[], data: Variable): number | undefined {
  const stated = variables.filter(({ name, value }) => RATE_NAME.test(name) && numberOf(value)! > 0);
  const rates = new Set(closest(stated, data).map(({ value }) => numberOf(value)));
  return rates.size === 1 ? [...rates][0] : undefined;
}

export function requireRate(stated: number | undefined, { options, warn }: ReadContext): number {
  const rate = stated ?? options.rate;
  if (!rate) throw new Error('The file does not state its sampling rate. Set "rate" to it, in hertz.');
  if (options.rate && options.rate !== rate)
    warn(`The file is at ${rate} Hz, so "rate" (${options.rate} Hz) was not used.`);
  return rate;
}

/** An array that was saved with its trigger channel would score perfectly. */
export function withoutHiddenMarkers(channels: readonly RawChannel[], context: ReadContext): RawChannel[] {
  const odd = channels.filter(
    ({ name, samples, kind = kindOf(name) }) =>
      kind === 'eeg' && !isElectrode(name) && ['codes', 'counter', 'clock', 'held'].includes(contentOf(samples)),
  );
  const names = listed(odd.map(({ name }) => name));
  if (odd.length > 0) context.warn(`Took ${names} as not EEG: the values are those of a marker or a counter.`);
  return channels.map((channel) => (odd.includes(channel) ? { ...channel, kind: 'other' } : channel));
}

function trialsOf({ rows, names, kinds, labels, rate }: Found, length: number, context: ReadContext): RawTrials {
  const missing = Array.from<number | string>(labels?.list ?? []).findIndex(Number.isNaN);
  if (missing >= 0) throw new Error(`${labels!.path} has no label (NaN) for trial ${missing + 1}. Label or remove it.`);
  if (!names && isTransposed(rows.map((row) => row.subarray(0, length)))) {
    throw new Error(
      `Its trials would be ${rows.length} channels of ${length} samples, so they are transposed. Set "axes".`,
    );
  }
  const all = rows.map((samples, at) => ({ name: names?.[at] ?? `ch${at + 1}`, samples }));
  const channels = kinds
    ? all.map((channel, at) => ({ ...channel, kind: kinds[at], unit: 'uV' }))
    : withoutHiddenMarkers(all, context);
  const texts = labels && Array.from<number | string, string>(labels.list, String);
  return { kind: 'trials', rate: requireRate(rate, context), length, channels, labels: texts };
}

function labelColumn({ path, list }: Labels, number: number): Column {
  const column = { name: path, number, role: 'trigger' };
  if (typeof list[0] === 'number') return { ...column, values: Float64Array.from(list as ArrayLike<number>) };
  const words = new Map([...new Set(list as string[])].filter(Boolean).map((word, at) => [word, at + 1]));
  const codes = Uint16Array.from(list as string[], (word) => words.get(word) ?? 0);
  const values = new Float64Array(list.length).fill(NaN);
  return { ...column, values, words: { codes, list: [...words.keys()], overflowed: words.size > MOST_WORDS } };
}

/** A matrix is a table, and may have a device's counters and markers among its channels. */
function recordingOf({ data, rows, names, labels, rate }: Found, context: ReadContext): RawSignal {
  const { list = [] } = labels ?? {};
  let changes = 0;
  for (let at = 1; at < list.length; at++) if (!Object.is(list[at], list[at - 1])) changes++;
  if (labels && (list.length !== rows[0].length || changes > list.length / 4)) {
    throw new Error(
      `${describeVariable(data)} has a label for each row or column, like features or trials of one channel. ` +
        'Save trials with three axes.',
    );
  }
  const columns: Column[] = rows.map((values, at) => ({ name: names?.[at] ?? '', number: at + 1, values }));
  if (labels) columns.push(labelColumn(labels, columns.length + 1));
  const table = { columns, preamble: [], restarts: [], rate, place: (row: number) => `sample ${row + 1}` };
  return signalOfTable(table, '', { ...context, options: { ...context.options, signals: '', markers: '' } });
}

export async function signalOfArrays(
  file: InputFile,
  variables: readonly Variable[],
  context: ReadContext,
): Promise<RawSignal> {
  const data = findData(variables, context.options.signals);
  const array = squeezed(data.value as Numbers);
  const { shape } = array;
  const listedKinds = data.path === 'X' ? textsOf(variables.find(({ path }) => path === 'kinds')?.value) : undefined;
  const kinds = shape.length === 3 && listedKinds?.length === shape[1] ? listedKinds : undefined;
  const given = axesOfOption(kinds ? 'trials,channels,samples' : context.options.axes, shape.length);
  const labels = await findLabels(
    file,
    variables,
    data,
    given?.trials === undefined ? shape : [shape[given.trials]],
    context,
  );
  const names = findNames(variables, data, shape);
  const axes = given ?? inferAxes(shape, labels?.list.length, names?.length);
  if (!axes) {
    const evidence = labels ? `with ${labels.list.length} labels in ${labels.path}` : 'with no labels';
    throw new Error(
      `It is not clear which axis of ${describeVariable(data)} is which, ${evidence}. ` +
        `Set "axes"${labels || shape.length < 3 ? '' : ', or give a file of labels as "labels"'}.`,
    );
  }
  if (names && names.length !== shape[axes.channels]) {
    throw new Error(`It names ${names.length} channels, and is taken as ${describeAxes(shape, axes)}. Set "axes".`);
  }
  context.note(`read as ${describeAxes(shape, axes)}`);
  const found = { data, rows: rowsOf(array, axes), names, kinds, labels, rate: findRate(variables, data) };
  if (axes.trials === undefined) return recordingOf(found, context);
  const groups = closest(
    variables.filter(({ name }) => GROUP_NAME.test(name)),
    data,
  )
    .map(({ value }) => Array.from<number | string>(listOf(value) ?? []))
    .find((list) => list.length === shape[axes.trials!]);
  return { ...trialsOf(found, shape[axes.samples], context), groups };
}

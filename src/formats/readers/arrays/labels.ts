// Finds the labels of an array: in its own file, in one beside it, or in the one that the option gives.
import { decodeText } from '../../open/decode-text';
import { checkEventCount } from '../../limits';
import { textsOf, type Numbers, type Value } from './mat/value';
import type { InputFile, ReadContext } from '../../reader';
import { closest, describeAll, describeVariable, flatten, named, variablesIn, type Variable } from './variables';

export interface Labels {
  readonly path: string;
  /** Numbers stay numbers: a recording has a label for each of its samples. */
  readonly list: ArrayLike<number> | readonly string[];
}

const LABEL_NAME = /(^|[_ .-])y($|[_ .-]|train|test)|label|class|target|^(events|markers?|trialinfo)$/i;
export const GROUP_NAME = /^(groups?|runs?|sessions?|subjects?)$/i;
const DATA_WORD = /(?<![a-z])(x|data|eeg|trials|epochs|signals?)(?![a-z])/gi;
const LABEL_WORDS = ['y', 'labels', 'label', 'targets'];

/** A one-hot matrix gives the place of each 1, from 0, and MNE's events their third column. */
function fromMatrix({ shape: [rows, columns], values, rowMajor }: Numbers, name: string): number[] | undefined {
  const row = (at: number): number[] =>
    Array.from({ length: columns }, (_, column) => values[rowMajor ? at * columns + column : at + column * rows]);
  if (rows * columns > 1e6) return undefined;
  const all = Array.from({ length: rows }, (_, at) => row(at));
  if (name === 'events' && columns === 3) return all.map((event) => event[2]);
  const isOneHot = (own: number[]): boolean => own.includes(1) && own.filter((value) => value !== 0).length === 1;
  return all.every(isOneHot) ? all.map((own) => own.indexOf(1)) : undefined;
}

export function listOf(value: Value, name = ''): Labels['list'] | undefined {
  if (value.type !== 'numbers') return textsOf(value);
  if (value.shape.filter((length) => length !== 1).length <= 1) return value.values;
  return value.shape.length === 2 ? fromMatrix(value, name) : undefined;
}

/** Classes repeat, which channel names, times and trial numbers do not. */
function repeats(list: Labels['list']): boolean {
  const some = Array.from({ length: Math.min(list.length, 1e6) }, (_, at) => list[at]);
  return (
    some.every((label) => typeof label === 'string' || Number.isInteger(label)) && new Set(some).size < some.length
  );
}

/** `y_train` does not label `x_test`, though they may be as long. */
function isSameSplit(a: Variable, b: Variable): boolean {
  const [own, other] = [a, b].map(({ path }) => /train|test|val/i.exec(path)?.[0].toLowerCase());
  return !own || !other || own === other;
}

function choose(
  variables: readonly Variable[],
  data: Variable,
  counts: readonly number[],
  option: string,
): Labels | undefined {
  const wanted = option ? [named(variables, 'markers', option)] : undefined;
  const others = variables.filter((own) => own !== data && !GROUP_NAME.test(own.name) && isSameSplit(own, data));
  const lists = new Map((wanted ?? others).map((own) => [own, listOf(own.value, own.name)]));
  const fits = (own: Variable): boolean => counts.includes(lists.get(own)?.length ?? -1);
  const isLabelling = (own: Variable): boolean => {
    const list = lists.get(own);
    // A list with no repeats is more likely of the classes, or of the channels.
    const isNames = own.name !== 'y' && (Array.isArray(list) || /classes/i.test(own.name));
    return !list || (list.length > 1 && (repeats(list) || !isNames));
  };
  const likely =
    wanted ??
    closest(
      others.filter((own) => LABEL_NAME.test(own.name) && isLabelling(own)),
      data,
    );
  const unnamed = (): Variable[] =>
    closest(
      others.filter((own) => fits(own) && repeats(lists.get(own)!)),
      data,
    );
  const found = likely.length > 0 ? likely.filter(fits) : unnamed();
  if (found.length === 1) return { path: found[0].path, list: lists.get(found[0])! };
  if (found.length > 1) throw new Error(`The labels could be ${describeAll(found)}. Name one in "markers".`);
  if (likely.length === 0) return undefined;
  throw new Error(
    `The labels ${describeAll(likely)} do not fit ${describeVariable(data)}. ` +
      'Give a list of numbers or strings, one for each trial, and name it in "markers".',
  );
}

/** `X_monday.npy` is labelled by `y_monday.npy`, and `monday_data.npy` by `monday_labels.npy`. */
function labelsBeside(file: InputFile): InputFile | undefined {
  for (const { index, 0: word } of file.name.matchAll(DATA_WORD)) {
    for (const other of LABEL_WORDS) {
      const found = file.sibling(file.name.slice(0, index) + other + file.name.slice(index + word.length));
      if (found) return found;
    }
  }
  return undefined;
}

/** Labels one to a line, or all on one, with perhaps a heading. */
function labelsInText(file: InputFile, counts: readonly number[]): Value {
  checkEventCount(file.size / 100);
  const lines = decodeText(file.bytes())
    .trim()
    .split(/[\r\n]+/);
  const cells = (lines.length === 1 ? lines[0].split(/[\s,;]+/) : lines).map((cell) =>
    cell.trim().replace(/^"(.*)"$/, '$1'),
  );
  const rows = cells.filter(Boolean).map((cell) => (Number.isNaN(+cell) ? cell : String(+cell)));
  const hasHeading = counts.includes(rows.length - 1) && rows.lastIndexOf(rows[0]) === 0 && Number.isNaN(+rows[0]);
  return { type: 'text', rows: rows.slice(hasHeading ? 1 : 0) };
}

/** The labels in a file of their own. Their count must be one of `counts`. */
export async function labelsIn(
  file: InputFile,
  data: Variable,
  counts: readonly number[],
  option: string,
): Promise<Labels> {
  const parsed = await variablesIn(file).catch((error: Error) => {
    throw new Error(`Its labels are in ${file.name}. ${error.message}`, { cause: error });
  });
  const variables = flatten(parsed ?? new Map([[file.name, labelsInText(file, counts)]]));
  const labels = choose(variables, data, counts, variables.length === 1 ? variables[0].path : option);
  if (labels) return labels;
  throw new Error(
    `${file.name} has ${describeAll(variables)}, and none labels ${describeVariable(data)}. Name one in "markers".`,
  );
}

export async function findLabels(
  file: InputFile,
  variables: readonly Variable[],
  data: Variable,
  counts: readonly number[],
  context: ReadContext,
): Promise<Labels | undefined> {
  const { markers } = context.options;
  const given = context.labelsFile();
  if (given) return labelsIn(given, data, counts, markers);
  const own = variables.length > 1 ? choose(variables, data, counts, markers) : undefined;
  const beside = own ? undefined : labelsBeside(file);
  return beside ? labelsIn(beside, data, counts, markers) : own;
}

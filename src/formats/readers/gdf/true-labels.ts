// The evaluation sets of BCI Competition IV 2a and 2b hide each cue's class as code 783. The classes come in a file.
import { listed, plural } from '../../../data/describe';
import { decodeText } from '../../open/decode-text';
import { stem } from '../../open/input-file';
import { matVersion, parseMat } from '../arrays/mat/parse';
import { textsOf, type Variables } from '../arrays/mat/value';
import type { InputFile, RawEvent, ReadContext } from '../../reader';

const UNKNOWN_CUE = '783';
const KNOWN_CUE = /^(769|77[012])$/;
/** Classes 1 to 4 have the cue codes 769 to 772. */
const CODE_BEFORE_CLASSES = 768;
const MOST_BYTES = 2 ** 22;

function matLabels(variables: Variables): string[] {
  const [only] = variables.size === 1 ? variables.values() : [];
  const value = variables.get('classlabel') ?? only;
  const isList = value?.type === 'numbers' && value.shape.filter((length) => length > 1).length <= 1;
  const labels = isList ? Array.from(value.values, String) : textsOf(value);
  if (labels) return labels;
  throw new Error(`it needs a list named classlabel, and has ${listed([...variables.keys()]) || 'nothing'}.`);
}

function textLabels(text: string): string[] {
  const items = text.split(/[\s,;"]+/).filter(Boolean);
  const isNumber = (item: string): boolean => Number.isFinite(Number(item));
  const hasTitle = items.length > 1 && !isNumber(items[0]) && items.slice(1).every(isNumber);
  return items.slice(hasTitle ? 1 : 0).map((item) => (isNumber(item) ? String(Number(item)) : item));
}

async function readLabels(file: InputFile): Promise<string[]> {
  if (file.size > MOST_BYTES) throw new Error('it is too large to be a list of labels.');
  const bytes = file.bytes();
  const labels = matVersion(bytes) ? matLabels(await parseMat(bytes, MOST_BYTES)) : textLabels(decodeText(bytes));
  if (labels.includes('NaN')) throw new Error('some of its labels are NaN.');
  const areClasses = labels.every((label) => /^[1-4]$/.test(label));
  return areClasses ? labels.map((label) => String(CODE_BEFORE_CLASSES + Number(label))) : labels;
}

/** There is a label for each hidden cue, or for every cue. In the second case the known ones must agree. */
function relabel(events: readonly RawEvent[], labels: readonly string[]): RawEvent[] {
  const inOrder = events.toSorted((a, b) => a.onset - b.onset);
  const hidden = inOrder.filter(({ label }) => label === UNKNOWN_CUE);
  const all = inOrder.filter(({ label }) => label === UNKNOWN_CUE || KNOWN_CUE.test(label));
  const cues = [hidden, all].find(({ length }) => length === labels.length);
  if (!cues) throw new Error(`it has ${plural(labels.length, 'label')} for ${plural(hidden.length, 'cue')}.`);
  const clash = cues.findIndex(({ label }, index) => label !== UNKNOWN_CUE && label !== labels[index]);
  if (clash >= 0)
    throw new Error(`it calls cue ${clash + 1} ${labels[clash]}, and the recording ${cues[clash].label}.`);
  const classes = new Map(cues.map((cue, index) => [cue, labels[index]]));
  return events.map((event) => ({ ...event, label: classes.get(event) ?? event.label }));
}

function labelsBeside(file: InputFile): InputFile | undefined {
  const names = ['.mat', '.txt'].map((extension) => stem(file.name) + extension);
  return [...names, ...names.map((name) => `true_labels/${name}`)].map((name) => file.sibling(name)).find(Boolean);
}

export async function withTrueLabels(
  events: readonly RawEvent[],
  file: InputFile,
  context: ReadContext,
): Promise<readonly RawEvent[]> {
  // The training sets have such files too. Opening one keeps it from being read as a recording.
  const beside = labelsBeside(file);
  if (!events.some(({ label }) => label === UNKNOWN_CUE)) return events;
  const given = context.labelsFile();
  const source = given ?? beside;
  if (!source) {
    context.warn('Its cues are of unknown class (783). Give the file of true labels as "labels".');
    return events;
  }
  try {
    const labelled = relabel(events, await readLabels(source));
    context.note('true labels');
    return labelled;
  } catch (error) {
    const text = `The true labels cannot come from ${source.name}: ${(error as Error).message}`;
    if (given) throw new Error(text);
    context.warn(text);
    return events;
  }
}

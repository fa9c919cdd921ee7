// The cnt, mrk and nfo of the Berlin BCI group: BCI Competition III sets IVa to IVc, and IV set 1.
import { fieldOf, numberOf, textsOf, type Numbers, type Variables } from './mat/value';
import type { InputFile, RawRecording, ReadContext } from '../../reader';
import { rowsOf } from './axes';
import { labelsIn, listOf } from './labels';
import { requireRate } from './signal';

/** The competition's files hold whole numbers of these. */
const MICROVOLTS_PER_COUNT = 0.1;
const UNLABELLED = 'unknown';

export function isBerlin(variables: Variables): boolean {
  const cnt = variables.get('cnt');
  return cnt?.type === 'numbers' && cnt.shape.length === 2 && variables.get('nfo')?.type === 'struct';
}

/** The test trials have NaN for a class, and a file of true labels has them all. */
async function classesOf(
  variables: Variables,
  count: number,
  beside: InputFile | undefined,
  context: ReadContext,
): Promise<number[]> {
  const value = fieldOf(variables.get('mrk'), 'y');
  const own =
    value?.type === 'numbers'
      ? Array.from((listOf(value) as ArrayLike<number>) ?? [])
      : new Array<number>(count).fill(NaN);
  if (own.length !== count) throw new Error(`mrk has ${count} positions and ${own.length} classes, so it is damaged.`);
  const file = context.labelsFile() ?? beside;
  if (!file) return own;
  const cues = { path: 'mrk.pos', name: 'pos', value: fieldOf(variables.get('mrk'), 'pos') ?? variables.get('cnt')! };
  const truth = Array.from<number | string, number>(
    (await labelsIn(file, cues, [count], context.options.markers)).list,
    Number,
  );
  const clash = own.findIndex((known, at) => !Number.isNaN(known) && known !== truth[at]);
  if (clash < 0) return truth;
  throw new Error(
    `${file.name} and the recording give trial ${clash + 1} different classes. Check that they belong together.`,
  );
}

export async function readBerlin(variables: Variables, file: InputFile, context: ReadContext): Promise<RawRecording> {
  const [cnt, mrk, nfo] = [variables.get('cnt') as Numbers, variables.get('mrk'), variables.get('nfo')];
  const rate = requireRate(numberOf(fieldOf(nfo, 'fs')), context);
  const names = textsOf(fieldOf(nfo, 'clab'));
  if (names && names.length !== cnt.shape[1]) {
    throw new Error(
      `nfo.clab names ${names.length} channels, and cnt is ${cnt.shape.join(' × ')}. Save it as samples × channels.`,
    );
  }
  const rows = rowsOf(cnt, { samples: 0, channels: 1 });
  const isCounts = context.options.unit === 'auto' && rows.every((row) => row.every(Number.isInteger));
  for (const row of isCounts ? rows : []) for (let at = 0; at < row.length; at++) row[at] *= MICROVOLTS_PER_COUNT;

  const positions = fieldOf(mrk, 'pos');
  const onsets = positions?.type === 'numbers' ? Array.from(positions.values, (sample) => (sample - 1) / rate) : [];
  // As the competition names them: data_set_IVa_aa.mat and true_labels_aa.mat.
  const subject = /^data_set_IVa_(\w+)/i.exec(file.name)?.[1];
  const beside = subject ? file.sibling(`true_labels_${subject}.mat`) : undefined;
  const classes = await classesOf(variables, onsets.length, beside, context);
  const classNames = textsOf(fieldOf(mrk, 'className') ?? fieldOf(nfo, 'classes')) ?? [];
  // Two classes are 1 and 2, or -1 and 1.
  const codes = classes.includes(-1) ? [-1, 1] : classes.includes(0) ? [] : classNames.map((_, at) => at + 1);
  const labelOf = (code: number): string =>
    Number.isNaN(code) ? UNLABELLED : (classNames[codes.indexOf(code)] ?? String(code));
  const unknown = classes.filter(Number.isNaN).length;
  if (unknown > 0)
    context.warn(`${unknown} cues have no class, and are called "${UNLABELLED}". Give the true labels as "labels".`);
  return {
    kind: 'recording',
    rate,
    channels: rows.map((samples, at) => ({ name: names?.[at] ?? '', samples, unit: isCounts ? 'uV' : undefined })),
    events: onsets.map((onset, at) => ({ onset, label: labelOf(classes[at]) })),
  };
}

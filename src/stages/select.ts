// Mutual-information-based best individual features, MIBIF (Ang et al. 2012).
import * as v from 'valibot';
import { kernels } from '../kernels';
import { checkSize, pickColumns, pickRows, range, rowsOf, sum, transpose, type Matrix } from '../linalg/matrix';
import type { OptionSpecs } from '../options/spec';
import { checkTrialLimit, classesToLearn, defineTransform, numbers } from './stage';

/** Only the SIMD kernel is linear in the trials. */
const MOST_TRIALS = 10_000;

const options = {
  count: {
    kind: 'number',
    min: 1,
    integer: true,
    label: 'Count',
    placeholder: 'a quarter',
    help: 'How many features to keep. The default is a quarter of them, and at least 4.',
  },
} as const satisfies OptionSpecs;

/** Of the values from `first` up to `end`. */
function deviation(values: Float64Array, first: number, end: number, lost: number): number {
  let total = 0;
  let squares = 0;
  for (let at = first; at < end; at++) total += values[at];
  const mean = total / (end - first);
  for (let at = first; at < end; at++) squares += (values[at] - mean) * (values[at] - mean);
  return Math.sqrt(squares / (end - first - lost));
}

/** Each feature's H(class) − H(class | feature) in nats, from Gaussian Parzen windows of Silverman's width. */
export function mutualInformation(values: Matrix, members: readonly (readonly number[])[]): number[] {
  const byClass = pickRows(values, members.flat());
  const prior = -sum(members.map(({ length }) => (length / byClass.rows) * Math.log(length / byClass.rows)));
  return rowsOf(transpose(byClass)).map((feature) => {
    if (feature.every((value) => value === feature[0])) return 0;
    const floor = 1e-6 * deviation(feature, 0, feature.length, 0) + 1e-100;
    let end = 0;
    const classes = members.map(({ length: size }) => {
      const spread = deviation(feature, end, (end += size), 1);
      return { size, width: Math.max(spread, floor) * (4 / (3 * size)) ** 0.2 };
    });
    return prior - kernels.entropy(feature, classes);
  });
}

export const select = defineTransform({
  name: 'select',
  accepts: ['features'],
  options,
  /** The kept features' indices, best first, and every feature's information. */
  params: v.object({ kept: v.array(v.pipe(v.number(), v.integer(), v.minValue(0))), information: numbers }),
  learns: () => 'labels',

  fit({ values, trials }, { count = Math.max(4, values.cols >> 2) }, context) {
    const { members } = classesToLearn(trials);
    checkTrialLimit(trials.length, MOST_TRIALS, 'MIBIF');
    const information = mutualInformation(values, members);
    const kept = range(values.cols)
      .sort((a, b) => information[b] - information[a])
      .slice(0, count);
    context.note(count < values.cols ? `best of ${values.cols}` : 'all kept');
    return { kept, information };
  },

  apply(data, { kept, information }) {
    checkSize(data.values.cols, information.length);
    if (kept.some((index) => index >= information.length)) throw new Error('It keeps a feature that does not exist.');
    return { ...data, values: pickColumns(data.values, kept), names: kept.map((index) => data.names[index]) };
  },
});

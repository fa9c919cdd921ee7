// Mutual-information-based best individual features, MIBIF (Ang et al. 2012).
import * as v from 'valibot';
import { kernels } from '../kernels';
import { checkSize, pickColumns, range, rowsOf, transpose } from '../linalg/matrix';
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

function deviation(values: Float64Array, lost: number): number {
  let [total, squares] = [0, 0];
  for (let at = 0; at < values.length; at++) total += values[at];
  for (let at = 0; at < values.length; at++) squares += (values[at] - total / values.length) ** 2;
  return Math.sqrt(squares / (values.length - lost));
}

/** H(class) − H(class | feature) in nats, from Gaussian Parzen windows of Silverman's width. */
export function mutualInformation(feature: Float64Array, members: readonly (readonly number[])[]): number {
  if (feature.every((value) => value === feature[0])) return 0;
  const floor = 1e-6 * deviation(feature, 0) + 1e-100;
  const widths: number[] = [];
  const sums = members.map((indices) => {
    const own = new Float64Array(indices.length);
    indices.forEach((trial, at) => (own[at] = feature[trial]));
    widths.push(Math.max(deviation(own, 1), floor) * (4 / (3 * own.length)) ** 0.2);
    return kernels.parzen(feature, own, widths.at(-1)!);
  });
  let information = 0;
  for (const { length } of members) information -= length * Math.log(length / feature.length);
  for (let trial = 0; trial < feature.length; trial++) {
    let total = 0;
    for (let k = 0; k < sums.length; k++) total += sums[k][trial] / widths[k];
    for (let k = 0; k < sums.length; k++) {
      const posterior = sums[k][trial] / widths[k] / total;
      if (posterior > 0) information += posterior * Math.log(posterior);
    }
  }
  return information / feature.length;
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
    const information = rowsOf(transpose(values)).map((feature) => mutualInformation(feature, members));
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

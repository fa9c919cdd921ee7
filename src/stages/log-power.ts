import * as v from 'valibot';
import { FlatError, variancesOf } from '../data/covariance';
import { eegNames } from '../data/mixing';
import type { Band, TrialsData } from '../data/types';
import { joinColumns, type Matrix } from '../linalg/matrix';
import type { OptionSpecs } from '../options/spec';
import { defineTransform, namedOnce, type Context } from './stage';

const options = {
  relative: {
    kind: 'flag',
    default: false,
    label: 'Relative',
    help: "Divides each power by the sum over its CSP filters (one band, one class's set), or over its band's channels.",
  },
} as const satisfies OptionSpecs;

/** In place. With `blocks`, each power is first divided by the sum of its block. */
function takeLogs(values: Float64Array, blocks?: readonly number[]): void {
  for (let first = 0, block = 0; first < values.length; block++) {
    const end = blocks ? first + blocks[block % blocks.length] : values.length;
    let total = blocks ? 0 : 1;
    if (blocks) for (let at = first; at < end; at++) total += values[at];
    for (; first < end; first++) values[first] = Math.log(values[first] / total);
  }
}

/** Under this share of its trial's largest, a power is rounding error, such as ICA leaves in a dead channel. */
const FLAT_SHARE = 1e-20;

function firstFlat(powers: Float64Array, channels: number): number {
  for (let first = 0; first < powers.length; first += channels) {
    let largest = 0;
    for (let at = first; at < first + channels; at++)
      if (powers[at] > largest && powers[at] < Infinity) largest = powers[at];
    for (let at = first; at < first + channels; at++) if (!(powers[at] > FLAT_SHARE * largest)) return at;
  }
  return -1;
}

function logPowers(data: TrialsData, band: Band, relative: boolean, { cache }: Context): Matrix {
  const powers = variancesOf(data, band, cache);
  const flat = firstFlat(powers.data, powers.cols);
  if (flat >= 0) {
    const what = band.scalp ? 'The signal' : `Channel ${eegNames(band)[flat % powers.cols]}`;
    throw new FlatError(what, data.trials[Math.floor(flat / powers.cols)]);
  }
  takeLogs(powers.data, relative ? (band.blocks ?? [powers.cols]) : undefined);
  return powers;
}

const featureNames = (band: Band): string[] =>
  eegNames(band).map((name) => (band.name ? `${band.name} ${name}` : name));

export const logPower = defineTransform({
  name: 'log-power',
  accepts: ['trials'],
  options,
  params: v.object({}),
  learns: () => 'nothing',
  moments: () => [{ lag: 0 }],
  fit: () => ({}),
  apply: (data, params, { relative }, context) => ({
    kind: 'features',
    trials: data.trials,
    names: namedOnce(params, () => data.bands.flatMap(featureNames)),
    values: joinColumns(data.bands.map((band) => logPowers(data, band, relative, context))),
  }),
});

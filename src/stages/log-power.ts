import * as v from 'valibot';
import { covariancesOf, FlatError, variances } from '../data/covariance';
import { eegNames } from '../data/mixing';
import type { Band, TrialsData } from '../data/types';
import { joinColumns, type Matrix } from '../linalg/matrix';
import type { OptionSpecs } from '../options/spec';
import { defineTransform, type Context } from './stage';

const options = {
  relative: {
    kind: 'flag',
    default: false,
    label: 'Relative',
    help: "Divides each power by the sum over its CSP filters (one band, one class's set), or over its band's channels.",
  },
} as const satisfies OptionSpecs;

function logPowers(data: TrialsData, band: Band, relative: boolean, { cache }: Context): Matrix {
  const powers = variances(covariancesOf(data, band, { lag: 0 }, cache));
  const values = powers.data;
  const flat = values.findIndex((power) => !(power > 0));
  if (flat >= 0)
    throw new FlatError(`Channel ${eegNames(band)[flat % powers.cols]}`, data.trials[Math.floor(flat / powers.cols)]);
  const blocks = band.blocks ?? [powers.cols];
  for (let first = 0, block = 0; first < values.length; block++) {
    const end = first + blocks[block % blocks.length];
    let total = relative ? 0 : 1;
    if (relative) for (let at = first; at < end; at++) total += values[at];
    for (; first < end; first++) values[first] = Math.log(values[first] / total);
  }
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
  apply: (data, _, { relative }, context) => ({
    kind: 'features',
    trials: data.trials,
    names: ([] as string[]).concat(...data.bands.map(featureNames)),
    values: joinColumns(data.bands.map((band) => logPowers(data, band, relative, context))),
  }),
});

// Covariances in the tangent space at their Riemannian mean (Barachant et al. 2012), with delayed copies of the
// channels (Carrara and Papadopoulo 2024).
import * as v from 'valibot';
import { covariancesOf, FlatError, type Moment } from '../data/covariance';
import { eegNames } from '../data/mixing';
import type { Band, TrialsData } from '../data/types';
import {
  checkSize,
  congruence,
  fromRows,
  joinColumns,
  matrixOf,
  range,
  rowsOf,
  toTable,
  type Matrix,
} from '../linalg/matrix';
import { riemannianMean, shrinkPacked, stackPacked, tangentVectors } from '../linalg/riemann';
import { pack, packedSize, packedTrace, unpack } from '../linalg/symmetric';
import type { Options, OptionSpecs } from '../options/spec';
import { recentreCaveats, recentreOptions, whiteners } from './recentre';
import { defineTransform, namedOnce, table, type Context } from './stage';

const MOST_DIMENSIONS = 200;
const MOST_FEATURES = 50_000;

const options = {
  delays: {
    kind: 'number',
    default: 1,
    min: 1,
    max: 32,
    integer: true,
    label: 'Copies',
    help: 'How many copies of the channels to stack, each later than the last. 1 is the channels alone.',
  },
  lag: {
    kind: 'number',
    default: 1,
    min: 1,
    integer: true,
    label: 'Lag',
    unit: 'samples',
    help: 'Between one copy and the next.',
  },
  ...recentreOptions,
} as const satisfies OptionSpecs;
type Chosen = Options<typeof options>;

const momentOf = ({ delays, lag }: Chosen): Moment => (delays > 1 ? { lag, copies: delays } : { lag: 0 });

function checkDimensions({ bands }: TrialsData, { delays }: Chosen): void {
  const sizes = bands.map((band) => eegNames(band).length * delays);
  const features = sizes.reduce((total, size) => total + packedSize(size), 0);
  if (Math.max(...sizes) <= MOST_DIMENSIONS && features <= MOST_FEATURES) return;
  throw new Error(
    `Too many dimensions: ${sizes[0] / delays} channels × ${delays} copies make ${Math.max(...sizes)}, and ${features} features. ` +
      `The most is ${MOST_DIMENSIONS}, and ${MOST_FEATURES} features. Put bci-pca before this node, or pick fewer channels.`,
  );
}

/** Packed, a row a trial. They are shrunk, so that each has a logarithm whatever the data's rank. */
function shrunkCovariances(data: TrialsData, band: Band, chosen: Chosen, { cache }: Context): Matrix {
  const samples = data.length - (chosen.delays - 1) * chosen.lag;
  const { packed, mix } = covariancesOf(data, band, momentOf(chosen), cache);
  const own = new Float64Array(mix ? packedSize(mix.rows) : packed[0].length);
  return stackPacked(packed.length, own.length, (trial) => {
    own.set(mix ? pack(congruence(mix, unpack(packed[trial]))) : packed[trial]);
    if (!(packedTrace(own) > 0)) throw new FlatError('Every channel', data.trials[trial]);
    return shrinkPacked(own, samples);
  });
}

function featureNames(band: Band, { delays, lag }: Chosen): string[] {
  const axes = range(delays).flatMap((copy) => eegNames(band).map((name) => (copy ? `${name}+${copy * lag}` : name)));
  return axes.flatMap((first, index) => axes.slice(index).map((second) => `${band.name} ${first} × ${second}`.trim()));
}

/** The search for the mean ends with the training trials' own features, which are asked for next. */
const justFitted = new WeakMap<TrialsData, { params: object; parts: Matrix[] }>();

export const tangentSpace = defineTransform({
  name: 'tangent-space',
  accepts: ['trials'],
  options,
  /** For each band, the inverse square root of the training trials' mean. */
  params: v.object({ whiteners: v.array(table) }),
  learns: () => 'signal',
  moments: (chosen) => (chosen.delays > 1 ? [] : [momentOf(chosen)]),
  caveats: recentreCaveats,

  fit(data, chosen, context) {
    checkDimensions(data, chosen);
    const means = data.bands.map((band) => riemannianMean(shrunkCovariances(data, band, chosen, context)));
    const params = { whiteners: means.map(({ whitener }) => toTable(whitener)) };
    if (!chosen.recentre) justFitted.set(data, { params, parts: means.map(({ vectors }) => vectors) });
    return params;
  },

  apply(data, params, chosen, context) {
    checkDimensions(data, chosen);
    checkSize(params.whiteners.length, data.bands.length);
    const fitted = justFitted.get(data);
    justFitted.delete(data);
    const parts = data.bands.map((band, index) => {
      if (fitted?.params === params) return fitted.parts[index];
      const covariances = shrunkCovariances(data, band, chosen, context);
      const trained = matrixOf(params.whiteners[index]);
      if (!chosen.recentre) return tangentVectors(covariances, trained);
      // Runs that each have the identity as their mean have it as their common mean, so it is their reference.
      const rows = rowsOf(covariances);
      const own = whiteners(rows.map(unpack), data, index, trained, chosen.timeConstant, context);
      return fromRows(own.map((whitener, trial) => tangentVectors(fromRows([rows[trial]]), whitener).data));
    });
    const names = namedOnce(params, () => data.bands.flatMap((band) => featureNames(band, chosen)));
    return { kind: 'features', trials: data.trials, names, values: joinColumns(parts) };
  },
});

import * as v from 'valibot';
import { covariancesOf, eachCovariance, mixedEach, type Covariances } from '../../data/covariance';
import { plural } from '../../data/describe';
import { onScalp, throughEeg } from '../../data/mixing';
import type { Band, TrialsData } from '../../data/types';
import {
  checkSize,
  dots,
  fromRows,
  matrixOf,
  multiply,
  sum,
  toNumbers,
  toTable,
  type Matrix,
} from '../../linalg/matrix';
import { meanWhitener } from '../../linalg/riemann';
import { power } from '../../linalg/symmetric';
import type { Options, OptionSpecs } from '../../options/spec';
import { positiveDefinite, recentreCaveats, recentreOptions, whiteners } from '../recentre';
import { classesToLearn, defineTransform, numbers, table, texts, type Context } from '../stage';
import { chooseAlpha } from './alpha';
import { ccaFilters, chooseFilters, contrasts, normalise, type Moments, type SpatialFilter } from './filters';

const options = {
  method: {
    kind: 'choice',
    default: 'csp',
    choices: { csp: 'CSP', cca: 'CCA', ccacsp: 'CCACSP', mccacsp: 'mCCACSP (CSP and CCACSP merged)' },
    label: 'Method',
    help: "CSP contrasts the classes' power. CCA finds rhythmic sources without labels, and CCACSP finds them class by class.",
  },
  pairs: {
    kind: 'number',
    default: 3,
    min: 1,
    max: 64,
    integer: true,
    label: 'Pairs',
    help: 'Pairs of filters for each band; with over two classes, for each class too.',
  },
  lag: {
    kind: 'number',
    default: 1,
    min: 1,
    integer: true,
    when: { method: ['cca', 'ccacsp', 'mccacsp'] },
    label: 'Lag',
    unit: 'samples',
    help: 'Of the lagged covariance.',
  },
  alpha: {
    kind: 'number',
    default: 'auto',
    words: ['auto'],
    min: 0,
    integer: true,
    when: { method: ['mccacsp'] },
    label: 'Alpha',
    help: 'How many of the pairs come from CCACSP. auto chooses by cross-validation on the training trials.',
  },
  shrinkage: {
    kind: 'number',
    default: 0,
    min: 0,
    max: 1,
    label: 'Shrinkage',
    help: 'From 0 to 1. A little, such as 0.05, steadies the filters where channels are many and trials few.',
  },
  ...recentreOptions,
} as const satisfies OptionSpecs;
type Chosen = Options<typeof options>;

const bandParams = v.object({
  names: texts,
  /** [filter][EEG channel] */
  filters: table,
  eigenvalues: numbers,
  /** [filter][electrode] */
  patterns: table,
  electrodes: texts,
  /** How many filters each contrast gave. */
  blocks: v.array(v.pipe(v.number(), v.integer(), v.minValue(1))),
  /** With `recentre`, of the training trials' mean. */
  whitener: v.optional(table),
});
type BandParams = v.InferOutput<typeof bandParams>;

function shrunk(data: TrialsData, plain: Covariances): Matrix[] {
  return positiveDefinite(eachCovariance(plain), data.trials, data.length);
}

function momentsOf(data: TrialsData, index: number, chosen: Chosen, context: Context): Moments & { whitener?: Matrix } {
  const at = (lag: number): Covariances => covariancesOf(data, data.bands[index], { lag }, context.cache);
  const [plain, lagged] = [at(0), chosen.method === 'csp' ? undefined : at(chosen.lag)];
  if (!chosen.recentre) return normalise(plain, lagged, data.trials);
  const covariances = shrunk(data, plain);
  const whitener = meanWhitener(covariances);
  const own = whiteners(covariances, data, index, whitener, chosen.timeConstant, context);
  return { ...normalise(mixedEach(plain, own), lagged && mixedEach(lagged, own), data.trials), whitener };
}

function pairsFromLag(
  bands: readonly Moments[],
  data: TrialsData,
  { method, alpha, pairs, shrinkage }: Chosen,
  context: Context,
): number {
  if (method !== 'mccacsp') return method === 'csp' ? 0 : pairs;
  if (alpha !== 'auto' && alpha > pairs)
    throw new Error(`Alpha is ${alpha}, but there are only ${pairs} pairs. Lower it.`);
  const found = alpha === 'auto' ? chooseAlpha(bands, data.trials, pairs, shrinkage) : alpha;
  if (found === undefined)
    context.warn('There are too few trials to choose alpha by cross-validation, so it is 0: plain CSP.');
  context.note(`alpha ${found ?? 0}`);
  return found ?? 0;
}

function describe(band: Band, blocks: readonly SpatialFilter[][], whitener?: Matrix): BandParams {
  const filters = blocks.flat();
  const aligned = fromRows(filters.map(({ pattern }) => pattern));
  const { electrodes, patterns } = onScalp(band, whitener ? dots(aligned, power(whitener, -1)) : aligned);
  return {
    names: filters.map(({ name }) => name),
    filters: filters.map(({ weights }) => toNumbers(weights)),
    eigenvalues: filters.map(({ eigenvalue }) => eigenvalue),
    patterns: toTable(patterns),
    electrodes: [...electrodes],
    blocks: blocks.map((block) => block.length),
    ...(whitener && { whitener: toTable(whitener) }),
  };
}

export const csp = defineTransform({
  name: 'csp',
  accepts: ['trials'],
  options,
  params: v.object({ bands: v.array(bandParams), alpha: v.optional(v.number()) }),
  learns: ({ method }) => (method === 'cca' ? 'signal' : 'labels'),
  moments: ({ method, lag }) => (method === 'csp' ? [{ lag: 0 }] : [{ lag: 0 }, { lag }]),
  isRecipe: ({ recentre }) => !recentre,
  caveats: recentreCaveats,

  fit(data, chosen, context) {
    const { method, pairs, shrinkage } = chosen;
    const known = method === 'cca' ? undefined : classesToLearn(data.trials);
    const moments = data.bands.map((_, index) => momentsOf(data, index, chosen, context));
    const alpha = pairsFromLag(moments, data, chosen, context);
    const bands = moments.map((own, index) => {
      const blocks = known
        ? contrasts(own, known, shrinkage).map((contrast) => chooseFilters(contrast, pairs, alpha))
        : [ccaFilters(own, pairs, shrinkage)];
      return describe(data.bands[index], blocks, own.whitener);
    });
    const fewest = Math.min(...bands.flatMap(({ blocks }) => blocks));
    if (fewest < 2 * pairs)
      context.warn(
        `The data's rank allows only ${plural(fewest, 'filter')}, not the ${2 * pairs} of ${plural(pairs, 'pair')}.`,
      );
    return { bands, ...(method === 'mccacsp' && { alpha }) };
  },

  apply(data, params, { recentre, timeConstant }, context) {
    checkSize(params.bands.length, data.bands.length);
    const bands = data.bands.map((band, index): Band => {
      const { names, filters, patterns, electrodes, blocks, whitener = [] } = params.bands[index];
      for (const count of [names.length, patterns.length, sum(blocks)]) checkSize(count, filters.length);
      let maps = [matrixOf(filters)];
      if (recentre) {
        const covariances = shrunk(data, covariancesOf(data, band, { lag: 0 }, context.cache));
        maps = whiteners(covariances, data, index, matrixOf(whitener), timeConstant, context).map((own) =>
          multiply(matrixOf(filters), own),
        );
      }
      const scalp = { electrodes, patterns: matrixOf(patterns) };
      return { ...band, mix: throughEeg(band, maps), channels: names, kinds: names.map(() => 'eeg'), scalp, blocks };
    });
    return { ...data, bands };
  },
});

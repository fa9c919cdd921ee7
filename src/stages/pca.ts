import * as v from 'valibot';
import { pooledCovariance } from '../data/covariance';
import { mapEeg, onScalp } from '../data/mixing';
import { checkSize, matrixOf, scaleRows, rowsOf, sum, toNumbers, toTable } from '../linalg/matrix';
import { signalSpace } from '../data/rank';
import { leading, signOf } from '../linalg/symmetric';
import type { OptionSpecs } from '../options/spec';
import { parseKeep, type Keep } from '../options/syntax';
import { defineTransform, numbers, table } from './stage';

const options = {
  keep: {
    kind: 'text',
    default: 'rank',
    syntax: 'keep',
    suggestions: ['rank', '20', '99%'],
    label: 'Keep',
    help: 'rank keeps every dimension that holds signal. Or give a count, or a share of the variance such as 99%.',
  },
} as const satisfies OptionSpecs;

function wanted(keep: Keep, values: Float64Array, rank: number): number {
  if (keep === 'rank') return rank;
  if ('count' in keep) return keep.count;
  let left = keep.share * sum(values);
  return values.subarray(0, rank).findIndex((value) => (left -= value) <= 0) + 1 || rank;
}

export const pca = defineTransform({
  name: 'pca',
  accepts: ['recording', 'trials'],
  options,
  /** For each band: the kept components, [component][EEG channel], and every eigenvalue in µV². */
  params: v.object({ bands: v.array(v.object({ components: table, eigenvalues: numbers, rank: v.number() })) }),
  learns: () => 'signal',
  moments: () => [{ lag: 0 }],
  isRecipe: () => true,

  fit(data, { keep }, context) {
    const bands = data.bands.map((band) => {
      const found = signalSpace(pooledCovariance(data, band, context.cache), band);
      const { rank } = found;
      const count = wanted(parseKeep(keep), found.values, rank);
      if (count > rank) context.warn(`The data's rank is ${rank}, so it keeps that many components, not ${count}.`);
      const { vectors } = leading(found, Math.min(count, rank));
      const signs = rowsOf(vectors).map(signOf);
      return {
        components: toTable(scaleRows(vectors, (row) => signs[row])),
        eigenvalues: toNumbers(found.values),
        rank,
      };
    });
    const ranks = [...new Set(bands.map(({ rank }) => rank))].sort((a, b) => a - b);
    context.note(
      `rank ${ranks.length > 1 ? `${ranks[0]} to ${ranks.at(-1)}` : ranks[0]} of ${bands[0].eigenvalues.length}`,
    );
    return { bands };
  },

  apply(data, params) {
    checkSize(params.bands.length, data.bands.length);
    const bands = data.bands.map((band, index) => {
      const { components } = params.bands[index];
      const names = components.map((_, place) => `PC${place + 1}`);
      return { ...mapEeg(band, matrixOf(components), names), scalp: onScalp(band, matrixOf(components)) };
    });
    return { ...data, bands };
  },
});

// Label-free alignment (Zanini et al. 2018): each run is whitened by its own Riemannian mean.
import { FlatError } from '../data/covariance';
import { classesOf, labelsOf } from '../data/describe';
import type { Group, Trial, TrialsData } from '../data/types';
import { trace, type Matrix } from '../linalg/matrix';
import { meanWhitener, moveTowards, shrinkOas } from '../linalg/riemann';
import type { OptionSpecs } from '../options/spec';
import type { Context } from './stage';

/** A mean of fewer trials follows their classes, and takes away what tells them apart. */
export const LEAST_TRIALS = 10;

export const recentreOptions = {
  recentre: {
    kind: 'flag',
    default: false,
    label: 'Re-centre',
    help: 'Whitens each run by its own mean, without labels, so that a model carries over to another day.',
  },
  timeConstant: {
    kind: 'number',
    default: 60,
    above: 0,
    when: { recentre: [true] },
    label: 'Time constant',
    unit: 's',
    help: 'How fast the mean follows a live stream. Make it span several trials of every class.',
  },
} as const satisfies OptionSpecs;

export function recentreCaveats({ recentre }: { recentre: boolean }): string[] {
  return recentre
    ? ["Re-centring used the test trials' signals, though not their labels. Live, the mean needs time to settle."]
    : [];
}

/** Shrunk, so that each has a logarithm whatever the data's rank. */
export function positiveDefinite(covariances: readonly Matrix[], trials: readonly Trial[], samples: number): Matrix[] {
  return covariances.map((covariance, index) => {
    if (!(trace(covariance) > 0)) throw new FlatError('Every channel', trials[index]);
    return shrinkOas(covariance, samples);
  });
}

function byGroup(trials: readonly Trial[]): Map<Group | undefined, number[]> {
  const groups = new Map<Group | undefined, number[]>();
  trials.forEach(({ group }, index) => groups.get(group)?.push(index) ?? groups.set(group, [index]));
  return groups;
}

function checkGroups(trials: readonly Trial[], context: Context): void {
  const groups = [...byGroup(trials).values()].filter((indices) => indices.length >= LEAST_TRIALS);
  if (groups.some((indices) => classesOf(labelsOf(indices.map((index) => trials[index]))).length === 1)) {
    context.warn(
      'A run holds only one class, so re-centring takes away what sets that class apart. Mix the classes in each run, or turn it off.',
    );
  }
}

/** Each trial's whitener, for the band at `band`. `trained` is that of the training mean. */
export function whiteners(
  covariances: readonly Matrix[],
  data: TrialsData,
  band: number,
  trained: Matrix,
  timeConstant: number,
  context: Context,
): Matrix[] {
  const result: Matrix[] = [];
  const { centres, step } = context;
  if (centres?.follow) {
    const whitener = centres.follow(`${step} ${band}`, covariances, trained, timeConstant);
    return covariances.map(() => whitener);
  }
  checkGroups(data.trials, context);
  for (const [group, indices] of byGroup(data.trials)) {
    const key = JSON.stringify([centres?.scope, step, band, centres?.use === 'fold' ? group : 'running']);
    if (indices.length >= LEAST_TRIALS) {
      const own = meanWhitener(
        indices.map((index) => covariances[index]),
        trained,
      );
      if (centres?.use === 'fold') centres.known.set(key, { whitener: own, count: indices.length });
      for (const index of indices) result[index] = own;
      continue;
    }
    const share = 1 - Math.exp(-data.length / data.rate / timeConstant);
    for (const index of indices) {
      const { whitener, count } = centres?.known.get(key) ?? { whitener: trained, count: 0 };
      result[index] = whitener;
      if (centres?.use !== 'prediction') continue;
      const moved = moveTowards(
        whitener,
        covariances[index],
        centres.isBlank ? Math.max(share, 1 / (count + 1)) : share,
      );
      centres.known.set(key, { whitener: moved, count: count + 1 });
      if (centres.isBlank && count === 0) result[index] = moved;
    }
  }
  return result;
}

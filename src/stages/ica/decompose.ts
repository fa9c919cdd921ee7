// From a band's samples to its components, with their patterns and measures.
import { hashOf } from '../../data/covariance';
import { eegIndices, eegNames } from '../../data/mixing';
import type { Band, Signal } from '../../data/types';
import {
  congruence,
  dot,
  fromRows,
  gram,
  identity,
  multiply,
  pickColumns,
  pickRows,
  range,
  rowsOf,
  scaleRows,
  type Matrix,
} from '../../linalg/matrix';
import { signalSpace } from '../../data/rank';
import { dualRows, eigenInRange, leading, signOf, whitening } from '../../linalg/symmetric';
import type { Context } from '../stage';
import { fastIca } from './fast-ica';
import { readUnmixing } from './given';
import { measure, type Measures } from './measures';
import { covarianceOf, projected, trainingCopy, type TrainingCopy } from './training-copy';

export interface Settings {
  readonly seed: number;
  readonly components: number | undefined;
  readonly iterations: number;
  readonly highPass: number;
  readonly unmixing: string;
}

/** The matrices are components × EEG channels, and the sources have unit variance. */
export interface Decomposition {
  readonly unmixing: Matrix;
  readonly patterns: Matrix;
  readonly measures: Measures[];
  readonly converged: boolean;
}

type Unmixed = Omit<Decomposition, 'measures'>;

function fromGiven(text: string, band: Band, covariance: Matrix): Unmixed {
  if (band.scalp) throw new Error('An unmixing matrix applies to electrodes. Put bci-ica before bci-pca and bci-csp.');
  const given = readUnmixing(text, eegNames(band));
  const variances = congruence(given, covariance);
  const unmixing = scaleRows(given, (row) => variances.data[row * (given.rows + 1)] ** -0.5);
  if (!unmixing.data.every(Number.isFinite) || eigenInRange(gram(unmixing), 1e-14).values.length < given.rows) {
    throw new Error('The unmixing matrix has a row that is empty, or that repeats others. Give [component][channel].');
  }
  return { unmixing, patterns: dualRows(unmixing), converged: true };
}

/** The rotation is cached, since tuning a rule or wiring a second branch would find the same one again. */
function fitted(
  copy: TrainingCopy,
  band: Band,
  toEeg: Matrix,
  covariance: Matrix,
  settings: Settings,
  key: string,
  context: Context,
): Unmixed {
  const all = signalSpace(covariance, band);
  const found = leading(all, Math.min(all.rank, settings.components ?? Infinity));
  const [size, whiten] = [found.values.length, whitening(found)];
  if (copy.samples < 10 * size)
    throw new Error(
      `ICA has ${copy.samples} samples for ${size} components, and needs ten times as many as components.`,
    );
  let stored = context.cache?.get(key);
  if (!stored) {
    const report = (count: number): void => void (count % 10 || context.report(`ICA, iteration ${count}`));
    const { rotation, converged } = fastIca(
      projected(copy, multiply(whiten, toEeg)),
      settings.seed,
      settings.iterations,
      report,
    );
    stored = Float64Array.from([Number(converged), ...rotation.data]);
    context.cache?.set(key, stored);
  }
  const rotation = { rows: size, cols: size, data: stored.subarray(1) };
  const patterns = rowsOf(
    multiply(
      rotation,
      scaleRows(found.vectors, (row) => Math.sqrt(found.values[row])),
    ),
  );
  const order = range(size).sort((a, b) => dot(patterns[b], patterns[b]) - dot(patterns[a], patterns[a]));
  const arranged = (matrix: Matrix): Matrix =>
    scaleRows(pickRows(matrix, order), (row) => signOf(patterns[order[row]]));
  return {
    unmixing: arranged(multiply(rotation, whiten)),
    patterns: arranged(fromRows(patterns)),
    converged: stored[0] === 1,
  };
}

export function decompose(data: Signal, band: Band, settings: Settings, context: Context): Decomposition {
  const copy = trainingCopy(data, band, settings.highPass);
  const eeg = eegIndices(band);
  const toEeg = pickRows(identity(band.channels.length), eeg);
  const whole = covarianceOf(copy, band.channels.length);
  const covariance = pickColumns(pickRows(whole, eeg), eeg);
  // Other samples, filters or channels give another covariance, so it serves as their fingerprint.
  const key = hashOf(
    'ica',
    [...covariance.data],
    copy.samples,
    settings.seed,
    settings.components,
    settings.iterations,
  );
  const found = settings.unmixing
    ? fromGiven(settings.unmixing, band, covariance)
    : fitted(copy, band, toEeg, covariance, settings, key, context);
  return {
    ...found,
    measures: measure(copy, band, data.rate, multiply(found.unmixing, toEeg), multiply(found.patterns, toEeg), whole),
  };
}

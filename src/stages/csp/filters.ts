// The spatial filters of one band: CSP (Ramoser et al. 2000), and CCA, CCACSP and mCCACSP (Noh and de Sa 2013).
import { FlatError, traces, weightedSum, type Covariances } from '../../data/covariance';
import type { Trial } from '../../data/types';
import {
  addToDiagonal,
  dots,
  pickRows,
  plus,
  range,
  rowsOf,
  scaled,
  sum,
  trace,
  type Matrix,
} from '../../linalg/matrix';
import { eigenInRange, rayleigh, signOf, whitening, type Eigen } from '../../linalg/symmetric';
import type { Classes } from '../stage';

export interface Moments {
  readonly plain: Covariances;
  readonly lagged?: Covariances;
  /** Each trial is divided by its trace, so that a loud one does not outweigh the rest. */
  readonly traces: Float64Array;
}

export interface SpatialFilter {
  readonly name: string;
  readonly eigenvalue: number;
  readonly weights: Float64Array;
  /** How its source appears in the channels: the covariance times the weights. */
  readonly pattern: Float64Array;
}

/** One class against another, or against the rest: every candidate filter, best first. */
export interface Contrast {
  readonly sides: readonly [string, string];
  readonly composite: Matrix;
  readonly plain: Eigen;
  /** For each side, where the method uses the lag. */
  readonly lagged?: readonly Eigen[];
}

export function normalise(plain: Covariances, lagged: Covariances | undefined, trials: readonly Trial[]): Moments {
  const powers = traces(plain);
  const flat = powers.findIndex((power) => !(power > 0));
  if (flat >= 0) throw new FlatError('Every channel', trials[flat]);
  return { plain, lagged, traces: powers };
}

/** Whitens within the covariance's range (Rybář et al. 2021). Shrinkage stays inside that range too. */
function whiten(composite: Matrix, shrinkage: number): { whitener: Matrix; shrink: (part: Matrix) => Matrix } {
  const { values, vectors } = eigenInRange(composite);
  const level = (matrix: Matrix): number => (shrinkage * trace(matrix)) / values.length;
  return {
    whitener: whitening({ vectors, values: values.map((value) => (1 - shrinkage) * value + level(composite)) }),
    shrink: (part) => (shrinkage ? addToDiagonal(scaled(part, 1 - shrinkage), level(part)) : part),
  };
}

/** Two classes make one contrast. More make one a class, against all the other trials. */
export function contrasts(
  moments: Moments,
  { classes, members }: Pick<Classes, 'classes' | 'members'>,
  shrinkage: number,
): Contrast[] {
  const count = sum(members.map((own) => own.length));
  const sideMeans = (covariances: Covariances): Matrix[][] => {
    const sums = members.map((own) => weightedSum(covariances, own, (trial) => 1 / moments.traces[trial]));
    return range(classes.length === 2 ? 1 : classes.length).map((index) => {
      const rest = sums.filter((_, other) => other !== index).reduce((a, b) => plus(a, b));
      return [scaled(sums[index], 1 / members[index].length), scaled(rest, 1 / (count - members[index].length))];
    });
  };
  const lagged = moments.lagged && sideMeans(moments.lagged);
  return sideMeans(moments.plain).map(([first, second], index) => {
    const composite = plus(first, second);
    const { whitener, shrink } = whiten(composite, shrinkage);
    return {
      sides: [classes[index], classes.length === 2 ? classes[1] : `not ${classes[index]}`],
      composite,
      plain: rayleigh(shrink(first), whitener),
      lagged: lagged?.[index].map((side) => rayleigh(side, whitener)),
    };
  });
}

function take(
  { values, vectors }: Eigen,
  indices: readonly number[],
  composite: Matrix,
  name: string,
): SpatialFilter[] {
  if (indices.length === 0) return [];
  const filters = pickRows(vectors, indices);
  const patterns = rowsOf(dots(filters, composite));
  return rowsOf(filters).map((weights, place) => {
    const sign = signOf(patterns[place]);
    const signed = (row: Float64Array): Float64Array => (sign < 0 ? row.map((value) => -value) : row);
    return {
      name: `${name} ${place + 1}`,
      eigenvalue: values[indices[place]],
      weights: signed(weights),
      pattern: signed(patterns[place]),
    };
  });
}

/** `fromLag` of the pairs come from CCACSP, and the rest from CSP. A small rank gives fewer, and never one twice. */
export function chooseFilters(
  { sides, composite, plain, lagged }: Contrast,
  pairs: number,
  fromLag: number,
): SpatialFilter[] {
  const rank = plain.values.length;
  const ends = range(Math.min(pairs - fromLag, rank >> 1));
  return [
    ...take(plain, rank === 1 && fromLag === 0 ? [0] : ends, composite, `csp ${sides[0]}`),
    ...take(
      plain,
      ends.map((end) => rank - 1 - end),
      composite,
      `csp ${sides[1]}`,
    ),
    ...(lagged ?? []).flatMap((side, index) =>
      take(side, range(Math.min(fromLag, rank)), composite, `ccacsp ${sides[index]}`),
    ),
  ];
}

/** The filters whose output best predicts itself a lag later. It needs no labels. */
export function ccaFilters(moments: Moments, pairs: number, shrinkage: number): SpatialFilter[] {
  const all = range(moments.traces.length);
  const [plain, lagged] = [moments.plain, moments.lagged!].map((covariances) =>
    weightedSum(covariances, all, (trial) => 1 / (all.length * moments.traces[trial])),
  );
  const found = rayleigh(lagged, whiten(plain, shrinkage).whitener);
  return take(found, range(Math.min(2 * pairs, found.values.length)), plain, 'cca');
}

// Covariances of each trial. They are taken of the source's rows, before any mixing, so that every fold shares them.
import { createHash } from 'node:crypto';
import { kernels } from '../kernels';
import type { Window } from '../kernels/types';
import {
  addScaled,
  addWeighted,
  checkSize,
  congruence,
  dots,
  fromRows,
  gram,
  range,
  rowsOf,
  transpose,
  zeros,
  type Matrix,
} from '../linalg/matrix';
import { pack, packedSize, packedTrace, quadraticForms, unpack, unpackedSize } from '../linalg/symmetric';
import { sharedArray } from './memory';
import { eegIndices, eegMixes } from './mixing';
import { continuousRows, gather, mixRows, sourceKey } from './samples';
import type { Band, Signal, Trial, TrialsData } from './types';

/** Results by recipe. It lives and dies with the messages that carry it. */
export type Cache = Map<string, Float64Array>;

export interface Moment {
  /** Samples between the two factors; or, with `copies`, between the copies. */
  readonly lag: number;
  /** Of the EEG channels and their delayed copies, rather than of the rows. */
  readonly copies?: number;
}

/** Packed covariances, one a trial. Those of the EEG channels are `mix × C × mixᵀ`. */
export interface Covariances {
  readonly packed: readonly Float64Array[];
  readonly mix?: Matrix;
}

/** Thrown where a trial has no power to take a logarithm of. A live stream turns it into "flat". */
export class FlatError extends Error {
  constructor(what: string, trial: Trial) {
    super(`${what} is flat in trial ${trial.slot + 1}. Drop dead channels with bci-channels, or leave the trial out.`);
  }
}

const MOST_NUMBERS = 2 ** 28;

export function hashOf(...parts: unknown[]): string {
  return createHash('sha1').update(JSON.stringify(parts)).digest('base64');
}

const knownStarts = new WeakMap<readonly number[], string>();

/** Undefined where the result depends on a mix, which another fold would not share. */
export function momentKey(data: TrialsData, band: Band, { lag, copies }: Moment): string | undefined {
  if (copies && band.mix) return undefined;
  if (!knownStarts.has(data.starts)) knownStarts.set(data.starts, hashOf(data.starts));
  return hashOf(
    sourceKey(band),
    band.after,
    knownStarts.get(data.starts),
    data.length,
    lag,
    copies && [copies, band.kinds],
  );
}

function momentSize(band: Band, { copies }: Moment): number {
  return packedSize(copies ? copies * eegIndices(band).length : band.rows.length);
}

export function allocateMoments(
  data: TrialsData,
  band: Band,
  moment: Moment,
  count = data.starts.length,
): Float64Array {
  const reach = moment.lag * (moment.copies ? moment.copies - 1 : 1);
  if (data.length < reach + 2) {
    throw new Error(
      `A trial has ${data.length} samples, and this needs ${reach + 2}. Use longer trials${reach ? ', or a smaller lag' : ''}.`,
    );
  }
  if (count * momentSize(band, moment) * data.bands.length > MOST_NUMBERS) {
    throw new Error(`The covariances of ${count} trials would take over 2 GB. Use fewer trials, channels or bands.`);
  }
  return sharedArray(count * momentSize(band, moment));
}

/** One band's covariances, to be written to `out` in turn. */
export interface Share {
  readonly band: Band;
  readonly moment: Moment;
  readonly out: Float64Array;
}

function stackedCovariance(window: Window, mix: Matrix | undefined, { band, moment }: Share, out: Float64Array): void {
  const { start, length } = window;
  const { lag, copies } = moment as Required<Moment>;
  const channels = mixRows(
    mix,
    window.rows.map((row) => row.subarray(start, start + length)),
  );
  const block = gather(channels, 0, zeros(channels.length, length));
  kernels.filter(block, band.after);
  const stacked = range(copies).flatMap((copy) =>
    channels.map((_, row) => block.data.subarray(row * length + copy * lag)),
  );
  kernels.covariance({ rows: stacked, start: 0, length: length - (copies - 1) * lag }, [], 0, out);
}

/** For the window at each of `starts`. The shares' bands have one `sourceKey`, so each window is fetched once. */
export function fillMoments(data: TrialsData, shares: readonly Share[], starts: readonly number[]): void {
  const { length } = data;
  const source = continuousRows(data, shares[0].band);
  const block = shares.length > 1 ? zeros(source.length, length) : undefined;
  const copy = block && { rows: rowsOf(block), start: 0, length };
  const mixes = shares.map(({ band, moment }) => (moment.copies ? eegMixes(band) : undefined));
  starts.forEach((start, index) => {
    if (block) gather(source, start, block);
    const window = copy ?? { rows: source, start, length };
    shares.forEach((share, place) => {
      const size = share.out.length / starts.length;
      const out = share.out.subarray(index * size, (index + 1) * size);
      if (!share.moment.copies) kernels.covariance(window, share.band.after, share.moment.lag, out);
      else stackedCovariance(window, mixes[place]?.[index % mixes[place].length], share, out);
    });
  });
}

function moments(data: TrialsData, band: Band, moment: Moment, cache?: Cache): Float64Array[] {
  const key = cache && momentKey(data, band, moment);
  const starts = key ? data.starts : data.trials.map(({ slot }) => data.starts[slot]);
  let all = key ? cache.get(key) : undefined;
  if (!all) {
    all = allocateMoments(data, band, moment, starts.length);
    fillMoments(data, [{ band, moment, out: all }], starts);
    if (key) cache.set(key, all);
  }
  const size = momentSize(band, moment);
  return data.trials.map(({ slot }, index) =>
    all.subarray((key ? slot : index) * size, ((key ? slot : index) + 1) * size),
  );
}

export function covariancesOf(data: TrialsData, band: Band, moment: Moment, cache?: Cache): Covariances {
  const packed = moments(data, band, moment, cache);
  const mixes = moment.copies ? undefined : eegMixes(band);
  return mixes && mixes.length > 1 ? mixedEach({ packed }, mixes) : { packed, mix: mixes?.[0] };
}

function inChannels(packed: Float64Array, mix?: Matrix): Matrix {
  return mix ? congruence(mix, unpack(packed)) : unpack(packed);
}

export function eachCovariance({ packed, mix }: Covariances): Matrix[] {
  return packed.map((one) => inChannels(one, mix));
}

/** After a map of its own for each trial. */
export function mixedEach({ packed, mix }: Covariances, maps: readonly Matrix[]): Covariances {
  return { packed: packed.map((one, index) => pack(congruence(maps[index], inChannels(one, mix)))) };
}

/** The sum over the trials at `indices`, each times its weight. */
export function weightedSum(
  { packed, mix }: Covariances,
  indices: readonly number[],
  weight: (index: number) => number,
): Matrix {
  const chosen = indices.map((index) => packed[index]);
  return inChannels(
    addWeighted(new Float64Array(packed[0].length), chosen, new Float64Array(indices.map(weight))),
    mix,
  );
}

export function traces({ packed, mix }: Covariances): Float64Array {
  if (!mix) return new Float64Array(packed.map(packedTrace));
  const data = pack(gram(transpose(mix)), 2);
  return dots(packed, { rows: 1, cols: data.length, data }).data;
}

/** Every fold's training and test trials meet the same mix. */
const knownForms = new WeakMap<Matrix, Matrix>();

/** trials × channels */
export function variances({ packed, mix }: Covariances): Matrix {
  if (mix && !knownForms.has(mix)) knownForms.set(mix, quadraticForms(mix));
  if (mix) return dots(packed, knownForms.get(mix)!);
  const result = zeros(packed.length, unpackedSize(packed[0].length));
  packed.forEach((one, trial) => {
    for (let channel = 0; channel < result.cols; channel++)
      result.data[trial * result.cols + channel] = one[packedSize(channel + 1) - 1];
  });
  return result;
}

/** trials × EEG channels. Where no fold will share the covariances, a few channels are cheaper mixed and then filtered. */
export function variancesOf(data: TrialsData, band: Band, cache?: Cache): Matrix {
  const mixes = cache ? undefined : eegMixes(band);
  if (cache || (mixes && mixes[0].rows > mixes[0].cols)) return variances(covariancesOf(data, band, { lag: 0 }, cache));
  if (mixes) checkSize(mixes[0].cols, band.rows.length);
  const rows = continuousRows(data, band);
  return fromRows(
    data.trials.map(({ slot }, index) =>
      kernels.powers(
        { rows, start: data.starts[slot], length: data.length },
        mixes?.[index % mixes.length],
        band.after,
      ),
    ),
  );
}

/** The covariance of the EEG channels over unbroken stretches, each about its own mean. */
export function pooledCovariance(data: Signal, band: Band, cache?: Cache): Matrix {
  if (data.kind === 'trials') {
    return weightedSum(
      covariancesOf(data, band, { lag: 0 }, cache),
      range(data.trials.length),
      () => 1 / data.trials.length,
    );
  }
  const rows = continuousRows(data, band);
  const [total, one] = [0, 1].map(() => new Float64Array(packedSize(rows.length)));
  const pieces = piecesOf(data.segments);
  const count = pieces.reduce((samples, { length }) => samples + length, 0);
  for (const { start, length } of pieces) {
    kernels.covariance({ rows, start, length }, [], 0, one);
    addScaled(total, one, length / count);
  }
  return inChannels(total, eegMixes(band)?.[0]);
}

const LONGEST_PIECE = 2 ** 14;

/** Segments in pieces that are short enough to copy. */
export function piecesOf(segments: readonly { start: number; end: number }[]): { start: number; length: number }[] {
  return segments.flatMap(({ start, end }) => {
    const count = Math.ceil((end - start) / LONGEST_PIECE);
    const edge = (index: number): number => start + Math.round((index * (end - start)) / count);
    return range(count).map((index) => ({ start: edge(index), length: edge(index + 1) - edge(index) }));
  });
}

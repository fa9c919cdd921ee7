// The high-passed copy that ICA is fitted on and measured in. Drift and hum would otherwise take up the components.
import { piecesOf } from '../../data/covariance';
import { continuousRows, gather, mixOf } from '../../data/samples';
import type { Band, Signal } from '../../data/types';
import { kernels } from '../../kernels';
import { ICA_BLOCK } from '../../kernels/types';
import { addScaled, columnsOf, congruence, dots, gram, multiply, zeros, type Matrix } from '../../linalg/matrix';
import { butterworth, notch } from '../../signal/design';
import { sharedSingles } from '../../tasks/garbage';
import type { Whitened } from './fast-ica';

/** More samples than this are thinned for the fit. The measures see them all. */
const MOST_SAMPLES = 120_000;
/** On a headset, hum can hold most of the variance, and smears the components. The notches are wide, as hum wavers. */
const MAINS = [50, 60];
const MAINS_Q = 5;
/** A scrap of recording between two test trials is all filter edge. */
const SHORTEST_SECONDS = 0.5;

/** A trial, or piece of recording. Its channels are `mix` × `block`, whose rows are centred. */
export interface Piece {
  readonly block: Matrix;
  readonly mix?: Matrix;
}

export interface TrainingCopy {
  /** Each overwrites the last. */
  pieces(): Generator<Piece>;
  readonly samples: number;
  /** The most samples in a piece. */
  readonly longest: number;
}

/** What gives `map` × a piece's channels from its block. */
export const through = (map: Matrix, { mix }: Piece): Matrix => (mix ? multiply(map, mix) : map);

function shift(data: Float64Array, from: number, to: number, amount: number): void {
  for (let at = from; at < to; at++) data[at] -= amount;
}

/** In place. */
function centre({ cols, data }: Matrix, means: Float64Array): void {
  means.forEach((mean, row) => shift(data, row * cols, (row + 1) * cols, mean));
}

const rowMeans = (block: Matrix): Float64Array =>
  dots(block, { rows: 1, cols: block.cols, data: new Float64Array(block.cols).fill(1 / block.cols) }).data;

export function trainingCopy(data: Signal, band: Band, highPass: number): TrainingCopy {
  const hums = MAINS.filter((frequency) => frequency < 0.49 * data.rate).map((frequency) =>
    notch(frequency, data.rate, 'zero', MAINS_Q),
  );
  const filters = highPass > 0 ? [butterworth({ low: highPass }, 4, data.rate, 'zero'), ...hums] : [];
  const isCut = data.kind === 'trials';
  const rows = continuousRows(data, isCut ? band : { ...band, before: [...band.before, ...filters] });
  const places = isCut
    ? data.trials.map(({ slot }) => ({ start: data.starts[slot], length: data.length }))
    : piecesOf(data.segments).filter(({ length }) => length >= SHORTEST_SECONDS * data.rate);
  const longest = places.reduce((most, { length }) => Math.max(most, length), 0);
  const room = new Float64Array(rows.length * longest);
  const means: Float64Array[] = [];
  return {
    longest,
    samples: places.reduce((total, { length }) => total + length, 0),
    *pieces() {
      for (const [index, { start, length }] of places.entries()) {
        const block = gather(rows, start, {
          rows: rows.length,
          cols: length,
          data: room.subarray(0, rows.length * length),
        });
        if (isCut) kernels.filter(block, [...band.after, ...filters]);
        centre(block, (means[index] ??= rowMeans(block)));
        yield { block, mix: mixOf(band, index) };
      }
    },
  };
}

/** `map` × the samples, thinned evenly. */
export function projected(copy: TrainingCopy, map: Matrix): Whitened {
  const stride = Math.ceil(copy.samples / MOST_SAMPLES);
  const block = new Float32Array(map.rows * ICA_BLOCK);
  const blocks = sharedSingles(Math.ceil(copy.samples / stride / ICA_BLOCK) * block.length);
  let [samples, next] = [0, 0];
  let columns: Float64Array | undefined;
  for (const piece of copy.pieces()) {
    const [own, { rows, cols }] = [through(map, piece), piece.block];
    columns ??= new Float64Array(rows * ICA_BLOCK);
    while (next < cols) {
      const filled = samples % ICA_BLOCK;
      const count = Math.min(ICA_BLOCK - filled, Math.ceil((cols - next) / stride));
      if (filled === 0) block.fill(0);
      narrow(dots(own, columnsOf(piece.block, next, count, stride, columns)), block, filled);
      blocks.set(block, (samples - filled) * map.rows);
      samples += count;
      next += count * stride;
    }
    next -= cols;
  }
  return { size: map.rows, samples, blocks };
}

function narrow({ rows, cols, data }: Matrix, block: Float32Array, first: number): void {
  for (let row = 0, at = 0; row < rows; row++)
    for (let col = 0; col < cols; col++) block[row * ICA_BLOCK + first + col] = data[at++];
}

export function covarianceOf(copy: TrainingCopy, channels: number): Matrix {
  const total = zeros(channels, channels);
  for (const { block, mix } of copy.pieces())
    addScaled(total.data, (mix ? congruence(mix, gram(block)) : gram(block)).data, 1 / copy.samples);
  return total;
}

// The high-passed copy that ICA is fitted on and measured in. Drift and hum would otherwise take up the components.
import { piecesOf } from '../../data/covariance';
import { continuousRows, gather, mixOf } from '../../data/samples';
import type { Band, Signal } from '../../data/types';
import { kernels } from '../../kernels';
import { centred, dots, transpose, zeros, type Matrix } from '../../linalg/matrix';
import { butterworth, notch } from '../../signal/design';

/** More samples than this are thinned for the fit. The measures see them all. */
const MOST_SAMPLES = 120_000;
/** On a headset, hum can hold most of the variance, and smears the components. The notches are wide, as hum wavers. */
const MAINS = [50, 60];
const MAINS_Q = 5;
/** A scrap of recording between two test trials is all filter edge. */
const SHORTEST_SECONDS = 0.5;

export interface TrainingCopy {
  /** Each trial, or piece of recording: samples × every channel, centred. */
  pieces(): Generator<Matrix>;
  readonly samples: number;
}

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
  return {
    samples: places.reduce((total, { length }) => total + length, 0),
    *pieces() {
      for (const [index, { start, length }] of places.entries()) {
        const block = gather(rows, start, zeros(rows.length, length));
        if (isCut) kernels.filter(block, [...band.after, ...filters]);
        const mix = mixOf(band, index);
        yield centred(mix ? dots(transpose(block), mix) : transpose(block));
      }
    },
  };
}

/** `map` × the samples, thinned evenly: dimensions × samples. */
export function projected(copy: TrainingCopy, map: Matrix): Matrix {
  const stride = Math.ceil(copy.samples / MOST_SAMPLES);
  const result = zeros(map.rows, Math.ceil(copy.samples / stride));
  let seen = 0;
  for (const piece of copy.pieces()) {
    const { data } = dots(piece, map);
    for (let sample = 0; sample < piece.rows; sample++, seen++) {
      if (seen % stride) continue;
      for (let row = 0; row < map.rows; row++)
        result.data[row * result.cols + seen / stride] = data[sample * map.rows + row];
    }
  }
  return result;
}

export function covarianceOf(copy: TrainingCopy, channels: number): Matrix {
  const total = zeros(channels, channels);
  for (const piece of copy.pieces()) {
    const columns = transpose(piece);
    dots(columns, columns).data.forEach((value, at) => (total.data[at] += value / copy.samples));
  }
  return total;
}

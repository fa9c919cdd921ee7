// Each channel's quality.
import type { Band } from '../data/types';
import { findFault } from '../signal/quality';
import { median } from './d3';
import type { Rows } from './excerpt';
import { firstOf, rounded, sentences, type Tiles } from './figure';

/** Times the median EEG channel. Blinks make frontal channels two or three times as large. */
const NOISY = 5;
const MOST_TILES = 320;

/** About each piece's own mean, so that an offset does not count. */
function rootMeanSquare(pieces: readonly Float64Array[]): number {
  let [squares, count] = [0, 0];
  for (const piece of pieces) {
    let mean = 0;
    for (let at = 0; at < piece.length; at++) mean += piece[at] / piece.length;
    for (let at = 0; at < piece.length; at++) squares += (piece[at] - mean) ** 2;
    count += piece.length;
  }
  return Math.sqrt(squares / count);
}

function joined(pieces: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(pieces.reduce((total, { length }) => total + length, 0));
  pieces.reduce((start, piece) => (whole.set(piece, start), start + piece.length), 0);
  return whole;
}

export function qualityTiles(
  { channels, kinds }: Pick<Band, 'channels' | 'kinds'>,
  pieces: readonly Rows[],
  note: string,
): Tiles {
  const own = channels.slice(0, MOST_TILES).map((_, channel) => pieces.map((rows) => rows[channel]));
  const sizes = own.map(rootMeanSquare);
  const usual = median(sizes.filter((size, channel) => kinds[channel] === 'eeg' && size > 0)) ?? Infinity;
  const tiles = own.map((parts, channel) => {
    const [label, kind, size] = [channels[channel], kinds[channel], sizes[channel]];
    if (kind !== 'eeg') return { label, text: kind };
    const fault = findFault(joined(parts)) ?? (size > NOISY * usual ? 'noisy' : undefined);
    return { label, text: size < 0.005 ? '0' : String(rounded(size, size < 100 ? 2 : 3)), fault };
  });
  const faults = tiles.filter(({ fault }) => fault).length;
  const verdict = faults > 0 ? `Noisy is over ${NOISY} times the median.` : 'None is flat, railed or noisy.';
  return {
    kind: 'tiles',
    name: 'quality',
    title: 'Channel quality (µV RMS)',
    note: sentences(verdict, note, firstOf(tiles.length, channels.length)),
    tiles,
  };
}

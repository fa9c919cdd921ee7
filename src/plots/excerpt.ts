// Carries out a signal's recipe for only as many samples as a picture needs.
import { sampleCount } from '../data/describe';
import { piecesOf } from '../data/covariance';
import { continuousRows, gather, mixOf, mixRows } from '../data/samples';
import type { Band, Signal, TrialsData } from '../data/types';
import { kernels } from '../kernels';
import type { Filter, Matrix } from '../kernels/types';
import { dots, range, rowsOf, transpose, zeros } from '../linalg/matrix';

export type Rows = readonly Float64Array[];

/** What is left of a filter's start, as a share, where an excerpt begins. */
const SETTLED = 1e-6;
const PIECE_SECONDS = 4;

/** How many samples the filters remember, from their slowest poles. */
function memoryOf(filters: readonly Filter[]): number {
  let samples = 0;
  for (const { sections, pad } of filters) {
    let radius = 0;
    for (let at = 0; at < sections.length; at += 4) {
      const [a1, a2] = [sections[at + 2], sections[at + 3]];
      const spread = a1 * a1 - 4 * a2;
      radius = Math.max(radius, spread < 0 ? Math.sqrt(a2) : (Math.abs(a1) + Math.sqrt(spread)) / 2);
    }
    samples += pad + (radius < 1 ? Math.ceil(Math.log(SETTLED) / Math.log(radius)) : Infinity);
  }
  return samples;
}

function unmixed(signal: Signal, band: Band, start: number, length: number): Rows {
  const margin = memoryOf(band.before);
  const [low, high] = [Math.max(0, start - margin), Math.min(band.rows[0].length, start + length + margin)];
  const segments = signal.segments
    .filter((segment) => segment.end > start && segment.start < start + length)
    .map((own) => ({ ...own, start: Math.max(own.start, low) - low, end: Math.min(own.end, high) - low }));
  const rows = continuousRows(
    { ...signal, segments },
    { ...band, rows: band.rows.map((row) => row.subarray(low, high)) },
  );
  return rows.map((row) => row.subarray(start - low, start - low + length));
}

function mixed(mix: Matrix | undefined, rows: Rows): Rows {
  if (!mix || mix.rows < 8) return mixRows(mix, rows);
  return rowsOf(dots(mix, transpose(gather(rows, 0, zeros(rows.length, rows[0].length)))));
}

/** A stretch of a recording: [channel][sample]. Do not write to it. */
export function stretch(signal: Signal, band: Band, start: number, length: number): Rows {
  return mixed(band.mix?.[0], unmixed(signal, band, start, length));
}

/** One trial: [channel][sample]. */
export function trial(data: TrialsData, band: Band, index: number): Rows {
  const rows = unmixed(data, band, data.starts[data.trials[index].slot], data.length);
  const block = gather(rows, 0, zeros(rows.length, data.length));
  kernels.filter(block, band.after);
  return mixed(mixOf(band, index), rowsOf(block));
}

/** Up to `most` of the items, evenly spread. */
export function spread<T>(items: readonly T[], most: number): T[] {
  if (items.length <= most) return [...items];
  return range(most).map((at) => items[Math.floor(((at + 0.5) * items.length) / most)]);
}

export interface Sample {
  readonly pieces: readonly Rows[];
  /** Says what was left out, if anything was. */
  readonly note: string;
}

/** Trials, or unbroken pieces of a recording, spread over the whole and holding about `budget` numbers in all. */
export function sampleOf(signal: Signal, band: Band, budget: number, among?: readonly number[]): Sample {
  const most = (length: number): number =>
    Math.max(4, Math.floor(budget / (band.rows.length * (length + Math.min(memoryOf(band.before), 4 * length)))));
  if (signal.kind === 'trials') {
    const all = among ?? range(signal.trials.length);
    const chosen = spread(all, most(signal.length));
    const note = chosen.length < all.length ? 'From an even sample of the trials.' : '';
    return { pieces: chosen.map((index) => trial(signal, band, index)), note };
  }
  const wanted = Math.ceil(PIECE_SECONDS * signal.rate);
  const all = piecesOf(signal.segments).flatMap(({ start, length }) => {
    const count = Math.max(1, Math.floor(length / wanted));
    const size = Math.floor(length / count);
    return range(count).map((at) => ({ start: start + at * size, length: size }));
  });
  const chosen = spread(all, most(wanted));
  const seconds = (samples: number): number => Math.round(samples / signal.rate);
  const taken = chosen.reduce((total, { length }) => total + length, 0);
  return {
    pieces: chosen.map(({ start, length }) => stretch(signal, band, start, length)),
    note:
      chosen.length < all.length
        ? `Estimated on ${seconds(taken)} s, spread over all ${seconds(sampleCount(signal))} s.`
        : '',
  };
}

// Brings a signal to the rate that a model was trained at.
import type { RecordingData, Segment, Signal, Trial } from '../data/types';
import { locate } from '../data/windows';
import { predictEdges } from '../signal/extend';
import { FLAT_SHARE, resampledLength, resampler, resamplingRatio, type Ratio } from '../signal/resample';
import { passband, type Chain } from './chain';

/** Rates that were measured from timestamps differ a little from day to day. */
const RATE_TOLERANCE = 1e-3;

/** Undefined where the rates agree. */
export function ratioFor({ input, steps }: Chain, rate: number): Ratio | undefined {
  const trained = input.rate!;
  if (Math.abs(rate / trained - 1) <= RATE_TOLERANCE) return undefined;
  const { high } = passband(steps);
  const least = Math.min(trained, (2 * high) / FLAT_SHARE);
  if (rate >= least) return resamplingRatio(rate, trained);
  const uses = high < Infinity ? `up to ${high} Hz` : `all that its training rate of ${trained} Hz holds`;
  throw new Error(
    `The data's rate of ${rate} Hz is too low for the model, which uses ${uses}. It needs at least ${least} Hz: raise the rate, or train at this one.`,
  );
}

export function resamplingNote(from: number, to: number): string {
  return `Resampling from ${from} Hz to the model's ${to} Hz.`;
}

export const scaledCount = (samples: number, { up, down }: Ratio): number => Math.round((samples * up) / down);

export interface AtRate {
  readonly signal: Signal;
  /** Where a trial of the signal as it was given now lies. */
  readonly moved: (trial: Trial) => Trial;
}

function recordingAt(data: RecordingData, rate: number, ratio: Ratio, segments: readonly Segment[]): AtRate {
  const places = new Map(data.segments.map((segment, index) => [segment, segments[index]]));
  const events = data.events.map((event) => {
    const { segment } = locate(data, event);
    const offset = ((event.onset * data.rate - segment.start) * ratio.up) / ratio.down;
    return { ...event, onset: (places.get(segment)!.start + offset) / rate };
  });
  const moved = (trial: Trial): Trial => {
    const { segment } = locate(data, { onset: trial.start / data.rate });
    const [place, length] = [places.get(segment)!, scaledCount(trial.end - trial.start, ratio)];
    const start = Math.min(place.end - length, place.start + scaledCount(trial.start - segment.start, ratio));
    return { ...trial, start, end: start + length };
  };
  return { signal: { ...data, rate, segments, events }, moved };
}

/** Each unbroken stretch or trial is resampled on its own. The signal has no recipe, and rows not `needed` become zeros. */
export function atRate(chain: Chain, data: Signal, needed: ReadonlySet<number>): AtRate {
  const [rate, ratio] = [chain.input.rate!, ratioFor(chain, data.rate)];
  if (!ratio) return { signal: { ...data, rate }, moved: (trial) => trial };
  const isCut = data.kind === 'trials';
  const pieces = isCut ? data.starts.map((start) => ({ start, end: start + data.length, group: 0 })) : data.segments;
  let total = 0;
  const segments = pieces.map((piece) => {
    const length = (isCut ? scaledCount : resampledLength)(piece.end - piece.start, ratio);
    return { ...piece, start: total, end: (total += length) };
  });
  // A trial is mostly edge, and hum that stopped dead there would ring into every band.
  const resample = resampler(ratio, isCut ? predictEdges : undefined);
  const blank = new Float64Array(total);
  let channel = 0;
  const bands = data.bands.map((band) => ({
    ...band,
    rows: band.rows.map((row) => {
      if (!needed.has(channel++)) return blank;
      const result = new Float64Array(total);
      pieces.forEach(({ start, end }, index) =>
        resample(row.subarray(start, end), result.subarray(segments[index].start, segments[index].end)),
      );
      return result;
    }),
  }));
  if (!isCut) return recordingAt({ ...data, bands }, rate, ratio, segments);
  const [starts, length] = [segments.map(({ start }) => start), scaledCount(data.length, ratio)];
  return { signal: { ...data, bands, rate, segments, starts, length }, moved: (trial) => trial };
}

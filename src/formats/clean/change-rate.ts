// The option `resample`. Each unbroken stretch, or trial, is resampled on its own.
import { findOverlaps } from '../../data/overlaps';
import { resampledLength, resampler, resamplingRatio, type Ratio } from '../../signal/resample';
import { finish } from '../../tasks/pause';
import { lastAtMost } from './gaps';
import { stretches } from '../join';
import { allocateRows } from '../limits';
import type { RawChannel, RawRecording, RawSignal, RawTrials } from '../reader';

interface Piece {
  readonly start: number;
  readonly end: number;
}

/** Also gives where each piece now starts, and where the last one ends. */
function resamplePieces(
  channels: readonly RawChannel[],
  pieces: readonly Piece[],
  ratio: Ratio,
): { channels: RawChannel[]; edges: number[] } {
  const edges = [0];
  for (const { start, end } of pieces) edges.push(edges.at(-1)! + resampledLength(end - start, ratio));
  const rows = allocateRows(channels.length, edges.at(-1)!);
  const resample = resampler(ratio);
  channels.forEach(({ samples }, row) => {
    pieces.forEach(({ start, end }, index) => {
      resample(samples.subarray(start, end), rows[row].subarray(edges[index], edges[index + 1]));
    });
  });
  return { channels: channels.map((channel, row) => ({ ...channel, samples: rows[row] })), edges };
}

function resampleRecording(recording: RawRecording, rate: number, ratio: Ratio): RawRecording {
  const pieces = stretches(recording);
  const { channels, edges } = resamplePieces(recording.channels, pieces, ratio);
  const moved = (time: number): number => {
    const at = time * recording.rate;
    const index = lastAtMost(pieces.length, (piece) => pieces[piece].start, at + 1e-6);
    return (edges[index] + ((at - pieces[index].start) * ratio.up) / ratio.down) / rate;
  };
  const events = recording.events?.map(({ onset, duration = 0, label }) => {
    return { onset: moved(onset), duration: moved(onset + duration) - moved(onset), label };
  });
  const runs = recording.runs?.map((start) => Math.round(moved(start / recording.rate) * rate));
  return { kind: 'recording', rate, channels, events, breaks: edges, runs };
}

function resampleTrials(trials: RawTrials, rate: number, ratio: Ratio): RawTrials {
  const { length } = trials;
  const rows = trials.channels.map(({ samples }) => samples);
  const pieces = Array.from({ length: rows[0].length / length }, (_, trial) => {
    return { start: trial * length, end: (trial + 1) * length };
  });
  // Overlapping trials show only while their samples are still the same.
  const timing = (trials.timing ?? finish(findOverlaps(rows, length)))?.map(({ start, end, anchor, span }) => {
    const scaled = (at: number): number => Math.round((at * ratio.up) / ratio.down);
    return { start: scaled(start), end: scaled(end), anchor: scaled(anchor), span };
  });
  const { channels } = resamplePieces(trials.channels, pieces, ratio);
  return { ...trials, rate, channels, timing, length: resampledLength(length, ratio) };
}

export function changeRate(signal: RawSignal, rate: number | undefined): RawSignal {
  if (rate === undefined || rate === signal.rate) return signal;
  const ratio = resamplingRatio(signal.rate, rate);
  return signal.kind === 'trials' ? resampleTrials(signal, rate, ratio) : resampleRecording(signal, rate, ratio);
}

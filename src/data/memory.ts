import { sharedArray } from '../tasks/garbage';

export { sharedArray };

/** A row of zeros for each channel, as `createRecording` and `createTrials` want them. */
export function sharedRows(channels: number, samples: number): Float64Array[] {
  // A view that begins over 4 GB into its buffer reaches a worker with the wrong offset, and so the wrong samples.
  if (samples >= 2 ** 20 || channels * samples >= 2 ** 28)
    return Array.from({ length: channels }, () => sharedArray(samples));
  const all = sharedArray(channels * samples);
  return Array.from({ length: channels }, (_, row) => all.subarray(row * samples, (row + 1) * samples));
}

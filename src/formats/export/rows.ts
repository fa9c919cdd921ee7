// The samples of a signal in the order in which files hold them, with every band's channels in turn.
import { recordingSamples, trialSamples } from '../../data/samples';
import type { RecordingData, TrialsData } from '../../data/types';

export function recordingRows(recording: RecordingData): Float64Array[] {
  return recording.bands.flatMap((band) => recordingSamples(recording, band));
}

/** Each trial in turn: [channel][sample]. The arrays are reused. */
export function* trialRows(data: TrialsData): Generator<Float64Array[]> {
  const bands = data.bands.map((band) => trialSamples(data, band));
  for (let left = data.trials.length; left > 0; left--) yield bands.flatMap((band) => band.next().value);
}

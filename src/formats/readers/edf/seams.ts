// How bci-export marks gaps and padding in EDF+C, and how they are read back. EDF+D would be the obvious way to keep
// a gap, but MNE ignores its pauses, and so misplaces every event after the first. These marks are MNE's own.
import type { InputFile, RawRecording } from '../../reader';

/** The header's field for the recording, with the date, the study and the technician unknown. */
export const WRITTEN_BY_PACK = 'Startdate X X X node-red-bci';
/** MNE's filters stop at the first, and its epochs at the second. */
export const GAP_MARKS = ['EDGE boundary', 'BAD boundary'];
/** Samples that only fill the last record of a segment. */
export const PADDING_MARK = 'BAD_ACQ_SKIP';

const RECORDING_FIELD = 88;

/** In a file that the pack wrote, turns those marks back into breaks and missing samples. */
export function reopenSeams(file: InputFile, raw: RawRecording): RawRecording {
  if (file.bytes(RECORDING_FIELD, WRITTEN_BY_PACK.length).toString('latin1') !== WRITTEN_BY_PACK) return raw;
  const { events = [], rate } = raw;
  const breaks = [...(raw.breaks ?? [])];
  let filled = 0;
  for (const { onset, duration = 0, label } of events.toSorted((a, b) => a.onset - b.onset)) {
    const [start, end] = [onset, onset + duration].map((time) => Math.max(Math.round(time * rate), filled));
    if (label === GAP_MARKS[0]) breaks.push(start);
    if (label !== PADDING_MARK) continue;
    for (const { samples } of raw.channels) samples.fill(NaN, start, end);
    filled = end;
  }
  return { ...raw, breaks, events: events.filter(({ label }) => label !== PADDING_MARK && !GAP_MARKS.includes(label)) };
}

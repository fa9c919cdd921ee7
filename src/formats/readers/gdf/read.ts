import { allocateRows } from '../../limits';
import type { InputFile, RawRecording, ReadContext, Reader } from '../../reader';
import { atMainRate, calibrate, isMeasured, rateOf, readRecords, readTriggers, type StoredSignal } from '../records';
import { readEvents } from './events';
import { readHeader } from './header';
import { withTrueLabels } from './true-labels';

/** Fewer samples than this at the bottom of the range could be signal. The competition's gaps have 100. */
const SHORTEST_GAP = 10;

/** Whole numbers have no NaN, so a gap between runs is stored as every channel at its digital minimum. */
function markGaps(rows: readonly Float64Array[], signals: readonly StoredSignal[]): void {
  const eeg = signals.flatMap(({ kind, digital }, index) =>
    kind === 'eeg' && digital[0] < digital[1] ? [{ row: rows[index], floor: digital[0] }] : [],
  );
  if (eeg.length === 0) return;
  const { length } = rows[0];
  for (let start = 0, at = 0; at <= length; at++) {
    if (at < length && eeg.every(({ row, floor }) => row[at] <= floor)) continue;
    if (at - start >= SHORTEST_GAP) for (const row of rows) row.fill(NaN, start, at);
    start = at + 1;
  }
}

async function read(file: InputFile, context: ReadContext): Promise<RawRecording> {
  const header = readHeader(file, context);
  const { records, signals } = header;
  const events = await withTrueLabels(readEvents(file, header), file, context);
  const kept = atMainRate(signals.filter(isMeasured), records.seconds, context);
  if (kept.length === 0) throw new Error('It has no signals, only triggers and counters.');
  const rows = allocateRows(kept.length, records.count * kept[0].count);
  readRecords(file, records, kept, rows);
  markGaps(rows, kept);
  kept.forEach((signal, index) => calibrate(rows[index], signal, context));
  return {
    kind: 'recording',
    rate: rateOf(kept[0], records),
    channels: kept.map(({ name, kind, unit }, index) => ({ name, kind, unit, samples: rows[index] })),
    events: [...events, ...readTriggers(file, records, signals, context)],
  };
}

export const gdf: Reader = {
  name: 'GDF',
  extensions: ['.gdf'],
  recognises: (head) => /^GDF [0-3]\.\d\d/.test(head.toString('latin1', 0, 8)),
  read,
};

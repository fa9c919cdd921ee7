// The event table that follows a GDF file's records. Labels are the codes in decimal, as MNE gives them.
import { checkEventCount, cutOff } from '../../limits';
import type { InputFile, RawEvent } from '../../reader';
import type { GdfHeader } from './header';

const TABLE_HEADER = 8;
/** Bytes for each event, by the table's mode. Modes 3 and 7 add a channel and a duration; 5 and 7, a time stamp. */
const EVENT_BYTES = new Map([
  [1, 6],
  [3, 12],
  [5, 14],
  [7, 20],
]);
/** Not an event, but one sample of a sparse channel. */
const SPARSE_SAMPLE = 0x7fff;
const [TRIAL_START, REJECTED] = ['768', '1023'];

/** A rejection mark stands at its trial's start. With no duration, it would miss the window after the cue. */
function spanRejectedTrials(events: readonly RawEvent[], instant: number, end: number): RawEvent[] {
  const starts = events.filter(({ label }) => label === TRIAL_START).sort((a, b) => a.onset - b.onset);
  const lengths = new Map(
    starts.map(({ onset, duration }, index) => {
      return [onset, duration! > instant ? duration! : (starts[index + 1]?.onset ?? end) - onset];
    }),
  );
  return events.map((event) => {
    const isBare = event.label === REJECTED && event.duration! <= instant;
    return isBare ? { ...event, duration: lengths.get(event.onset) ?? event.duration } : event;
  });
}

export function readEvents(file: InputFile, header: GdfHeader): RawEvent[] {
  const { eventsAt, version, records, signals, descriptions } = header;
  if (eventsAt === file.size) return [];
  if (eventsAt + TABLE_HEADER > file.size) throw cutOff('the event table', eventsAt + TABLE_HEADER, file.size);
  const head = file.bytes(eventsAt, TABLE_HEADER);
  const [count, statedRate] =
    version < 1.94 ? [head.readUInt32LE(4), head.readUIntLE(1, 3)] : [head.readUIntLE(1, 3), head.readFloatLE(4)];
  if (count === 0) return [];
  const each = EVENT_BYTES.get(head[0]);
  if (!each || !(statedRate >= 0 && statedRate < Infinity)) throw new Error('Its event table is damaged.');
  const end = eventsAt + TABLE_HEADER + count * each;
  if (end > file.size) throw cutOff(`a table of ${count} events`, end, file.size);
  checkEventCount(count);

  const fastest = Math.max(...signals.map((signal) => signal.count)) / records.seconds;
  // The table holds its rate rounded, or not at all.
  const rounded = version < 1.94 ? [Math.floor(fastest), Math.round(fastest)] : [Math.fround(fastest)];
  const rate = statedRate === 0 || rounded.includes(statedRate) ? fastest : statedRate;
  const table = file.bytes(eventsAt + TABLE_HEADER, count * each);
  const hasDurations = (head[0] & 2) !== 0;
  const events: RawEvent[] = [];
  for (let index = 0; index < count; index++) {
    const code = table.readUInt16LE(4 * count + 2 * index);
    if (code === SPARSE_SAMPLE) continue;
    events.push({
      // Positions count from 1.
      onset: (table.readUInt32LE(4 * index) - 1) / rate,
      duration: Math.max(hasDurations ? table.readUInt32LE(8 * count + 4 * index) : 0, 1) / rate,
      label: (code < 256 && descriptions[code - 1]) || String(code),
    });
  }
  return spanRejectedTrials(events, 1 / rate, records.count * records.seconds);
}

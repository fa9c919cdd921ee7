// EDF+ keeps events, and the time of each record, as time-stamped annotation lists (section 2.2 of its specification).
import { decodeText } from '../../open/decode-text';
import { checkEventCount } from '../../limits';
import type { InputFile, RawEvent, ReadContext } from '../../reader';
import { recordBlocks } from '../records';
import type { EdfHeader } from './header';

export interface Annotations {
  /** In seconds from the header's start time, as are `starts`. */
  readonly events: readonly RawEvent[];
  /** When each record begins. NaN where it does not say. */
  readonly starts: Float64Array;
}

const [TEXT_MARK, DURATION_MARK] = ['\x14', '\x15'];
const ONSET = /^[+-]\d+(\.\d*)?$/;

/** `+onset`, perhaps a duration, then texts. The first text of a record's first list is empty. */
function parseList(list: string): { onset: number; duration: number; texts: string[] } | undefined {
  const [stamp, ...texts] = list.split(TEXT_MARK);
  const [onset, duration = '0'] = stamp.split(DURATION_MARK);
  const isSound = ONSET.test(onset) && Number(duration) >= 0 && texts.length > 0;
  return isSound ? { onset: Number(onset), duration: Number(duration), texts } : undefined;
}

export function readAnnotations(file: InputFile, { records, signals }: EdfHeader, context: ReadContext): Annotations {
  const holders = signals.filter(({ kind }) => kind === 'annotations');
  const events: RawEvent[] = [];
  const starts = new Float64Array(records.count).fill(NaN);
  if (holders.length === 0) return { events, starts };
  let damaged = 0;
  const readLists = (bytes: Buffer, record: number): void => {
    for (const text of decodeText(bytes).split(/\0+/).filter(Boolean)) {
      const list = parseList(text);
      if (!list) damaged++;
      else if (list.texts[0] === '' && Number.isNaN(starts[record])) starts[record] = list.onset;
      for (const label of list?.texts ?? [])
        if (label) events.push({ onset: list!.onset, duration: list!.duration, label });
    }
    checkEventCount(events.length);
  };
  for (const { block, first, count } of recordBlocks(file, records)) {
    for (let record = 0; record < count; record++) {
      for (const { offset, count: samples, type } of holders) {
        const start = record * records.bytes + offset;
        readLists(block.subarray(start, start + samples * type.bytes), first + record);
      }
    }
  }
  if (damaged > 0) context.warn(`${damaged} of its annotations are damaged, so events may be missing.`);
  return { events, starts };
}

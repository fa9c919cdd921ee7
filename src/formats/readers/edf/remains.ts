// Which records of an EDF file are whole, when a crash or a copy has cut it off, or left zeros at its end.
import { plural } from '../../../data/describe';
import { endOfContent } from '../../open/input-file';
import { cutOff } from '../../limits';
import type { InputFile, ReadContext } from '../../reader';
import type { Records, StoredSignal } from '../records';

/** Fewer zero bytes than this at the end of a signal may be samples. */
const LEAST_ZEROS = 16;

/** The records before the zeros. The one in which the zeros start counts only if they spare its samples. */
function countWritten(file: InputFile, { start, bytes, count }: Records, signals: readonly StoredSignal[]): number {
  const filled = endOfContent(file) - start;
  const last = Math.ceil(filled / bytes) - 1;
  if (filled <= 0 || last >= count) return count;
  if (last === 0) return 1;
  const before = file.bytes(start + (last - 1) * bytes, bytes);
  const endOf = ({ offset, count: samples, type }: StoredSignal): number => offset + samples * type.bytes;
  const live = signals.findLast(
    (signal) =>
      ['eeg', 'annotations'].includes(signal.kind) && before.subarray(signal.offset, endOf(signal)).some(Boolean),
  );
  if (!live) return last + 1;
  const reached = filled - last * bytes;
  // Writers also pad each signal of a last record with zeros, but then the file ends there.
  const goesOn = start + (last + 1) * bytes < file.size;
  const isCut = reached <= live.offset || (goesOn && live.kind === 'eeg' && reached <= endOf(live) - LEAST_ZEROS);
  return isCut ? last : last + 1;
}

/** `claimed` has the header's count. A recorder writes -1 (some, 0) there until it stops. */
export function countRecords(
  file: InputFile,
  claimed: Records,
  signals: readonly StoredSignal[],
  context: ReadContext,
): number {
  const { start, bytes, seconds } = claimed;
  if (file.size === start) throw new Error('It has a header, and no samples.');
  const whole = Math.floor((file.size - start) / bytes);
  if (whole === 0) throw cutOff('its first record', start + bytes, file.size);
  const stub = file.size - start - whole * bytes;
  const count = countWritten(file, { ...claimed, count: whole }, signals);
  const lost = (records: number): string => `${plural(records, 'record')} (${+(records * seconds).toFixed(3)} s)`;
  if (count < whole) context.warn(`It ends in zeros. Left out the last ${lost(whole - count)}.`);
  if (claimed.count > whole) {
    context.warn(
      `The file is cut off. Read ${plural(count, 'whole record')}, and ${lost(claimed.count - whole)} are missing.`,
    );
  } else if (claimed.count <= 0) context.warn(`The recording was not closed. Read its ${count} whole records.`);
  else if (count > claimed.count) context.warn(`The header counts ${claimed.count} records. Read all ${count}.`);
  else if (count === whole && stub > 0) context.warn(`Left out its last ${stub} bytes, which are no whole record.`);
  return count;
}

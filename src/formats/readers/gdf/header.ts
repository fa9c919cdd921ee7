// The header of GDF 1 and 2 (Schlögl, "GDF - A general data format for biosignals", arXiv cs/0608052).
import { kindOf } from '../../../data/channel-kinds';
import { decodeText, fieldText } from '../../open/decode-text';
import { checkShape, cutOff } from '../../limits';
import type { InputFile, ReadContext } from '../../reader';
import type { Records, StoredSignal } from '../records';
import { SAMPLE_TYPES, type SampleType } from '../sample-types';

export interface GdfHeader {
  readonly version: number;
  readonly records: Records;
  readonly signals: readonly StoredSignal[];
  /** Where the event table starts. The file's size, where it has none. */
  readonly eventsAt: number;
  /** What the user calls event codes 1, 2, … */
  readonly descriptions: readonly string[];
}

const BLOCK = 256;
const TYPES = new Map<number, SampleType>([
  [1, SAMPLE_TYPES.int8],
  [2, SAMPLE_TYPES.uint8],
  [3, SAMPLE_TYPES.int16],
  [4, SAMPLE_TYPES.uint16],
  [5, SAMPLE_TYPES.int32],
  [6, SAMPLE_TYPES.uint32],
  [7, SAMPLE_TYPES.int64],
  [8, SAMPLE_TYPES.uint64],
  [16, SAMPLE_TYPES.float32],
  [17, SAMPLE_TYPES.float64],
  [279, SAMPLE_TYPES.int24],
  [535, SAMPLE_TYPES.uint24],
]);
/** Codes of ISO/IEEE 11073. 512 is "no dimension", which writers also use for "not known". */
const UNITS = new Map([
  [4256, 'V'],
  [4274, 'mV'],
  [4275, 'uV'],
  [4276, 'nV'],
]);
const UNSTATED_UNITS = [0, 512];
const DESCRIPTIONS_TAG = 1;

function readSignals(header: Buffer, count: number, isVersion1: boolean): StoredSignal[] {
  let end = 0;
  return Array.from({ length: count }, (_, index) => {
    // Each field is stored for all signals before the next field starts.
    const at = (field: number, width: number): number => BLOCK + field * count + width * index;
    const name = fieldText(header, at(0, 16), 16);
    const unitWidth = isVersion1 ? 8 : 6;
    const code = isVersion1 ? 0 : header.readUInt16LE(at(102, 2));
    const unit = UNSTATED_UNITS.includes(code)
      ? fieldText(header, at(96, unitWidth), unitWidth)
      : (UNITS.get(code) ?? `unit ${code}`);
    const digital = (field: number): number =>
      isVersion1 ? Number(header.readBigInt64LE(at(field, 8))) : header.readDoubleLE(at(field, 8));
    const typeCode = header.readUInt32LE(at(220, 4));
    const type = TYPES.get(typeCode);
    if (!type) throw new Error(`Channel ${name} is stored as GDF type ${typeCode}, which cannot be read.`);
    const [samples, offset] = [header.readUInt32LE(at(216, 4)), end];
    end += samples * type.bytes;
    return {
      name,
      kind: kindOf(name, unit),
      unit,
      type,
      offset,
      count: samples,
      physical: [header.readDoubleLE(at(104, 8)), header.readDoubleLE(at(112, 8))],
      digital: [digital(120), digital(128)],
    };
  });
}

/** The header's optional third part is a list of tag, length and value. */
function readDescriptions(part: Buffer): string[] {
  for (let at = 0; at + 4 <= part.length && part[at] !== 0;) {
    const end = at + 4 + part.readUIntLE(at + 1, 3);
    // Some writers start with an empty text for code 0.
    if (part[at] === DESCRIPTIONS_TAG)
      return decodeText(part.subarray(at + 4, end))
        .replace(/^\0/, '')
        .split('\0');
    at = end;
  }
  return [];
}

export function readHeader(file: InputFile, context: ReadContext): GdfHeader {
  if (file.size < BLOCK) throw cutOff('the header', BLOCK, file.size);
  const fixed = file.bytes(0, BLOCK);
  const version = Number(fieldText(fixed, 4, 4));
  const isVersion1 = version < 1.9;
  const count = fixed.readUInt16LE(252);
  checkShape(count, 0);
  const start = isVersion1 ? Number(fixed.readBigInt64LE(184)) : BLOCK * fixed.readUInt16LE(184);
  if (start < BLOCK * (count + 1))
    throw new Error(`The header is damaged: ${start} bytes cannot hold ${count} signals.`);
  if (start > file.size) throw cutOff('the header', start, file.size);
  const header = file.bytes(0, start);
  const signals = readSignals(header, count, isVersion1).filter((signal) => signal.count > 0);
  const bytes = signals.reduce((sum, signal) => sum + signal.count * signal.type.bytes, 0);
  if (bytes === 0) throw new Error('It has no signals. Read the recording that it belongs to.');
  const seconds = version < 2.21 ? fixed.readUInt32LE(244) / fixed.readUInt32LE(248) : fixed.readDoubleLE(244);
  if (!(seconds > 0 && seconds < Infinity))
    throw new Error(`The header is damaged: a record lasts ${seconds} seconds.`);

  const claimed = Number(fixed.readBigInt64LE(236));
  if (claimed < -1) throw new Error(`The header is damaged: it counts ${claimed} records.`);
  const whole = Math.floor((file.size - start) / bytes);
  if (claimed > whole) throw cutOff(`a header with ${claimed} records`, start + claimed * bytes, file.size);
  if (claimed === -1)
    context.warn(`The recording was not closed, so it has no events. Read its ${whole} whole records.`);
  return {
    version,
    signals,
    records: { start, bytes, seconds, count: claimed === -1 ? whole : claimed },
    eventsAt: claimed === -1 ? file.size : start + claimed * bytes,
    descriptions: isVersion1 ? [] : readDescriptions(header.subarray(BLOCK * (count + 1))),
  };
}

// The text at the start of a BCI2000 file, after "Technical Reference: BCI2000 File Format" and its file reader.
import { decodeText } from '../../open/decode-text';
import { checkShape, cutOff } from '../../limits';
import type { InputFile } from '../../reader';
import { SAMPLE_TYPES, type SampleType } from '../sample-types';

export interface State {
  readonly name: string;
  /** Counted from the lowest bit of the state vector's first byte. */
  readonly firstBit: number;
  readonly bits: number;
}

export interface Header {
  /** Where the samples start. */
  readonly start: number;
  readonly channels: number;
  readonly type: SampleType;
  readonly stateBytes: number;
  readonly states: readonly State[];
  /** A parameter's values. Empty where there is no such parameter. */
  values(name: string): string[];
}

/** Version 1.0 has neither the first field nor the last. */
export const FIRST_LINE =
  /^(?:BCI2000V= *\S+ +)?HeaderLen= *(\d+) +SourceCh= *(\d+) +Statevector(?:Len|Length)= *(\d+)(?: +DataFormat= *(\S+))?/i;
const MOST_BYTES = 2 ** 26;
const TYPES = new Map([
  ['int16', SAMPLE_TYPES.int16],
  ['int32', SAMPLE_TYPES.int32],
  ['float32', SAMPLE_TYPES.float32],
]);

const damaged = (what: string): Error => new Error(`The header is damaged: ${what}.`);

/** A lone % is an empty text, and %20 a space. */
function unescaped(word: string): string {
  const byte = (_: string, code: string): string =>
    code === '%' ? '%' : code && String.fromCharCode(parseInt(code, 16));
  return decodeText(Buffer.from(word.replace(/%(%|[0-9a-f]{0,2})/gi, byte), 'latin1')).replaceAll('\0', '');
}

/** `Section type Name= values default low high // comment`. A list starts with its length, or with labels in brackets. */
function valuesOf([, type, , ...words]: readonly string[]): string[] {
  if (!/list$/i.test(type)) return words.slice(0, 1).map(unescaped);
  const text = words.join(' ');
  const [labelled, labels] = /^[{[(<]([^}\])>]*)[}\])>]/.exec(text) ?? [];
  const count = labelled ? (labels.match(/\S+/g) ?? []).length : Number(words[0]) || 0;
  const rest = labelled ? (text.slice(labelled.length).match(/\S+/g) ?? []) : words.slice(1);
  return rest.slice(0, count).map(unescaped);
}

/** `Name length value byte bit` */
function stateOf(words: readonly string[], stateBytes: number): State {
  const [bits, , byte, bit] = words.slice(1).map(Number);
  const firstBit = 8 * byte + bit;
  if ([bits, byte, bit].every((count) => Number.isInteger(count) && count >= 0) && firstBit + bits <= 8 * stateBytes) {
    return { name: words[0], firstBit, bits };
  }
  throw damaged(`the state "${words.join(' ').slice(0, 60)}" does not lie in its ${stateBytes} bytes of states`);
}

export function readHeader(file: InputFile): Header {
  const fields = FIRST_LINE.exec(file.bytes(0, Math.min(file.size, 256)).toString('latin1'));
  if (!fields) throw damaged('its first line needs HeaderLen, SourceCh and StatevectorLen');
  const [start, channels, stateBytes] = fields.slice(1, 4).map(Number);
  const type = TYPES.get(fields[4]?.toLowerCase() ?? 'int16');
  if (!type) throw damaged(`its DataFormat is "${fields[4]}", not one of ${[...TYPES.keys()].join(', ')}`);
  checkShape(channels, 0);
  if (start > file.size) throw cutOff('the header', start, file.size);
  if (channels === 0 || start > MOST_BYTES) throw damaged(`it claims ${channels} channels and ${start} bytes`);
  const text = file.bytes(0, start).toString('latin1');
  const [, stateLines, parameterLines] = text.split(/^\[ *(?:State Vector|Parameter) Definition *\]/m);
  // A header whose line ends were changed no longer has its stated length, and every sample would be misread.
  if (parameterLines === undefined || !/\n[\0 ]*$/.test(text.slice(-1024))) {
    throw damaged(`it does not end after ${start} bytes, as it says`);
  }
  const wordsOf = (lines: string): string[][] =>
    lines.split('\n').flatMap((line) => {
      const words = line.split(' //')[0].match(/[^ \t\r]+/g);
      return words ? [[...words]] : [];
    });
  const parameters = new Map(wordsOf(parameterLines).map((words) => [words[2]?.toLowerCase(), words]));
  return {
    start,
    channels,
    type,
    stateBytes,
    states: wordsOf(stateLines).map((words) => stateOf(words, stateBytes)),
    values: (name) => valuesOf(parameters.get(`${name.toLowerCase()}=`) ?? ['', '']),
  };
}

// The data file that a .vhdr describes. The rows come back as stored, not yet scaled.
import { constants } from 'node:buffer';
import { decodeText } from '../../open/decode-text';
import { allocateRows, sizeText } from '../../limits';
import type { InputFile } from '../../reader';
import { recordBlocks } from '../records';
import { SAMPLE_TYPES, type SampleType } from '../sample-types';
import type { VisionHeader } from './header';

const TYPES = new Map<string, SampleType>([
  ['INT_16', SAMPLE_TYPES.int16],
  ['UINT_16', SAMPLE_TYPES.uint16],
  ['INT_32', SAMPLE_TYPES.int32],
  ['IEEE_FLOAT_32', SAMPLE_TYPES.float32],
]);

function checkPoints(data: InputFile, { points }: VisionHeader, found: number): void {
  if (points === undefined || points === found) return;
  const fault = found < points ? 'is cut off' : 'does not belong to this header';
  throw new Error(`${data.name} ${fault}: it has ${found} samples, and the header counts ${points}.`);
}

function readBinary(data: InputFile, header: VisionHeader): Float64Array[] {
  const format = header.setting('BinaryFormat').toUpperCase();
  const type = TYPES.get(format);
  if (!type) throw new Error(`The header's BinaryFormat is "${format}", not one of ${[...TYPES.keys()].join(', ')}.`);
  if (header.count('SegmentHeaderSize') > 0) throw new Error('Its segments have headers. Export it without them.');
  const start = header.count('DataOffset');
  const channels = header.channels.length + header.unlisted;
  const frame = channels * type.bytes;
  const samples = (data.size - start - header.count('TrailerSize')) / frame;
  if (!Number.isInteger(samples) || samples < 0) {
    throw new Error(
      `${data.name} is cut off, or does not belong to this header: ${data.size} bytes are not whole samples of ${channels} channels.`,
    );
  }
  checkPoints(data, header, samples);
  const rows = allocateRows(channels, samples);
  const isSwapped = /^yes$/i.test(header.setting('UseBigEndianOrder')) && format !== 'IEEE_FLOAT_32';
  const fill = (some: readonly Float64Array[], from: number): void => {
    const bytes = some.length * type.bytes;
    for (const { block, first, count } of recordBlocks(data, { start: from, count: samples, bytes })) {
      if (isSwapped) block[type.bytes === 2 ? 'swap16' : 'swap32']();
      const view = new DataView(block.buffer);
      some.forEach((row, index) => type.decode(view, index * type.bytes, bytes, row, first, count));
    }
  };
  if (header.isVectorized) rows.forEach((row, index) => fill([row], start + index * samples * type.bytes));
  else fill(rows, start);
  return rows.slice(0, header.channels.length);
}

function readAscii(data: InputFile, header: VisionHeader): Float64Array[] {
  if (data.size > constants.MAX_STRING_LENGTH) {
    throw new Error(`${sizeText(data.size)} is past the limit for BrainVision's ASCII data. Export it as binary.`);
  }
  const hasDecimalComma = header.setting('DecimalSymbol') === ',';
  const [skippedLines, skippedColumns] = [header.count('SkipLines'), header.count('SkipColumns')];
  const lines = decodeText(data.bytes())
    .split(/\r\n?|\n/)
    .map((text, index) => ({ text: text.trim(), number: index + 1 }))
    .filter(({ text, number }) => text && number > skippedLines);
  const cellsOf = (text = ''): string[] =>
    (hasDecimalComma ? text.replaceAll(',', '.') : text).split(/[\s,;]+/).slice(skippedColumns);
  const { isVectorized, channels } = header;
  if (isVectorized && lines.length !== channels.length) {
    throw new Error(`${data.name} has ${lines.length} lines of data for ${channels.length} channels.`);
  }
  const samples = isVectorized ? cellsOf(lines[0].text).length : lines.length;
  const width = isVectorized ? samples : channels.length;
  checkPoints(data, header, samples);
  if (channels.length * samples > data.size)
    throw new Error(`${data.name} is too short for ${channels.length} channels.`);
  const rows = allocateRows(channels.length, samples);
  lines.forEach(({ text, number }, line) => {
    const cells = cellsOf(text);
    const where = `Line ${number} of ${data.name}`;
    if (cells.length !== width) throw new Error(`${where} has ${cells.length} values, where it needs ${width}.`);
    cells.forEach((cell, column) => {
      const value = cell === '' ? NaN : Number(cell);
      if (Number.isNaN(value) && !/^nan$/i.test(cell))
        throw new Error(`${where} has "${cell}", which is not a number.`);
      if (isVectorized) rows[line][column] = value;
      else rows[column][line] = value;
    });
  });
  return rows;
}

export function readSamples(data: InputFile, header: VisionHeader): Float64Array[] {
  return header.isAscii ? readAscii(data, header) : readBinary(data, header);
}

import { endOfContent } from '../../open/input-file';
import type { InputFile, RawSignal, ReadContext, Reader } from '../../reader';
import { widened } from './meaning/long';
import { signalOfTable } from './meaning/signal';
import { linesOf } from '../../open/lines';
import { parseTable } from './cells/parse';
import { isSdCard, parseSdCard } from './sd-card';
import { findSeparator } from './cells/separator';

const HEAD_BYTES = 2 ** 16;

function firstLines(head: Buffer): string[] {
  const bytes = (start = 0, length = head.length): Buffer => head.subarray(start, start + length);
  return [...linesOf({ size: head.length, bytes })];
}

function isTable(head: Buffer, file: InputFile): boolean {
  const lines = firstLines(head);
  if ([...lines[0].slice(0, 1000)].some((letter) => letter < '\t')) return false;
  // What is wrong with a file that is named as a table is better said by the reader.
  return /\.[ct]sv$/i.test(file.name) || isSdCard(lines) || findSeparator(lines).share > 0.6;
}

/** Without the space that was set aside and never written: zeros, or on an erased SD card, ones. */
function written(file: InputFile): InputFile {
  const end = Math.min(endOfContent(file), endOfContent(file, 0xff));
  // In UTF-16, the last letter ends in a zero of its own.
  return file.size - end < 4 ? file : { ...file, size: end + Number(end % 2 === 1 && file.bytes(end, 1)[0] === 0) };
}

function read(whole: InputFile, context: ReadContext): RawSignal {
  const file = written(whole);
  const isCard = isSdCard(firstLines(file.bytes(0, Math.min(file.size, HEAD_BYTES))));
  return signalOfTable(
    isCard ? parseSdCard(file, context) : widened(parseTable(file, context), context),
    file.name,
    context,
  );
}

/** It has no signature, so it is tried last. */
export const text: Reader = {
  name: 'CSV',
  extensions: ['.csv', '.tsv', '.txt'],
  recognises: isTable,
  read,
};

import type { InputFile, Reader } from '../reader';
import { signalOfTable } from '../table/signal';
import { linesOf } from './lines';
import { parseTable } from './parse';
import { findSeparator } from './separator';

function isTable(head: Buffer, file: InputFile): boolean {
  const bytes = (start = 0, length = head.length): Buffer => head.subarray(start, start + length);
  const lines = [...linesOf({ size: head.length, bytes })];
  if ([...lines[0].slice(0, 1000)].some((letter) => letter < '\t')) return false;
  // What is wrong with a file that is named as a table is better said by the reader.
  return /\.[ct]sv$/i.test(file.name) || findSeparator(lines).share > 0.6;
}

/** It has no signature, so it is tried last. */
export const text: Reader = {
  name: 'CSV',
  extensions: ['.csv', '.tsv', '.txt'],
  recognises: isTable,
  read: (file, context) => signalOfTable(parseTable(file, context), file.name, context),
};

// Says what a file is, when it is not one that can be read.
import { extname } from 'node:path';
import { decodeText } from '../../open/decode-text';
import { stem } from '../../open/input-file';
import type { InputFile } from '../../reader';
import { isElectrode, isNumberedChannel, roleOfName } from '../text/meaning/names';
import { ONLY_HEADER } from '../text/cells/layout';
import { FOREIGN, type Foreign } from './known';

/** The file is no recording that can be read, and its name does not claim one. In a folder, it is skipped. */
export class Stranger extends Error {
  constructor(
    message: string,
    /** Follows the names of the files that were skipped. */
    readonly reason = message,
  ) {
    super(message);
  }
}

/** The extensions that many makers give to bare samples. */
const SAMPLES = /^\.(dat|data|eeg)$/i;

function refuse(format: Foreign | undefined): void {
  if (format) throw new Stranger(`It is ${format.what}. That is not read. ${format.advice}`);
}

/** For the paths in a zip file or a folder, which together may be one document. */
export function checkNotPackage(paths: readonly string[]): void {
  refuse(FOREIGN.find(({ holds }) => paths.some((path) => holds?.test(path))));
}

export function checkNotForeign(head: Buffer, file: InputFile): void {
  const text = head.toString('latin1', 0, 512);
  const hasHeader = ({ beside = [] }: Foreign): boolean =>
    SAMPLES.test(extname(file.name)) && beside.some((extension) => file.sibling(stem(file.name) + extension));
  refuse(FOREIGN.find((format) => format.start?.test(text) || format.name?.test(file.name) || hasHeader(format)));
}

/** A recorder that is stopped at once leaves its title lines or its column names, and nothing else. */
export function checkNotBareHeader(head: Buffer, file: InputFile): void {
  if (head.length < file.size) return;
  const text = decodeText(head).trim();
  const cells = (text.split(/[\r\n]+/).at(-1) ?? '').split(/[,;\t]/).map((cell) => cell.replaceAll('"', '').trim());
  const channels = cells.filter((cell) => isElectrode(cell) || isNumberedChannel(cell.replace(/^RAW_/, '')));
  const isHeading =
    cells.length > 2 && cells.every((cell) => cell.length < 32) && cells.some((cell) => roleOfName(cell) === 'time');
  if (/^\W*(%(OpenBCI|OBCI|ST(OP|ART) AT)|title:.*sampling)/.test(text) || channels.length > 1 || isHeading) {
    throw new Stranger(ONLY_HEADER);
  }
}

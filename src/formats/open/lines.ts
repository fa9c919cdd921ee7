// The lines of a text file of any size, in the encodings that editors and spreadsheets save.
import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import type { InputFile } from '../reader';

const BLOCK_BYTES = 2 ** 20;
const LONGEST_LINE = 2 ** 22;
const [LF, CR] = [10, 13];

type Source = Pick<InputFile, 'size' | 'bytes'>;

/** Without a byte-order mark, UTF-16 shows in the zero that every digit has. */
function wideEncoding(head: Buffer): string | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  const zeros = [0, 1].map((side) => head.filter((byte, at) => at % 2 === side && byte === 0).length);
  if (Math.min(...zeros) > 0 || Math.max(...zeros) < 0.4 * head.length) return undefined;
  return zeros[1] > 0 ? 'utf-16le' : 'utf-16be';
}

/** A file that was edited on two systems may be UTF-8 but for a few bytes. */
function decodeRun(run: string): string {
  const bytes = Buffer.from(run, 'latin1');
  // Without `stream`, some versions of Node.js decode it as Latin-1.
  return isUtf8(bytes) ? bytes.toString('utf8') : new TextDecoder('windows-1252').decode(bytes, { stream: true });
}

function* blocksOf(file: Source, onCodePage?: () => void): Generator<string> {
  const wide = wideEncoding(file.bytes(0, Math.min(file.size, 256)));
  const decoder = wide && new TextDecoder(wide);
  for (let at = 0; at < file.size;) {
    let block = file.bytes(at, Math.min(BLOCK_BYTES, file.size - at));
    // A block that ends with a line ends with a whole character.
    const end = Math.max(block.lastIndexOf(LF), block.lastIndexOf(CR)) + 1;
    if (!decoder && end > 0 && at + block.length < file.size) block = block.subarray(0, end);
    at += block.length;
    if (decoder) yield decoder.decode(block, { stream: true });
    else if (isUtf8(block)) yield block.toString('utf8');
    else {
      onCodePage?.();
      yield block.toString('latin1').replace(/[\x80-\xff]+/g, decodeRun);
    }
  }
}

/** The last line is empty unless the file ends in the middle of one. `onCodePage` hears that it is not Unicode. */
export function* linesOf(file: Source, onCodePage?: () => void): Generator<string> {
  let [rest, count, afterReturn] = ['', 0, false];
  for (const block of blocksOf(file, onCodePage)) {
    const text: string = rest + (afterReturn && block[0] === '\n' ? block.slice(1) : block);
    afterReturn = text.endsWith('\r');
    const lines = text.includes('\r') ? text.split(/\r\n?|\n/) : text.split('\n');
    rest = lines.pop()!;
    // Files that were joined have a byte-order mark at the start of each.
    for (const line of lines) yield line.charCodeAt(0) === 0xfeff ? line.slice(1) : line;
    count += lines.length;
    if (rest.length > LONGEST_LINE) {
      throw new Error(
        `Line ${count + 1} is over ${LONGEST_LINE} characters long. A table needs a line for each sample.`,
      );
    }
  }
  // A crash leaves zeros after the last line, and DOS a Ctrl-Z.
  let end = rest.length;
  while (end > 0 && '\0\x1a'.includes(rest[end - 1])) end--;
  yield rest.slice(rest.charCodeAt(0) === 0xfeff ? 1 : 0, end);
}

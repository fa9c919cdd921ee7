// Encodes a payload and stores it, a piece at a time. This is the part that runs on a worker.
import type { RecordingData } from '../../data/types';
import { writeAtomically } from './atomic';
import { writeBinary } from '../own/binary/write';
import type { Content, DataContent } from '../own/content';
import { checkMemory, sizeText } from '../limits';
import { writeCsv } from './csv';
import { writeEdf } from './edf';
import { beginWriting, isStopped, type Gate } from './gate';
import { writeNumpy } from './numpy';
import type { Format } from './options';
import type { Piece, Warn } from './types';
import { writeLatex, writeMarkdown } from './paper';

export interface Request {
  readonly content: Content;
  readonly format: Format;
  /** Empty for bytes in memory. */
  readonly path: string;
  readonly gate: Gate;
}

export interface Written {
  readonly size: number;
  /** Shared, so that they reach the main thread without stalling it. */
  readonly bytes?: Uint8Array;
  readonly warnings: string[];
}

const BATCH_BYTES = 2 ** 20;
const MOST_IN_MEMORY = 1e9;

/** `checkHolds` has already matched the content to the format. */
function encode(content: Content, format: Format, warn: Warn): Iterable<Piece> {
  if (format === 'binary' || content.kind === 'model') return writeBinary(content);
  if (format === 'edf') return writeEdf((content as DataContent).data as RecordingData, warn);
  if (format === 'csv') return writeCsv(content, warn);
  if (content.kind !== 'study') return writeNumpy(content);
  return format === 'latex' ? writeLatex(content.study) : writeMarkdown(content.study);
}

/** Joins small pieces, since each write to a file is a round trip. */
function* batches(pieces: Iterable<Piece>): Generator<Buffer> {
  let [batch, size]: [Uint8Array[], number] = [[], 0];
  for (const piece of pieces) {
    const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
    batch.push(bytes);
    size += bytes.length;
    if (size < BATCH_BYTES) continue;
    yield Buffer.concat(batch);
    [batch, size] = [[], 0];
  }
  yield Buffer.concat(batch);
}

function* resumed(first: Buffer, rest: Iterable<Buffer>): Generator<Buffer> {
  yield first;
  yield* rest;
}

export async function write({ content, format, path, gate }: Request): Promise<Written> {
  const warnings: string[] = [];
  let size = 0;
  function* counted(): Generator<Buffer> {
    for (const batch of batches(encode(content, format, (text) => warnings.push(text)))) {
      if (isStopped(gate)) throw new Error('it was stopped');
      size += batch.length;
      if (!path && size > MOST_IN_MEMORY) {
        throw new Error(`It takes more than ${sizeText(MOST_IN_MEMORY)}, the limit for a Buffer. Set a path.`);
      }
      yield batch;
    }
  }
  if (path) {
    // Filtering, and most refusals, come before the first bytes, and so before there is a file to clear away.
    const rest = counted();
    const first: Buffer = rest.next().value;
    if (beginWriting(gate)) await writeAtomically(path, resumed(first, rest));
    return { size, warnings };
  }
  const all = [...counted()];
  checkMemory(2 * size);
  const bytes = new Uint8Array(new SharedArrayBuffer(size));
  all.reduce((at, batch) => at + batch.copy(bytes, at), 0);
  return { size, bytes, warnings };
}

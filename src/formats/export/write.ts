// Encodes a payload and stores it, a piece at a time. This is the part that runs on a worker.
import { writeAtomically } from '../atomic';
import { writeBinary } from '../binary/write';
import type { Content } from '../content';
import { checkMemory, sizeText } from '../limits';
import { beginWriting, isStopped, type Gate } from './gate';
import type { Format } from './options';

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

export type Piece = string | Uint8Array;
export type Warn = (text: string) => void;

const BATCH_BYTES = 2 ** 20;
const MOST_IN_MEMORY = 1e9;

const WRITERS: Record<Format, (content: Content, warn: Warn) => Iterable<Piece>> = { binary: writeBinary };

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

export async function write({ content, format, path, gate }: Request): Promise<Written> {
  const warnings: string[] = [];
  let size = 0;
  function* counted(): Generator<Buffer> {
    for (const batch of batches(WRITERS[format](content, (text) => warnings.push(text)))) {
      if (isStopped(gate)) throw new Error('it was stopped');
      size += batch.length;
      if (!path && size > MOST_IN_MEMORY) {
        throw new Error(`It takes more than ${sizeText(MOST_IN_MEMORY)}, the limit for a Buffer. Set a path.`);
      }
      yield batch;
    }
  }
  if (path) {
    if (beginWriting(gate)) await writeAtomically(path, counted());
    return { size, warnings };
  }
  const all = [...counted()];
  checkMemory(2 * size);
  const bytes = new Uint8Array(new SharedArrayBuffer(size));
  all.reduce((at, batch) => at + batch.copy(bytes, at), 0);
  return { size, bytes, warnings };
}

import { createHash } from 'node:crypto';
import { deflateRawSync } from 'node:zlib';
import { recordingSamples, trialSamples } from '../../../data/samples';
import type { Data } from '../../../data/types';
import type { Content } from '../content';
import { sizeText } from '../../limits';
import { blocksOf, CHECKSUM, END, MAGIC, MOST_HEADER_BYTES, PREFIX_BYTES, VERSION } from './layout';
import { outlineOf } from './outline';

function headerOf(content: Content): string {
  if (content.kind === 'model') return `{"kind":"model","model":${content.json}}`;
  if (content.kind !== 'data') return JSON.stringify(content);
  return JSON.stringify({ ...outlineOf(content.data), origin: content.origin, trail: content.trail });
}

/** Band by band, so that only one band's samples are in memory at a time. */
function* rowsOf(data: Data): Generator<Float64Array> {
  if (data.kind === 'features') return yield data.values.data;
  for (const band of data.bands) {
    if (data.kind === 'recording') yield* recordingSamples(data, band);
    else for (const rows of trialSamples(data, [band])) yield* rows;
  }
}

/** Most amplifiers' samples fit four bytes exactly. Any others take eight, so nothing is ever rounded. */
function* encode(block: Float64Array): Generator<Uint8Array> {
  let exact = 0;
  while (exact < block.length && Math.fround(block[exact]) === block[exact]) exact++;
  const values = exact === block.length ? new Float32Array(block) : block.slice();
  yield Uint8Array.of(values.BYTES_PER_ELEMENT);
  yield new Uint8Array(values.buffer);
}

function* body(content: Content): Generator<Uint8Array> {
  const header = Buffer.from(headerOf(content));
  if (header.length > MOST_HEADER_BYTES) {
    throw new Error(
      `Its description takes ${sizeText(header.length)}, and the limit is ${sizeText(MOST_HEADER_BYTES)}.`,
    );
  }
  const stored = deflateRawSync(header);
  const prefix = Buffer.concat([MAGIC], PREFIX_BYTES);
  [VERSION, stored.length, header.length].forEach((value, at) => prefix.writeUInt32LE(value, MAGIC.length + 4 * at));
  yield* [prefix, stored];
  if (content.kind !== 'data') return;
  for (const row of rowsOf(content.data)) for (const block of blocksOf(row)) yield* encode(block);
}

export function* writeBinary(content: Content): Generator<Uint8Array> {
  const hash = createHash(CHECKSUM);
  for (const piece of body(content)) {
    hash.update(piece);
    yield piece;
  }
  yield* [hash.digest(), END];
}

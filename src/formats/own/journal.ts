// The file that bci-record appends to. EDF and XDF would round the samples or blur short gaps; this keeps both.
// A signature is followed by blocks, each whole in itself, so a file that a crash cut off reads up to the cut.
// A block: u32 bytes of JSON, u32 bytes of samples, 4 bytes of SHA-256, the JSON, float64 [channel][sample].
// Numbers are little-endian. The first block's JSON is the header.
import { createHash } from 'node:crypto';
import * as v from 'valibot';
import { plural } from '../../data/describe';
import type { Pausable } from '../../data/from-plain';
import type { Marker } from '../../data/types';
import { finish } from '../../tasks/pause';
import { lastAtMost } from '../clean/gaps';
import { allocateRows, checkMemory } from '../limits';
import type { InputFile, Reader } from '../reader';

export const JOURNAL_EXTENSION = '.bcirec';
const SIGNATURE = Buffer.from('BCI recording 1\n\0');
const PREFIX_BYTES = 12;

const finite = v.pipe(v.number(), v.finite());
const HEADER = v.object({
  rate: finite,
  channels: v.pipe(v.array(v.string()), v.minLength(1)),
  kinds: v.array(v.string()),
  started: v.string(),
});
/** Places count samples, the lost ones too. `cut` marks a gap of unknown length before the block. */
const PLACE = v.object({
  at: finite,
  cut: v.boolean(),
  events: v.array(v.object({ at: finite, duration: finite, label: v.string() })),
});

export type Header = v.InferOutput<typeof HEADER>;
export type Block = v.InferOutput<typeof PLACE> & { readonly samples: Float64Array };

export interface Joined {
  readonly rows: Float64Array[];
  /** The index of each sample that does not follow on from the one before. */
  readonly breaks: number[];
  readonly events: Marker[];
  /** How many markers fell where there are no samples. */
  readonly strays: number;
}

const checksum = (json: Uint8Array, samples: Uint8Array): Buffer =>
  createHash('sha256').update(json).update(samples).digest().subarray(0, 4);

function encode(fields: object, samples: Float64Array = new Float64Array()): Buffer {
  const json = Buffer.from(JSON.stringify(fields));
  const bytes = new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
  const sizes = Buffer.alloc(8);
  sizes.writeUInt32LE(json.length, 0);
  sizes.writeUInt32LE(bytes.length, 4);
  return Buffer.concat([sizes, checksum(json, bytes), json, bytes]);
}

export const encodeHeader = (header: Header): Buffer => Buffer.concat([SIGNATURE, encode(header)]);
export const encodeBlock = ({ samples, ...place }: Block): Buffer => encode(place, samples);

/** Closes the gaps between blocks, and moves the markers to match. */
export function* joinBlocks({ rate, channels }: Header, blocks: readonly Block[]): Pausable<Joined> {
  const lengthOf = (block: Block): number => block.samples.length / channels.length;
  const rows = allocateRows(
    channels.length,
    blocks.reduce((sum, block) => sum + lengthOf(block), 0),
  );
  const runs: { at: number; end: number; start: number; cut: boolean }[] = [];
  let start = 0;
  for (const block of blocks.filter(lengthOf)) {
    const [{ at, cut, samples }, length] = [block, lengthOf(block)];
    if (cut || runs.at(-1)?.end !== at) runs.push({ at, end: at, start, cut });
    runs.at(-1)!.end += length;
    yield rows.forEach((row, index) => row.set(samples.subarray(index * length, (index + 1) * length), start));
    start += length;
  }
  const marks = blocks.flatMap((block) => block.events);
  const events = marks.flatMap(({ at, duration, label }) => {
    let index = lastAtMost(runs.length, (run) => runs[run].at, Math.round(at));
    if (index < 0 || Math.round(at) >= runs[index].end + Number(index === runs.length - 1)) return [];
    const onset = Math.max(0, runs[index].start + at - runs[index].at);
    const end = at + duration * rate;
    const isWithin = end <= runs[index].end;
    // Nobody knows what the subject did after a gap of unknown length.
    while (runs[index + 1]?.at < end && !runs[index + 1].cut) index++;
    const clipped = runs[index].start + Math.min(end, runs[index].end) - runs[index].at - onset;
    return [{ onset: onset / rate, duration: isWithin ? duration : clipped / rate, label }];
  });
  return { rows, breaks: runs.slice(1).map((run) => run.start), events, strays: marks.length - events.length };
}

/** Gives undefined for a block that is damaged or cut off. */
function* readBlocks(file: InputFile): Generator<{ fields: unknown; samples: Float64Array } | undefined> {
  for (let at = SIGNATURE.length; at < file.size;) {
    if (at + PREFIX_BYTES > file.size) return yield undefined;
    const prefix = file.bytes(at, PREFIX_BYTES);
    const [jsonSize, size] = [prefix.readUInt32LE(0), prefix.readUInt32LE(4)];
    const start = at + PREFIX_BYTES;
    at = start + jsonSize + size;
    if (jsonSize === 0 || size % 8 !== 0 || at > file.size) return yield undefined;
    const [json, bytes] = [file.bytes(start, jsonSize), file.bytes(start + jsonSize, size)];
    if (!checksum(json, bytes).equals(prefix.subarray(8))) yield undefined;
    else yield { fields: JSON.parse(json.toString()), samples: new Float64Array(bytes.buffer, 0, size / 8) };
  }
}

export const journal: Reader = {
  name: 'a bci-record file',
  extensions: [JOURNAL_EXTENSION],
  recognises: (head) => head.subarray(0, SIGNATURE.length).equals(SIGNATURE),
  read(file, context) {
    checkMemory(2 * file.size);
    const [first, ...rest] = readBlocks(file);
    const header = first?.fields;
    if (!v.is(HEADER, header)) throw new Error('Its header is damaged or cut off.');
    const blocks = rest.flatMap((block) =>
      block && v.is(PLACE, block.fields) && block.samples.length % header.channels.length === 0
        ? [{ ...block.fields, samples: block.samples }]
        : [],
    );
    const { rows, breaks, events, strays } = finish(joinBlocks(header, blocks));
    if (blocks.length < rest.length) {
      const read = `${(rows[0].length / header.rate).toFixed(1)} s`;
      context.warn(`Part of it is damaged or cut off, as after a crash. Read the ${read} that are whole.`);
    }
    if (strays > 0) context.warn(`Left out ${plural(strays, 'marker')} where there are no samples.`);
    const channels = header.channels.map((name, at) => ({
      name,
      samples: rows[at],
      kind: header.kinds[at],
      unit: 'uV',
    }));
    return { kind: 'recording', rate: header.rate, channels, events, breaks };
  },
};

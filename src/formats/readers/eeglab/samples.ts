// EEGLAB keeps its samples in the set, or as 32-bit floats in a file beside it.
import { rowsOf } from '../arrays/axes';
import { stem } from '../../open/input-file';
import { allocateRows } from '../../limits';
import { textOf, type Value } from '../arrays/mat/value';
import type { InputFile } from '../../reader';
import { recordBlocks } from '../records';
import { SAMPLE_TYPES } from '../sample-types';

const { float32 } = SAMPLE_TYPES;

/** A set that was renamed still has the old name of its data in it. */
function findData(stated: string, set: InputFile): InputFile {
  const name = stated.split(/[\\/]/).at(-1)!;
  const file = (name ? set.sibling(name) : undefined) ?? set.sibling(`${stem(set.name)}.fdt`);
  if (file) return file;
  const advice = set.path ? 'Put it in the same folder.' : 'Read the set by its path, not from a Buffer.';
  throw new Error(`Its samples are in ${name}, which was not found. ${advice}`);
}

function readData(file: InputFile, channels: number, samples: number): Float64Array[] {
  if (file.size !== 4 * channels * samples) {
    throw new Error(
      `${file.name} has ${file.size} bytes, and ${channels} channels of ${samples} samples need ${4 * channels * samples}. ` +
        'It is cut off, or belongs to another set.',
    );
  }
  const rows = allocateRows(channels, samples);
  if (/\.dat$/i.test(file.name)) {
    // The older file has one channel after another.
    rows.forEach((row, at) =>
      float32.decode(new DataView(file.bytes(4 * at * samples, 4 * samples).buffer), 0, 4, row, 0, samples),
    );
    return rows;
  }
  for (const { block, first, count } of recordBlocks(file, { start: 0, count: samples, bytes: 4 * channels })) {
    const view = new DataView(block.buffer);
    rows.forEach((row, at) => float32.decode(view, 4 * at, 4 * channels, row, first, count));
  }
  return rows;
}

/** `samples` counts those of all epochs. */
export function readSamples(
  data: Value | undefined,
  set: InputFile,
  channels: number,
  samples: number,
): Float64Array[] {
  if (data?.type === 'text') return readData(findData(textOf(data) ?? '', set), channels, samples);
  if (data?.type === 'numbers' && data.shape[0] === channels && data.values.length === channels * samples) {
    return rowsOf({ ...data, shape: [channels, samples] }, { channels: 0, samples: 1 });
  }
  const found = data?.type === 'numbers' ? data.shape.join(' × ') : 'not numbers';
  throw new Error(
    `Its data is ${found}, and should be ${channels} channels of ${samples} samples. Save it again in EEGLAB.`,
  );
}

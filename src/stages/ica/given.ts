// What the user brings to ICA: an unmixing matrix made elsewhere, and components picked by eye.
import * as v from 'valibot';
import { listed } from '../../data/describe';
import { argmax, dot, fromRows, pickColumns, range, type Matrix } from '../../linalg/matrix';
import { parseNumbers } from '../../options/syntax';
import { numbers, table, texts, type Context } from '../stage';

/** Patterns at a smaller angle than this cosine are the same component. */
const SAME = 0.95;

const unmixingSchema = v.union([
  v.object({ channels: v.optional(texts), unmixing: table }),
  v.pipe(
    table,
    v.transform((unmixing) => ({ unmixing, channels: undefined })),
  ),
]);
/** What the editor keeps beside `exclude`: each pick's pattern, by its number. */
const picksSchema = v.object({ channels: texts, patterns: v.record(v.string(), numbers) });

const placesOf = (names: readonly string[], among: readonly string[]): number[] =>
  names.map((name) => among.findIndex((other) => other.toLowerCase() === name.toLowerCase()));

/** components × `channels` */
export function readUnmixing(text: string, channels: readonly string[]): Matrix {
  const parsed = v.safeParse(unmixingSchema, JSON.parse(text));
  if (!parsed.success || parsed.output.unmixing.length === 0) {
    throw new Error('The unmixing matrix must be [component][channel], or { "channels": […], "unmixing": [[…]] }.');
  }
  const matrix = fromRows(parsed.output.unmixing);
  const named = parsed.output.channels ?? channels;
  if (matrix.cols !== channels.length || named.length !== channels.length) {
    throw new Error(
      `The unmixing matrix has ${matrix.cols} columns, and the data has ${channels.length} EEG channels. Pick its channels with bci-channels.`,
    );
  }
  const places = placesOf(channels, named);
  if (places.includes(-1))
    throw new Error(`The unmixing matrix lacks channel ${listed(channels.filter((_, at) => places[at] < 0))}.`);
  return pickColumns(matrix, places);
}

const cosine = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
  Math.abs(dot(a, b)) / Math.sqrt(dot(a, a) * dot(b, b)) || 0;

/** The indices of the picked components. A pick with a kept pattern means that pattern, whatever its number is now. */
export function findPicks(
  exclude: string,
  kept: string,
  patterns: readonly (readonly number[])[],
  electrodes: readonly string[],
  context: Context,
): number[] {
  const parsed = v.safeParse(v.optional(picksSchema), kept ? JSON.parse(kept) : undefined);
  if (!parsed.success) throw new Error('The patterns kept with the picks are damaged. Pick the components again.');
  const places = placesOf(parsed.output?.channels ?? [], electrodes);
  const shared = range(places.length).filter((at) => places[at] >= 0);
  return parseNumbers(exclude).map((number) => {
    const picked = parsed.output?.patterns[number];
    if (!picked) {
      if (number > patterns.length) throw new Error(`There is no component ${number}: there are ${patterns.length}.`);
      return number - 1;
    }
    const likeness = patterns.map((pattern) =>
      cosine(
        shared.map((at) => picked[at]),
        shared.map((at) => pattern[places[at]]),
      ),
    );
    const best = argmax(likeness);
    if (shared.length < places.length / 2 || likeness[best] < SAME) {
      throw new Error(
        `Component ${number} was picked on other data, and no component here has its pattern. Pick again, or use a rule.`,
      );
    }
    if (best !== number - 1)
      context.warn(
        `The pattern that was picked as component ${number} is component ${best + 1} here, so that one is removed.`,
      );
    return best;
  });
}

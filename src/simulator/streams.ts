import { createHash } from 'node:crypto';
import { Random } from '../stats/random';

/** Random numbers for one named purpose, so that what one part draws never moves another's. */
export type Streams = (name: string) => Random;

export function streams(...seeds: readonly (number | string)[]): Streams {
  return (name) =>
    new Random(
      createHash('sha256')
        .update([...seeds, name].join('/'))
        .digest()
        .readInt32LE(),
    );
}

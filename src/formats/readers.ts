import { binary } from './binary/read';
import { edf } from './edf/read';
import type { Reader } from './reader';

/** The first that recognises a file reads it, so formats with a signature come before plain text. */
export const READERS: readonly Reader[] = [
  // One to a line.
  binary,
  edf,
];

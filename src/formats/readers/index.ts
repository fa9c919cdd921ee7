import { eeglab, matlab, numpy } from './arrays/read';
import { bci2000 } from './bci2000/read';
import { binary } from '../own/binary/read';
import { brainVision } from './brainvision/read';
import { edf } from './edf/read';
import { fif } from './fif/read';
import { gdf } from './gdf/read';
import { journal } from '../own/journal';
import type { Reader } from '../reader';
import { text } from './text/read';
import { xdf } from './xdf/read';

/** The first that recognises a file reads it, so formats with a signature come before plain text. */
export const READERS: readonly Reader[] = [
  // One to a line.
  binary,
  journal,
  edf,
  gdf,
  brainVision,
  xdf,
  fif,
  bci2000,
  eeglab,
  matlab,
  numpy,
  text,
];

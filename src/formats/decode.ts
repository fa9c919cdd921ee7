// From one file to a tidy signal.
import { extname } from 'node:path';
import { gunzipped } from './open/gzip';
import { withSidecars } from './clean/bids/sidecars';
import { changeRate } from './clean/change-rate';
import type { Folders } from './find/folders';
import { checkNotBareHeader, checkNotForeign, Stranger } from './readers/foreign/refuse';
import { inspect } from './clean/inspect';
import { findLabelsFile } from './join/labels';
import type { SourceOptions } from './options';
import type { InputFile, Packed, RawSignal, ReadContext, Reader } from './reader';
import { READERS } from './readers';
import { text } from './readers/text/read';
import { tidy } from './clean/tidy';

export interface Decoded {
  readonly path?: string;
  readonly name: string;
  readonly format: string;
  readonly content: RawSignal | Packed;
  /** The path of the file that the option `labels` gave it. */
  readonly labelsFrom?: string;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

const HEAD_BYTES = 2 ** 16;
/** Under other names, lines with numbers in them may be another program's header. Some call plain text .xls. */
const TABLE_NAME = /^(|\.([ct]sv|txt|asc|dat|data|cdt|xls))$/;

function chooseReader(file: InputFile): Reader {
  if (file.size === 0) throw new Error('The file is empty.');
  const head = file.bytes(0, Math.min(file.size, HEAD_BYTES));
  const reader = READERS.find((candidate) => candidate.recognises(head, file));
  const extension = extname(file.name).toLowerCase();
  if (reader && (reader !== text || TABLE_NAME.test(extension))) return reader;
  const claimed = extension !== '.txt' && READERS.find(({ extensions }) => extensions.includes(extension));
  try {
    checkNotForeign(head, file);
  } catch (error) {
    // A file that is named as a recording is never skipped.
    throw claimed ? new Error((error as Error).message) : error;
  }
  if (reader) return reader;
  if (claimed)
    throw new Error(`It is named like ${claimed.name}, but does not start like it. It is damaged, or something else.`);
  checkNotBareHeader(head, file);
  const known = READERS.map(({ name }) => name).join(', ');
  throw new Stranger(`Its format is not known. These can be read: ${known}.`, 'not of a known format.');
}

async function refine(raw: RawSignal, file: InputFile, context: ReadContext): Promise<RawSignal> {
  const { rate, resample } = context.options;
  if (rate !== undefined && rate !== raw.rate) {
    context.warn(`It states its own rate, ${raw.rate} Hz, so "rate" is not used. To change the rate, set "resample".`);
  }
  const signal = tidy(await withSidecars(raw, file, context), context);
  return changeRate(inspect(signal, context), resample);
}

/** `warnings` are those that the file has so far, and it gains more. */
export async function decode(
  file: InputFile,
  options: SourceOptions,
  folders: Folders,
  warnings: string[],
): Promise<Decoded> {
  const notes: string[] = [];
  let labels: InputFile | undefined;
  const context: ReadContext = {
    options,
    labelsFile() {
      labels = findLabelsFile(options.labels, file, folders);
      return labels && gunzipped(labels, context.warn);
    },
    note: (words) => void notes.push(words),
    warn: (sentence) => void warnings.push(sentence),
  };
  const reader = chooseReader(file);
  const raw = await reader.read(file, context);
  const content = raw.kind === 'packed' ? raw : await refine(raw, file, context);
  return { path: file.path, name: file.name, format: reader.name, content, labelsFrom: labels?.path, notes, warnings };
}

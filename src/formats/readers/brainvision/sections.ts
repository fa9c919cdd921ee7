// BrainVision's header and marker files look like INI files, but a value may hold any sign, ";" and "=" included.
import { decodeText } from '../../open/decode-text';
import { sizeText } from '../../limits';
import type { InputFile } from '../../reader';

export interface Entry {
  readonly value: string;
  /** From 1. */
  readonly line: number;
}

/** Section → key → entry, with the names in lower case. */
export type Sections = ReadonlyMap<string, ReadonlyMap<string, Entry>>;

const MOST_BYTES = 2 ** 26;
/** Those that hold what is read. Others, such as [Comment], are free text. */
const STRICT = /^(common|binary|ascii|channel|marker) infos$/;

export function readSections(file: InputFile): Sections {
  if (file.size > MOST_BYTES) throw new Error(`${sizeText(file.size)} is too large for a header or marker file.`);
  const sections = new Map<string, Map<string, Entry>>();
  let section: Map<string, Entry> | undefined;
  const lines = decodeText(file.bytes()).split(/\r\n?|\n/);
  for (const [index, text] of lines.map((line) => line.trim()).entries()) {
    const title = /^\[(.*)\]$/.exec(text)?.[1].trim().toLowerCase();
    if (title === 'comment' && sections.has('channel infos')) break;
    if (title !== undefined) {
      section = STRICT.test(title) ? (sections.get(title) ?? new Map()) : undefined;
      if (section) sections.set(title, section);
    } else if (section && /^[^;#]/.test(text)) {
      const split = text.indexOf('=');
      const key = text.slice(0, split).trim().toLowerCase();
      const where = `Line ${index + 1}${file.name && ` of ${file.name}`}`;
      if (split < 1) throw new Error(`${where} should be a name, "=" and a value, but is "${text.slice(0, 60)}".`);
      // Markers that were merged or edited may share a number.
      const isRepeat = section.has(key);
      if (isRepeat && !/^mk\d+$/.test(key)) throw new Error(`${where} sets ${text.slice(0, split)} a second time.`);
      section.set(isRepeat ? `${key} ${index}` : key, { value: text.slice(split + 1).trim(), line: index + 1 });
    }
  }
  return sections;
}

/** The comma-separated fields of a channel or marker. A comma within one is written `\1`. */
export function fieldsOf({ value }: Entry): string[] {
  return value.split(',').map((field) => field.trim().replaceAll('\\1', ','));
}

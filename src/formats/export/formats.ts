// Which format holds what.
import { extname } from 'node:path';
import type { Kind } from '../../data/types';
import type { Content } from '../content';
import type { ExportOptions, Format } from './options';

type Held = Kind | Exclude<Content['kind'], 'data'>;

export const FORMATS: Record<Format, { name: string; extension: string; holds: readonly Held[] }> = {
  binary: {
    name: 'the binary form',
    extension: '.bci',
    holds: ['recording', 'trials', 'features', 'predictions', 'score', 'model'],
  },
};

const NOUNS: Record<Held, string> = {
  recording: 'a Recording',
  trials: 'Trials',
  features: 'Features',
  predictions: 'predictions',
  score: 'a score',
  model: 'a Model',
};

export function formatOf({ format, path }: ExportOptions): Format {
  if (format !== 'auto') return format;
  if (!path) return 'binary';
  const known = Object.entries(FORMATS);
  const found = known.find(([, { extension }]) => extension === extname(path).toLowerCase());
  if (found) return found[0] as Format;
  const extensions = known.map(([, { extension }]) => extension).join(', ');
  throw new Error(`The path's extension names no format. End it with one of ${extensions}, or pick a format.`);
}

export function checkHolds(format: Format, content: Content): void {
  const kind = content.kind === 'data' ? content.data.kind : content.kind;
  if (FORMATS[format].holds.includes(kind)) return;
  const others = Object.values(FORMATS).flatMap(({ name, holds }) => (holds.includes(kind) ? name : []));
  throw new Error(`${FORMATS[format].name} cannot hold ${NOUNS[kind]}. Use ${others.join(' or ')}.`);
}

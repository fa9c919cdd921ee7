// Which format holds what, and what it cannot keep.
import { extname } from 'node:path';
import type { Kind } from '../../data/types';
import { areRelated } from '../../data/windows';
import type { Content } from '../own/content';
import type { ExportOptions, Format } from './options';

type Held = Kind | Exclude<Content['kind'], 'data'>;

export const FORMATS: Record<Format, { name: string; extension: string; holds: readonly Held[] }> = {
  edf: { name: 'EDF+', extension: '.edf', holds: ['recording'] },
  csv: { name: 'CSV', extension: '.csv', holds: ['recording', 'trials', 'features', 'predictions', 'score', 'study'] },
  numpy: { name: 'NumPy', extension: '.npz', holds: ['trials', 'features', 'predictions', 'score'] },
  binary: {
    name: 'the binary form',
    extension: '.bci',
    holds: ['recording', 'trials', 'features', 'predictions', 'score', 'study', 'model'],
  },
  markdown: { name: 'Markdown', extension: '.md', holds: ['study'] },
  latex: { name: 'LaTeX', extension: '.tex', holds: ['study'] },
};

const NOUNS: Record<Held, string> = {
  recording: 'a Recording',
  trials: 'Trials',
  features: 'Features',
  predictions: 'predictions',
  score: 'a score',
  study: 'a study',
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

/** What only the binary form keeps, where a score made from the file would be too good without it. */
export function warningsOf(format: Format, content: Content): string[] {
  if (format === 'binary' || content.kind !== 'data') return [];
  const { data, trail } = content;
  const { name } = FORMATS[format];
  const fitted = [...new Set(trail.filter(({ learned }) => learned === 'labels').map(({ node }) => node))];
  const warnings: string[] = [];
  if (fitted.length > 0) {
    warnings.push(
      `${fitted.join(' and ')} used the labels of these trials, which ${name} does not record. ` +
        'Cross-validating the file would give too high a score.',
    );
  }
  if (data.kind !== 'recording' && areRelated(data.trials)) {
    warnings.push(
      `Some trials overlap or share a cue, which ${name} does not record. ` +
        'A split that parts them would give too high a score.',
    );
  }
  return warnings;
}

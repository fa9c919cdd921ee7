import * as v from 'valibot';
import { indicesOfKind, listed } from '../data/describe';
import { mixesOf } from '../data/mixing';
import type { Band } from '../data/types';
import { addScaled, columnMeans, fromRows, pickColumns, pickRows, range, rowsOf } from '../linalg/matrix';
import type { Options, OptionSpecs } from '../options/spec';
import { parseList } from '../options/syntax';
import { defineTransform } from './stage';

const options = {
  pick: {
    kind: 'text',
    default: '',
    label: 'Pick',
    placeholder: 'all',
    help: 'The channels to keep, with commas between, in any letter case.',
  },
  drop: { kind: 'text', default: '', label: 'Drop', placeholder: 'none', help: 'The channels to leave out.' },
  reference: {
    kind: 'text',
    default: 'none',
    suggestions: ['none', 'average'],
    label: 'Reference',
    help: 'none; average, of the EEG channels that are kept; or the channels whose mean is subtracted, kept or not.',
  },
  eog: {
    kind: 'text',
    default: '',
    label: 'Mark as EOG',
    placeholder: 'none',
    help: 'Channels that bci-ica may compare with, and that nothing is learned from.',
  },
} as const satisfies OptionSpecs;

function find({ channels }: Band, list: string): number[] {
  const lower = channels.map((name) => name.toLowerCase());
  const names = parseList(list);
  const missing = names.filter((name) => !lower.includes(name.toLowerCase()));
  if (missing.length > 0)
    throw new Error(`There is no channel ${listed(missing)}. The channels are: ${listed(channels, 80)}.`);
  return [...new Set(names.map((name) => lower.indexOf(name.toLowerCase())))];
}

/** Leaves out the rows that no channel draws on, so that nothing filters them. */
function withoutUnusedRows(band: Band): Band {
  const [mix] = band.mix!;
  const weights = rowsOf(mix);
  const isPick = weights.every((row) => row.includes(1) && row.filter(Boolean).length === 1);
  const used = isPick
    ? weights.map((row) => row.indexOf(1))
    : range(mix.cols).filter((col) => weights.some((row) => row[col]));
  if (used.length === 0) throw new Error('Nothing is left: the one channel that is kept is its own reference.');
  return {
    ...band,
    rows: used.map((index) => band.rows[index]),
    rowsKey: `${band.rowsKey}/${used}`,
    mix: isPick ? undefined : [pickColumns(mix, used)],
  };
}

function arrange(band: Band, { pick, drop, reference, eog }: Options<typeof options>): Band {
  const [dropped, marked] = [find(band, drop), find(band, eog)];
  const kept = (pick ? find(band, pick) : range(band.channels.length)).filter((index) => !dropped.includes(index));
  if (kept.length === 0) throw new Error('No channel is left. Pick more, or drop fewer.');
  const kinds = band.kinds.map((kind, index) => (marked.includes(index) ? 'eog' : kind));
  const eeg = kept.filter((index) => kinds[index] === 'eeg');
  const word = reference.toLowerCase();
  const references = word === 'none' ? [] : word === 'average' ? eeg : find(band, reference);
  const mix = mixesOf(band).map((old) => {
    const mean = references.length > 0 && columnMeans(pickRows(old, references));
    const rows = rowsOf(old);
    return fromRows(
      kept.map((index) => (mean && kinds[index] === 'eeg' ? addScaled(rows[index].slice(), mean, -1) : rows[index])),
    );
  });
  const earlier = indicesOfKind(band, 'eeg');
  const arranged: Band = {
    ...band,
    mix,
    channels: kept.map((index) => band.channels[index]),
    kinds: kept.map((index) => kinds[index]),
    scalp: band.scalp && {
      ...band.scalp,
      patterns: pickRows(
        band.scalp.patterns,
        eeg.map((index) => earlier.indexOf(index)),
      ),
    },
    blocks: undefined,
  };
  return band.mix ? arranged : withoutUnusedRows(arranged);
}

export const channels = defineTransform({
  name: 'channels',
  accepts: ['recording', 'trials'],
  options,
  params: v.object({}),
  learns: () => 'nothing',
  isRecipe: () => true,
  fit: () => ({}),
  apply: (data, _, chosen) => ({ ...data, bands: data.bands.map((band) => arrange(band, chosen)) }),
});

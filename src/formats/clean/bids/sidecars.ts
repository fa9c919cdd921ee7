// BIDS keeps a recording's events and channel types in tables beside it, and they outrank the recording's own.
import { join } from 'node:path';
import { listed, plural } from '../../../data/describe';
import { kindOf, kindOfType, tidyNames } from '../../../data/channel-kinds';
import { stem } from '../../open/input-file';
import { checkEventCount } from '../../limits';
import type { InputFile, RawChannel, RawEvent, RawSignal, ReadContext } from '../../reader';
import { isUnstated } from '../../../data/units';
import type { Row } from './table';

/** From `sub-01/ses-1/eeg` up to the data set's root. */
const PARENTS = ['.', '..', '../..', '../../..'];
const BIDS_TYPE =
  /^(|s?eeg|ecog|dbs|[hv]?eog|ecg|emg|audio|eyegaze|gsr|misc|other|ppg|pupil|ref|resp|sysclock|temp|trig|pd|adc|dac)$/i;

/** By BIDS's inheritance principle, the nearest table whose name has only parts of the recording's name. */
function findSidecar(file: InputFile, suffix: string): InputFile | undefined {
  const base = stem(file.name).replace(/_i?eeg$/i, '');
  const own = file.sibling(`${base}_${suffix}`);
  if (own || !file.path || !base.startsWith('sub-')) return own;
  const entities = new Set([...base.split('_'), suffix]);
  for (const parent of PARENTS) {
    const names = file.namesIn(parent);
    const [best] = names
      .filter((name) => name.endsWith(suffix) && name.split('_').every((part) => entities.has(part)))
      .sort((a, b) => b.length - a.length);
    if (best) return file.sibling(join(parent, best));
    if (names.includes('dataset_description.json')) break;
  }
  return undefined;
}

function seconds(row: Row, column: string): number | undefined {
  const text = row.cell(column);
  if (text === '') return undefined;
  const value = Number(text.replace(',', '.').replace('−', '-'));
  if (Number.isFinite(value)) return value;
  if (/^nan$/i.test(text)) return undefined;
  throw new Error(`${row.where}: the ${column} is "${text}", where it needs a number of seconds.`);
}

/** As in MNE-BIDS, the label is `trial_type`, or else `value`; or `trial_type/value` where a type has several. */
function readEvents(rows: readonly Row[], context: ReadContext): RawEvent[] {
  checkEventCount(rows.length);
  const values = new Map<string, Set<string>>();
  for (const { cell } of rows)
    values.set(cell('trial_type'), (values.get(cell('trial_type')) ?? new Set()).add(cell('value')));
  const events = rows.flatMap((row) => {
    const [type, value, onset] = [row.cell('trial_type'), row.cell('value'), seconds(row, 'onset')];
    const label = type && value && values.get(type)!.size > 1 ? `${type}/${value}` : type || value;
    return onset === undefined || !label ? [] : { onset, duration: seconds(row, 'duration'), label };
  });
  const skipped = rows.length - events.length;
  if (skipped > 0)
    context.warn(`Left out ${plural(skipped, 'row')} of events.tsv with no onset, or no trial_type or value.`);
  return events;
}

function typeChannels(channels: readonly RawChannel[], rows: readonly Row[], context: ReadContext): RawChannel[] {
  const keysOf = (names: string[]): string[] => tidyNames(names).map((name) => name.toLowerCase());
  const byName = new Map(keysOf(rows.map((row) => row.cell('name'))).map((key, index) => [key, rows[index]]));
  const own = keysOf(channels.map(({ name }) => name)).map((key) => byName.get(key));
  const namesWhere = (test: (row: Row | undefined) => boolean): string =>
    listed(tidyNames(channels.map(({ name }) => name)).filter((_, index) => test(own[index])));
  const isBad = (row: Row | undefined): boolean => row?.cell('status').toLowerCase() === 'bad';
  if (own.includes(undefined)) context.warn(`channels.tsv does not list ${namesWhere((row) => !row)}.`);
  const isOdd = (row: Row | undefined): boolean => !BIDS_TYPE.test(row?.cell('type') ?? '');
  if (own.some(isOdd))
    context.warn(`channels.tsv gives ${namesWhere(isOdd)} a type that BIDS does not have. Write EEG for EEG.`);
  if (own.some(isBad)) context.warn(`channels.tsv marks ${namesWhere(isBad)} as bad, so nothing is learned from them.`);
  return channels.map((channel, index) => {
    const row = own[index];
    if (!row) return channel;
    const unit = isUnstated(channel.unit) ? row.cell('units') : channel.unit;
    const guessed = channel.kind ?? kindOf(channel.name, unit);
    // Converters write EEG for every channel that they know nothing about.
    const stated = kindOfType(row.cell('type')) ?? 'eeg';
    const kind = stated === 'eeg' ? guessed : stated;
    return { ...channel, unit, kind: kind === 'eeg' && isBad(row) ? 'bad' : kind };
  });
}

export async function withSidecars(raw: RawSignal, file: InputFile, context: ReadContext): Promise<RawSignal> {
  const channelsFile = findSidecar(file, 'channels.tsv');
  const eventsFile = raw.kind === 'recording' ? findSidecar(file, 'events.tsv') : undefined;
  if (!channelsFile && !eventsFile) return raw;
  const { readTable } = await import('./table.js');
  const channels = channelsFile
    ? typeChannels(raw.channels, readTable(channelsFile, 'name', context), context)
    : raw.channels;
  const events = eventsFile ? readEvents(readTable(eventsFile, 'onset', context), context) : [];
  if (eventsFile && events.length === 0)
    context.warn(`${eventsFile.name} has no events, so the recording keeps its own.`);
  if (raw.kind === 'trials' || events.length === 0) return { ...raw, channels };
  context.note('events.tsv');
  // The table already has the triggers' events.
  const signals = channels.filter(({ name, unit, kind = kindOf(name, unit) }) => kind !== 'trigger');
  return { ...raw, channels: signals, events };
}

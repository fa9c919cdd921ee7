// Facts about data, and the words for them.
import type { Band, Data, Group, RecordingData, Signal, Trial } from './types';

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : noun.endsWith('s') ? 'es' : 's'}`;
}

/** A list for a message, cut short where it is long. */
export function listed(items: readonly unknown[], most = 12): string {
  const rest = items.length > most ? `, and ${items.length - most} more` : '';
  return items.slice(0, most).join(', ') + rest;
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

export function tally<T>(items: Iterable<T>): Map<T, number> {
  const counts = new Map<T, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

export function sampleCount(recording: RecordingData): number {
  return recording.bands[0].rows[0].length;
}

/** Every band's channels in turn. With several bands, each name also tells its band. */
export function channelNames({ bands }: Signal): string[] {
  return bands.flatMap((band) => band.channels.map((name) => (bands.length > 1 ? `${name} (${band.name})` : name)));
}

export function channelKinds({ bands }: Signal): string[] {
  return bands.flatMap((band) => band.kinds);
}

export function indicesOfKind({ kinds }: Pick<Band, 'kinds'>, kind: string): number[] {
  const indices: number[] = [];
  for (let index = 0; index < kinds.length; index++) if (kinds[index] === kind) indices.push(index);
  return indices;
}

export function labelsOf(trials: readonly Trial[]): string[] | undefined {
  return trials[0]?.label === undefined ? undefined : trials.map((trial) => trial.label!);
}

export function groupsOf(trials: readonly Trial[]): Group[] | undefined {
  return trials[0]?.group === undefined ? undefined : trials.map((trial) => trial.group!);
}

export function classesOf(labels: readonly string[] = []): string[] {
  return [...new Set(labels)].sort();
}

/** For a status: "45 trials, 64 ch". */
export function summary(data: Data): string {
  if (data.kind === 'features')
    return `${plural(data.trials.length, 'trial')}, ${plural(data.names.length, 'feature')}`;
  const channels = `${data.bands[0].channels.length} ch${data.bands.length > 1 ? ` × ${data.bands.length} bands` : ''}`;
  if (data.kind === 'trials') return `${plural(data.trials.length, 'trial')}, ${channels}`;
  const seconds = Number((sampleCount(data) / data.rate).toFixed(1));
  return `${seconds} s, ${channels}, ${Number(data.rate.toFixed(3))} Hz, ${plural(data.events.length, 'event')}`;
}

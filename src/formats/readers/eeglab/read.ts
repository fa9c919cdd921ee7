// EEGLAB's data sets, continuous and epoched.
import { listed } from '../../../data/describe';
import { kindOf, kindOfType } from '../../../data/channel-kinds';
import { checkEventCount } from '../../limits';
import { fieldOf, fieldsOf, numberOf, textOf, type Struct, type Variables } from '../arrays/mat/value';
import type { InputFile, RawChannel, RawSignal, ReadContext } from '../../reader';
import { readSamples } from './samples';

interface SetEvent {
  /** In samples from 0, counted through all epochs, and not always whole. */
  readonly at: number;
  readonly samples: number;
  readonly label: string;
  /** Counted from 0. */
  readonly epoch?: number;
  readonly isBoundary: boolean;
}

/** Since 2021 the fields of `EEG` are saved as variables of their own. */
export function eeglabIn(variables: Variables): Struct | undefined {
  const top: Struct = { type: 'struct', fields: new Map([...variables].map(([name, value]) => [name, [value]])) };
  return [variables.get('EEG'), variables.get('ALLEEG'), top].find((set): set is Struct =>
    ['data', 'srate', 'nbchan', 'pnts'].every((name) => fieldOf(set, name)),
  );
}

function countOf(set: Struct, name: string): number {
  const count = numberOf(fieldOf(set, name)) ?? (name === 'trials' ? 1 : NaN);
  if (Number.isInteger(count) && count > 0) return count;
  throw new Error(`Its "${name}" is ${count}, so it is empty or damaged. Save it again in EEGLAB.`);
}

function channelsOf(set: Struct, rows: readonly Float64Array[]): RawChannel[] {
  const [labels, types] = ['labels', 'type'].map((name) => fieldsOf(fieldOf(set, 'chanlocs'), name));
  if (labels.length > 0 && labels.length !== rows.length) {
    throw new Error(
      `It names ${labels.length} channels and has ${rows.length}. Correct its channel locations in EEGLAB.`,
    );
  }
  // People also use the type for notes of their own, and then no channel has a known one.
  const stated = types.map((type) => kindOfType(textOf(type)));
  const kinds = stated.every((kind) => kind === 'other') ? [] : stated;
  return rows.map((samples, at) => {
    const name = textOf(labels[at]) || `EEG ${String(at).padStart(3, '0')}`;
    return { name, samples, unit: 'uV', kind: (kinds[at] ?? 'eeg') === 'eeg' ? kindOf(name) : kinds[at] };
  });
}

function eventsOf(set: Struct, field: string): SetEvent[] {
  const list = fieldOf(set, 'event');
  const latencies = fieldsOf(list, 'latency');
  checkEventCount(latencies.length);
  if (field && !fieldOf(list, field)) {
    const names = list?.type === 'struct' ? [...list.fields.keys()] : [];
    throw new Error(`"markers" asks for the event field "${field}", and there are: ${listed(names) || 'none'}.`);
  }
  return latencies.flatMap((latency, index) => {
    const type = textOf(fieldOf(list, 'type', index)) ?? '';
    const event = {
      at: numberOf(latency)! - 1,
      samples: numberOf(fieldOf(list, 'duration', index)) || 0,
      label: (field && textOf(fieldOf(list, field, index))) || type,
      epoch: numberOf(fieldOf(list, 'epoch', index))! - 1,
      isBoundary: type === 'boundary' || type === '-99',
    };
    return Number.isFinite(event.at) ? [event] : [];
  });
}

/** As in MNE, the labels of all of an epoch's events, joined by "/". With the option, that of the one at time 0. */
function epochLabels(
  events: readonly SetEvent[],
  trials: number,
  length: number,
  zero: number,
  context: ReadContext,
): string[] | undefined {
  const byEpoch = Array.from({ length: trials }, (): SetEvent[] => []);
  for (const event of events) byEpoch[event.epoch! >= 0 ? event.epoch! : Math.floor(event.at / length)]?.push(event);
  const bare = byEpoch.findIndex((own) => own.length === 0);
  if (bare >= 0) {
    if (events.length > 0) context.warn(`Epoch ${bare + 1} has no event, so the trials are not labelled.`);
    return undefined;
  }
  if (context.options.markers) {
    return byEpoch.map((own, epoch) => {
      const distance = ({ at }: SetEvent): number => Math.abs(at - epoch * length - zero);
      return own.reduce((best, event) => (distance(event) < distance(best) ? event : best)).label;
    });
  }
  if (byEpoch.some((own) => own.length > 1)) {
    context.warn(
      'Some epochs have several events, and all are in the label. For only the one at time 0, set "markers" to "type".',
    );
  }
  return byEpoch.map((own) => own.map(({ label }) => label).join('/'));
}

export function readEeglab(set: Struct, file: InputFile, context: ReadContext): RawSignal {
  const sets = fieldsOf(set, 'data').length;
  if (sets > 1) throw new Error(`It holds ${sets} data sets. Save each on its own in EEGLAB.`);
  const [count, length, trials] = ['nbchan', 'pnts', 'trials'].map((name) => countOf(set, name));
  const rate = numberOf(fieldOf(set, 'srate')) ?? NaN;
  const channels = channelsOf(set, readSamples(fieldOf(set, 'data'), file, count, length * trials));
  const events = eventsOf(set, context.options.markers.trim());
  if (trials > 1) {
    checkEventCount(trials);
    const zero = -(numberOf(fieldOf(set, 'xmin')) ?? 0) * rate;
    return { kind: 'trials', rate, channels, length, labels: epochLabels(events, trials, length, zero, context) };
  }
  return {
    kind: 'recording',
    rate,
    channels,
    // A boundary before the first sample has a latency of 0.5.
    events: events.map(({ at, samples, label }) => ({
      onset: (at > -1 ? Math.max(at, 0) : at) / rate,
      duration: samples / rate,
      label,
    })),
    breaks: events.filter(({ isBoundary }) => isBoundary).map(({ at }) => Math.ceil(at)),
  };
}

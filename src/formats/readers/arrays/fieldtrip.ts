// FieldTrip's raw and timelock structures (ft_datatype_raw, ft_datatype_timelock). A trial is always channels × samples.
import { listed } from '../../../data/describe';
import { kindOf, kindOfType } from '../../../data/channel-kinds';
import { allocateRows, checkEventCount } from '../../limits';
import { fieldOf, numberOf, textsOf, type Numbers, type Struct, type Value, type Variables } from './mat/value';
import type { InputFile, RawChannel, RawSignal, ReadContext } from '../../reader';
import { isUnstated } from '../../../data/units';
import { rowsOf } from './axes';
import { findLabels, labelsIn } from './labels';
import { requireRate, withoutHiddenMarkers } from './signal';
import { verifiedTiming } from './timing';
import { flatten, type Variable } from './variables';

export interface FieldTrip {
  readonly path: string;
  readonly set: Struct;
}

/** The structure that the option `signals` names, or the only one. */
export function fieldTripIn(variables: Variables, option: string): FieldTrip | undefined {
  // `save -struct` makes a variable of each field.
  const top: Struct = { type: 'struct', fields: new Map([...variables].map(([name, value]) => [name, [value]])) };
  const within = (path: string, value: Value, depth: number): FieldTrip[] => {
    if (textsOf(fieldOf(value, 'label')) && fieldOf(value, 'trial')) {
      const isLaidOut = fieldOf(value, 'trial')!.type === 'cells' || fieldOf(value, 'dimord');
      const fields = [...(value as Struct).fields];
      const count = (value as Struct).fields.get('trial')!.length;
      return Array.from({ length: isLaidOut ? count : 0 }, (_, at) => ({
        path: count > 1 ? `${path}(${at + 1})` : path,
        set: { type: 'struct', fields: new Map(fields.map(([name, items]) => [name, [items[at]]])) },
      }));
    }
    if (depth === 0) return [];
    if (value.type === 'cells') return value.items.flatMap((item, at) => within(`${path}{${at + 1}}`, item, depth - 1));
    const fields = value.type === 'struct' ? [...value.fields].filter(([, items]) => items.length === 1) : [];
    return fields.flatMap(([name, [item]]) => within(path ? `${path}.${name}` : name, item, depth - 1));
  };
  const all = within('', top, 3);
  const wanted = option.trim().replace(/(^|\.)trial(\{1\})?$/, '');
  const found = option ? all.filter(({ path }) => path === wanted || (!wanted && all.length === 1)) : all;
  if (found.length < 2) return found[0];
  throw new Error(`It holds the FieldTrip data ${listed(found.map(({ path }) => path))}. Name one in "signals".`);
}

/** A row for each channel with its trials end to end, and the length of each trial. */
function samplesOf(set: Struct, channels: number): { rows: Float64Array[]; lengths: number[] } {
  const trial = fieldOf(set, 'trial')!;
  const misfit = (what: string, value: Value): Error =>
    new Error(
      `${what} is ${value.type === 'numbers' ? value.shape.join(' × ') : 'not numbers'}, and there are ${channels} labels. ` +
        'FieldTrip keeps a trial as channels × samples.',
    );
  if (trial.type !== 'cells') {
    if (trial.type !== 'numbers' || trial.shape.length !== 3 || trial.shape[1] !== channels)
      throw misfit('trial', trial);
    checkEventCount(trial.shape[0]);
    const lengths = new Array<number>(trial.shape[0]).fill(trial.shape[2]);
    return { rows: rowsOf(trial, { trials: 0, channels: 1, samples: 2 }), lengths };
  }
  checkEventCount(trial.items.length);
  const lengths = trial.items.map((item, at) => {
    if (item.type === 'numbers' && item.shape.length === 2 && item.shape[0] === channels) return item.shape[1];
    throw misfit(`Trial ${at + 1}`, item);
  });
  const rows = allocateRows(
    channels,
    lengths.reduce((sum, length) => sum + length, 0),
  );
  let filled = 0;
  trial.items.forEach((item, index) => {
    const { values } = item as Numbers;
    for (let at = 0, end = filled + lengths[index]; filled < end; filled++)
      for (const row of rows) row[filled] = values[at++];
  });
  return { rows, lengths };
}

/** `fsample` is optional, and `time` is not. */
function rateOf(set: Struct): number | undefined {
  const time = fieldOf(set, 'time');
  const axis = time?.type === 'cells' ? time.items[0] : time;
  const times = axis?.type === 'numbers' ? axis.values : [];
  const measured = Number(((times.length - 1) / (times[times.length - 1] - times[0])).toPrecision(7));
  const stated = numberOf(fieldOf(set, 'fsample'));
  if (stated && Math.abs(measured / stated - 1) > 0.01) {
    throw new Error(`Its fsample is ${stated} Hz, and its time shows ${measured} Hz. Correct one of them.`);
  }
  return stated ?? (measured > 0 ? measured : undefined);
}

/** The header describes the file that the data came from, so its channels are matched by name. */
function channelsOf(set: Struct, names: readonly string[], rows: readonly Float64Array[]): RawChannel[] {
  const [known = [], types, units] = ['label', 'chantype', 'chanunit'].map((name) =>
    textsOf(fieldOf(fieldOf(set, 'hdr'), name)),
  );
  return names.map((name, at) => {
    const index = known.indexOf(name);
    const unit = isUnstated(units?.[index]) ? undefined : units![index];
    const [named, stated = named] = [kindOf(name, unit), kindOfType(types?.[index])];
    return {
      name,
      unit,
      kind: named === 'eeg' || (named === 'other' && stated !== 'eeg') ? stated : named,
      samples: rows[at],
    };
  });
}

/** A column of `trialinfo`: the one that the option `markers` numbers, or else the first. */
function trialInfo({ shape, values }: Numbers, count: number, context: ReadContext): string[] {
  const columns = values.length / count;
  if (shape[0] !== count && columns !== 1)
    throw new Error(`It has ${count} trials, and trialinfo has ${shape[0]} rows.`);
  const chosen = Number(/(?:^|,) *(\d+)\)? *$/.exec(context.options.markers)?.[1] ?? NaN);
  if (chosen < 1 || chosen > columns)
    throw new Error(`"markers" asks for column ${chosen}, and trialinfo has ${columns}.`);
  if (columns > 1 && !chosen) {
    context.warn(
      `The labels are the first of trialinfo's ${columns} columns. For another, set "markers" to its number.`,
    );
  }
  const start = ((chosen || 1) - 1) * count;
  return Array.from(values.subarray(start, start + count), String);
}

async function labelsOf(
  { path, set }: FieldTrip,
  variables: Variables,
  count: number,
  file: InputFile,
  context: ReadContext,
): Promise<string[] | undefined> {
  const { markers } = context.options;
  const data: Variable = { path: `${path}.trial`, name: 'trial', value: fieldOf(set, 'trial')! };
  const [given, info] = [context.labelsFile(), fieldOf(set, 'trialinfo')];
  const isOwn = !given && /^(\d*|.*trialinfo.*)$/.test(markers.trim());
  if (isOwn && info?.type === 'numbers' && info.values.length > 0) return trialInfo(info, count, context);
  if (isOwn && info?.type === 'unread')
    context.warn(`Its trialinfo is ${info.what}. Save it as numbers, to have labels.`);
  if (!given && !markers && count === 1) return undefined;
  // What FieldTrip itself keeps beside the trials holds no classes.
  const others = flatten(variables).filter(
    (own) => markers || !/(^|\.)(label|time|sampleinfo|cfg|hdr|elec|grad|trial)\b/.test(own.path),
  );
  const found = await (given
    ? labelsIn(given, data, [count], markers)
    : findLabels(file, [data, ...others], data, [count], context));
  return found && Array.from<number | string, string>(found.list, String);
}

export async function readFieldTrip(
  found: FieldTrip,
  variables: Variables,
  file: InputFile,
  context: ReadContext,
): Promise<RawSignal> {
  const { set } = found;
  const names = textsOf(fieldOf(set, 'label'))!;
  const { rows, lengths } = samplesOf(set, names.length);
  if (lengths.length === 0) throw new Error('It has a header, and no trials.');
  const rate = requireRate(rateOf(set), context);
  const channels = withoutHiddenMarkers(channelsOf(set, names, rows), context);
  const labels = await labelsOf(found, variables, lengths.length, file, context);
  const missing = labels?.indexOf('NaN') ?? -1;
  if (missing >= 0) throw new Error(`Trial ${missing + 1} has no label (NaN). Label or remove it.`);
  context.note('FieldTrip');
  const [length] = lengths;
  if (lengths.length > 1 && lengths.every((own) => own === length)) {
    const places = fieldOf(set, 'sampleinfo');
    const starts = places?.type === 'numbers' && places.shape[0] === lengths.length ? places.values : [];
    const timing = verifiedTiming(channels, length, Array.from(starts).slice(0, lengths.length));
    return { kind: 'trials', rate, length, channels, labels, timing };
  }
  if (lengths.length > 1) {
    context.warn('Its trials differ in length, so they are stretches of one recording. Cut them with bci-epochs.');
  }
  const breaks = [0];
  for (const own of lengths) breaks.push(breaks.at(-1)! + own);
  const events = labels?.map((label, at) => ({ onset: breaks[at] / rate, duration: lengths[at] / rate, label }));
  return { kind: 'recording', rate, channels, events, breaks };
}

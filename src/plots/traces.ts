// A few seconds of a few channels, thinned to what a picture can show.
import { channelKinds, channelNames, sampleCount } from '../data/describe';
import type { Signal } from '../data/types';
import { range } from '../linalg/matrix';
import { median, quantile } from './d3';
import { spread, stretch, trial, type Rows } from './excerpt';
import { sentences, type Traces, type View } from './figure';

export const FIRST_VIEW: View = { page: 0, place: 0 };
const SECONDS = 10;
const CHANNELS = 16;
const COLUMNS = 500;
const MOST_EVENTS = 100;
const MOTOR = ['c3', 'c4', 'cz'];

/** An even spread, in which each of the motor channels takes the place of its nearest. */
function overviewOf(names: readonly string[]): number[] {
  const motor = MOTOR.map((name) => names.findIndex((own) => own.toLowerCase() === name)).filter((at) => at >= 0);
  const others = spread(range(names.length), CHANNELS);
  for (const at of motor) others.sort((a, b) => Math.abs(a - at) - Math.abs(b - at)).shift();
  return [...new Set([...motor, ...others])].sort((a, b) => a - b);
}

/** The sets of channels to choose from. The first is `overview`, unless that is empty or they all fit. */
export function pagesOf(
  names: readonly string[],
  overview = overviewOf(names),
): { name: string; channels: number[] }[] {
  const blocks = range(Math.ceil(names.length / CHANNELS)).map((page) => {
    const channels = range(names.length).slice(page * CHANNELS, (page + 1) * CHANNELS);
    return { name: `${names[channels[0]]} to ${names[channels.at(-1)!]}`, channels };
  });
  return blocks.length > 1 && overview.length > 0
    ? [{ name: `${overview.length} of ${names.length} channels`, channels: overview }, ...blocks]
    : blocks;
}

/** Each column's lowest and highest sample, in their order, so that no spike is lost. NaN is a lost sample. */
function thinned(row: Float64Array): number[] {
  if (row.length <= 2 * COLUMNS) return Array.from(row);
  return range(COLUMNS).flatMap((column) => {
    const [start, end] = [column, column + 1].map((edge) => Math.floor((edge * row.length) / COLUMNS));
    let [low, high] = [start, start];
    for (let at = start; at < end; at++) {
      if (row[at] < row[low] || Number.isNaN(row[low])) low = at;
      if (row[at] > row[high] || Number.isNaN(row[high])) high = at;
    }
    return [row[Math.min(low, high)], row[Math.max(low, high)]];
  });
}

function centred(row: readonly number[]): number[] {
  const middle = median(row) ?? 0;
  return row.map((value) => value - middle);
}

/** A round number at which most traces stay clear of their neighbours. A stream keeps its `earlier` one if it can. */
function spacingOf(rows: readonly (readonly number[])[], earlier = 0): number {
  const sizes = rows.map((row) => quantile(row.map(Math.abs), 0.95) ?? 0).filter((size) => size > 0);
  const wanted = 2 * (median(sizes) ?? 0.5);
  if (wanted > 0.4 * earlier && wanted < 1.5 * earlier) return earlier;
  const decade = 10 ** Math.floor(Math.log10(wanted));
  return Number((decade * ([1, 1.5, 2, 3, 5, 7].find((step) => step * decade >= wanted) ?? 10)).toPrecision(2));
}

export interface Excerpt extends Pick<Traces, 'title' | 'xLabel' | 'channels' | 'events' | 'pages' | 'last'> {
  readonly kinds: readonly string[];
  readonly rows: Rows;
  readonly before?: Rows;
  readonly rate: number;
  /** The time of the first sample. */
  readonly start: number;
  /** Of the frame before. */
  readonly spacing?: number;
}

export function tracesOf({ rows, before, kinds, rate, start, events, ...rest }: Excerpt): Traces {
  const [now, earlier] = [rows, before].map((own) => own?.map((row) => centred(thinned(row))));
  const isVoltage = (index: number): boolean => kinds[index] === 'eeg' || kinds[index] === 'eog';
  const spacing = spacingOf(
    now!.filter((_, index) => isVoltage(index)),
    rest.spacing,
  );
  const units = now!.map((row, index) =>
    isVoltage(index) ? spacing : 2 * Math.max(...row.map((v) => Math.abs(v) || 0)) || 1,
  );
  const scaled = (row: readonly number[], index: number): (number | null)[] =>
    row.map((value) => (Number.isNaN(value) ? null : Math.round((200 * value) / units[index]) / 200));
  const count = now![0].length;
  const step = (rows[0].length - 1) / Math.max(1, count - 1) / rate;
  const others = !kinds.every((_, index) => isVoltage(index));
  return {
    ...rest,
    kind: 'traces',
    name: 'traces',
    note: sentences(
      others && 'Channels that are neither EEG nor EOG are scaled to fit.',
      events.length > MOST_EVENTS && `${MOST_EVENTS} of ${events.length} events are marked.`,
    ),
    times: range(count).map((at) => Number((start + at * step).toFixed(5))),
    rows: now!.map(scaled),
    before: earlier?.map(scaled),
    spacing,
    events: spread(events, MOST_EVENTS),
  };
}

/** Channels are numbered through all the bands. Only the bands that are asked for are worked out. */
function channelsOf(signal: Signal, channels: readonly number[], start: number, length: number): Rows {
  let first = 0;
  return signal.bands.flatMap((band) => {
    const own = channels.map((channel) => channel - first).filter((at) => at >= 0 && at < band.channels.length);
    first += band.channels.length;
    if (own.length === 0) return [];
    const rows = signal.kind === 'trials' ? trial(signal, band, start) : stretch(signal, band, start, length);
    return own.map((at) => rows[at]);
  });
}

export interface Emphasis {
  /** The same signal, a step earlier. */
  readonly before?: Signal;
  /** The channels to show first. */
  readonly overview?: number[];
  readonly title?: string;
}

export function signalTraces(
  signal: Signal,
  view: View,
  { before, overview, title = 'Signal' }: Emphasis = {},
): Traces {
  const { rate } = signal;
  const [names, kinds] = [channelNames(signal), channelKinds(signal)];
  const pages = pagesOf(names, overview);
  const { channels } = pages[view.page] ?? pages[0];
  const excerpt = (start: number, length: number): Omit<Excerpt, 'title' | 'xLabel' | 'start' | 'events' | 'last'> => ({
    channels: channels.map((index) => names[index]),
    kinds: channels.map((index) => kinds[index]),
    rows: channelsOf(signal, channels, start, length),
    before: before && channelsOf(before, channels, start, length),
    pages: pages.map(({ name }) => name),
    rate,
  });
  if (signal.kind === 'trials') {
    const last = signal.trials.length - 1;
    const index = Math.min(last, Math.round(view.place));
    const { label } = signal.trials[index];
    return tracesOf({
      ...excerpt(index, signal.length),
      title: `${title}: trial ${index + 1} of ${last + 1}${label === undefined ? '' : ` (${label})`}`,
      xLabel: 'time in the trial (s)',
      start: 0,
      events: [],
      last,
    });
  }
  const total = sampleCount(signal);
  const length = Math.min(total, Math.ceil(SECONDS * rate));
  const first = Math.min(total - length, Math.round(view.place * rate));
  const seams = signal.segments.slice(1).map(({ start }) => ({ onset: start / rate, label: 'break' }));
  const events = [...signal.events, ...seams]
    .filter(({ onset }) => onset >= first / rate && onset < (first + length) / rate)
    .map(({ onset, label }) => ({ time: onset, label }))
    .sort((a, b) => a.time - b.time);
  const last = Math.ceil((total - length) / rate);
  return tracesOf({ ...excerpt(first, length), title, xLabel: 'time (s)', start: first / rate, events, last });
}

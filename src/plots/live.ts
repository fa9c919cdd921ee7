// The last seconds of a stream, or of its predictions, for as long as someone watches.
import type { Chunk } from '../data/chunk';
import type { Predictions } from '../data/types';
import type { Filter } from '../kernels/types';
import { lengthOf, namesOf, Timeline, type Layout } from '../live/chunks';
import type { Decision } from '../live/decide/decision';
import { RunningFilter } from '../live/decide/predictor/tape';
import { butterworth, notch } from '../signal/design';
import { spread } from './excerpt';
import { facts } from './facts';
import { rounded, type Figure } from './figure';
import { probabilityChart } from './probabilities';
import { qualityTiles } from './quality';
import { eegOrAll, meanOf, meanSpectrum, spectrumChart } from './spectra';
import { pagesOf, tracesOf } from './traces';

const SIGNAL_SECONDS = 5;
const COURSE_SECONDS = 20;
/** These figures are made on the main thread, so their work is bounded. */
const MOST_NUMBERS = 2 ** 19;
const MOST_SPECTRA = 16;
const MOST_EVENTS = 100;
const MOST_WINDOWS = 4000;
const SUMMARY_MS = 1000;
const SHOWN = { low: 1, high: 40 };
/** Wide, so that the notches settle quickly, and hold when the mains or the amplifier's clock is a little off. */
const NOTCH_Q = 5;

/** What makes raw EEG readable, wherever the mains is. A slow stream gets the filters that its rate allows. */
function viewFilters(rate: number): Filter[] {
  const fits = (frequency: number): boolean => frequency < rate / 2;
  return [
    ...(fits(SHOWN.low) ? [butterworth({ low: SHOWN.low }, 2, rate, 'causal')] : []),
    ...(fits(SHOWN.high) ? [butterworth({ high: SHOWN.high }, 4, rate, 'causal')] : []),
    ...[50, 60].filter(fits).map((mains) => notch(mains, rate, 'causal', NOTCH_Q)),
  ];
}

export class SignalWatch {
  private readonly timeline = new Timeline();
  /** Rings. NaN stands for a sample that was lost, or came before anyone watched. */
  private rows: Float64Array[] = [];
  private filtered: Float64Array[] = [];
  private running: RunningFilter[][] = [];
  private about: Layout = { channels: [], kinds: [], rate: 0 };
  private events: { time: number; label: string }[] = [];
  /** Stream indices: the first sample since the last gap, and the one after the newest. */
  private unbroken = 0;
  private end = 0;
  private spacing: number | undefined;
  private summary: { at: number; end: number; figures: Figure[] } | undefined;

  /** A stream that `isFiltered` already is shown as it is, and says nothing of its electrodes. */
  constructor(private readonly isFiltered = false) {}

  add(chunk: Chunk): void {
    const { first, joint } = this.timeline.place(chunk);
    const length = lengthOf(chunk);
    const isOther = joint === 'new' || (length > 0 && chunk.data.length !== this.rows.length);
    if (isOther) this.begin(chunk, first);
    const marks = [...(chunk.events ?? []), ...(joint === 'gap' ? [{ onset: 0, label: 'gap' }] : [])];
    for (const { onset, label } of marks) this.events.push({ time: first / chunk.rate + onset, label });
    if (this.events.length > MOST_EVENTS) this.events = this.events.slice(-MOST_EVENTS);
    if (length === 0 || first + length <= this.end) return;
    if (joint !== 'follows') this.restart(first);
    const from = Math.max(first, this.end);
    const write = (ring: Float64Array, samples: Float64Array): void => {
      for (let index = Math.max(this.end, first + length - ring.length); index < first + length; index++)
        ring[index % ring.length] = index < from ? NaN : samples[index - from];
    };
    this.rows.forEach((ring, channel) => {
      const samples = Float64Array.from(chunk.data[channel]).subarray(from - first);
      write(ring, samples);
      for (const filter of this.running[channel]) filter.run(samples);
      write(this.filtered[channel], samples);
    });
    this.end = first + length;
  }

  figures(page: number): Figure[] {
    if (this.rows.length === 0) return [];
    const { channels: names, kinds, rate } = this.about;
    const sets = pagesOf(names);
    const pages = (this.isFiltered ? [true] : [false, true]).flatMap((isRaw) =>
      sets.map(({ name, channels }) => {
        const view = this.isFiltered ? [] : [isRaw ? 'raw' : 'filtered'];
        return { name: [...view, ...(sets.length > 1 ? [name] : [])].join(': '), channels, isRaw };
      }),
    );
    const { channels, isRaw } = pages[page] ?? pages[0];
    const rings = isRaw ? this.rows : this.filtered;
    const first = Math.max(0, this.end - this.rows[0].length);
    const traces = tracesOf({
      title: isRaw ? 'Live signal' : `Live signal, ${SHOWN.low}–${SHOWN.high} Hz`,
      xLabel: 'time (s)',
      channels: channels.map((channel) => names[channel]),
      kinds: channels.map((channel) => kinds[channel]),
      rows: channels.map((channel) => this.read(rings[channel], first, this.rows[0].length)),
      rate,
      start: first / rate,
      events: this.events
        .filter(({ time }) => time >= first / rate && time <= this.end / rate)
        .sort((a, b) => a.time - b.time),
      pages: pages.map(({ name }) => name),
      last: 0,
      spacing: this.spacing,
    });
    this.spacing = traces.spacing;
    const { summary } = this;
    if (!summary?.figures.length || (summary.end !== this.end && performance.now() > summary.at + SUMMARY_MS))
      this.summary = { at: performance.now(), end: this.end, figures: this.summarise(Math.max(first, this.unbroken)) };
    return [traces, ...this.summary!.figures];
  }

  private begin(chunk: Chunk, first: number): void {
    const { data, rate } = chunk;
    const size = Math.max(2, Math.floor(Math.min(SIGNAL_SECONDS * rate, MOST_NUMBERS / data.length)));
    const rings = (): Float64Array[] => Array.from(data, () => new Float64Array(size).fill(NaN));
    [this.rows, this.filtered, this.about] = [rings(), rings(), namesOf(chunk)];
    [this.events, this.end, this.summary] = [[], first, undefined];
    this.restart(first);
  }

  private restart(first: number): void {
    const filters = this.isFiltered ? [] : viewFilters(this.about.rate);
    this.unbroken = first;
    this.running = this.about.kinds.map((kind) =>
      kind === 'eeg' || kind === 'eog' ? filters.map((filter) => new RunningFilter(filter)) : [],
    );
  }

  private read(ring: Float64Array, first: number, length: number): Float64Array {
    const row = new Float64Array(length);
    for (let at = 0; at < length; at++) row[at] = first + at < this.end ? ring[(first + at) % ring.length] : NaN;
    return row;
  }

  /** Nothing until there is a second without a gap: less would not tell a flat channel from a quiet one. */
  private summarise(first: number): Figure[] {
    const { rate } = this.about;
    const length = this.end - first;
    if (length < Math.min(rate, this.rows[0].length)) return [];
    const pieces = [this.rows.map((ring) => this.read(ring, first, length))];
    const channels = spread(eegOrAll(this.about), MOST_SPECTRA);
    const note = `Over the last ${rounded(length / rate, 2)} s.`;
    const curve = { colour: 'plain' as const, spectrum: meanSpectrum(pieces, channels, rate) };
    return [
      ...spectrumChart('Spectrum', [curve], `${meanOf(channels)} ${note}`),
      ...(this.isFiltered ? [] : [qualityTiles(this.about, pieces, note)]),
    ];
  }
}

/** Follows bci-model's probabilities, or bci-decision's smoothed ones. */
export class CourseWatch {
  private classes: string[] = [];
  private windows: { time: number; row: number[] | null }[] = [];
  private decision: Decision | undefined;

  constructor(private readonly threshold?: number) {}

  addPredictions({ classes, probabilities, times = [], quality }: Predictions): void {
    for (let at = Math.max(0, times.length - MOST_WINDOWS); at < times.length; at++)
      this.add(classes, times[at], (quality?.[at] ?? 'ok') === 'ok' ? probabilities[at] : undefined);
  }

  addDecision(decision: Decision): void {
    this.decision = decision;
    const { classes = this.classes, time = this.windows.at(-1)?.time, probabilities } = decision;
    if (time !== undefined) this.add(classes, time, probabilities);
  }

  figures(): Figure[] {
    const { classes, threshold, decision } = this;
    const since = (this.windows.at(-1)?.time ?? 0) - COURSE_SECONDS;
    const windows = this.windows.filter(({ time }) => time >= since);
    const course = {
      classes,
      threshold,
      span: COURSE_SECONDS,
      times: windows.map(({ time }) => time),
      probabilities: windows.map(({ row }) => row),
    };
    const charts =
      windows.length > 0 ? [probabilityChart(course, decision ? 'Smoothed probabilities' : 'Live probabilities')] : [];
    return decision
      ? [
          ...charts,
          facts('decision', 'Decision', [
            ['command', decision.command],
            ['reason', decision.reason],
          ]),
        ]
      : charts;
  }

  private add(classes: readonly string[], time: number, row: readonly number[] | undefined): void {
    const [earlier, last] = [this.windows.at(-2), this.windows.at(-1)];
    const isSame = classes.length === this.classes.length && classes.every((name, at) => name === this.classes[at]);
    if (!isSame || (last && time < last.time)) [this.classes, this.windows] = [[...classes], []];
    // A line across a gap would show probabilities that were never given.
    else if (earlier?.row && last?.row && time - last.time > 3 * (last.time - earlier.time))
      this.windows.push({ time, row: null });
    this.windows.push({ time, row: row ? [...row] : null });
    if (this.windows.length > 2 * MOST_WINDOWS) this.windows = this.windows.slice(-MOST_WINDOWS);
  }
}

// One model's view of a stream: its channels at its rate, through the filters that run ahead of its windows.
import type { Band, TrialsData } from '../../../data/types';
import type { Filter, Window } from '../../../kernels/types';
import type { Chain } from '../../../pipeline/chain';
import { compile } from '../../../pipeline/compile';
import { placesIn } from '../../../pipeline/match';
import { ratioFor, scaledCount } from '../../../pipeline/rate';
import { StreamResampler, type Ratio } from '../../../signal/resample';
import { MixedTape } from './mixed-tape';
import { PIECE, RunningFilter, Tape } from './tape';

const SAME: Ratio = { up: 1, down: 1 };

/** A stream's samples, with what is needed to read them. */
export interface Source {
  readonly tape: Tape;
  readonly names: readonly string[];
  readonly rate: number;
}

/** Rows on a tape of their own. Bands that differ only after the windows are cut share one. */
interface Lane {
  /** Each row's place in the stream; -1 for a channel that it lacks and the model does not need. */
  readonly places: readonly number[];
  readonly filters: readonly Filter[];
  readonly tape: Tape;
  running: RunningFilter[][];
  /** The channels of those of its bands that mix the rows down. */
  readonly mixed: MixedTape;
}

export class Lanes {
  /** In samples of the stream: a window, and how long after its end the resampler has all of it. */
  readonly length: number;
  readonly delay: number;
  /** The places in the stream of the channels that can change a prediction. */
  readonly watched: readonly number[];
  private readonly ratio: Ratio;
  private readonly resampler: StreamResampler | undefined;
  /** The stream at the model's rate, which is the stream's own tape unless it is resampled. */
  private readonly input: Tape;
  private readonly template: TrialsData;
  private readonly lanes: Lane[];
  /** For each band that is mixed ahead of its windows, its first row on the lane's mixed tape. */
  private readonly firsts: (number | undefined)[];
  /** The sample of the stream that the tapes began at. It has the same index on all of them. */
  private base = 0;

  /** `length` makes the window another than that of training. */
  constructor(
    chain: Chain,
    private readonly source: Source,
    length?: number,
  ) {
    const { template, channels, needed } = compile(chain);
    if (template.kind !== 'trials')
      throw new Error('This model was trained on plain features, so it cannot take signals. Send it features.');
    if (template.bands.some(({ before }) => before.some(({ taps }) => taps)))
      throw new Error(
        'This model has a FIR filter ahead of bci-epochs, which needs samples that a stream has not sent yet. Move the filter after bci-epochs, or use a causal Butterworth design.',
      );
    const places = placesIn(chain, source.names);
    const ratio = ratioFor(chain, source.rate);
    this.ratio = ratio ?? SAME;
    this.resampler = ratio && new StreamResampler(ratio);
    const { up, down } = this.ratio;
    const own = length === undefined ? template.length : scaledCount(length, this.ratio);
    this.length = length ?? Math.round((own * down) / up);
    this.delay = this.resampler ? Math.ceil((own * down) / up) - this.length + this.resampler.delay : 0;
    this.watched = [...needed].map((index) => places[index]);
    this.input = ratio ? new Tape(source.names.length, own) : source.tape;
    const known = new Map<string, Lane>();
    this.lanes = template.bands.map(({ before }, band) => {
      const lane = {
        places: channels[band].map((index) => (needed.has(index) ? places[index] : -1)),
        filters: before.filter(({ pad }) => pad === 0),
      };
      const key = JSON.stringify(lane);
      if (!known.has(key))
        known.set(key, { ...lane, tape: new Tape(lane.places.length, own), running: [], mixed: new MixedTape(own) });
      return known.get(key)!;
    });
    this.firsts = template.bands.map(({ mix }, band) =>
      mix?.length === 1 && mix[0].rows <= mix[0].cols ? this.lanes[band].mixed.add(mix[0]) : undefined,
    );
    // A zero-phase filter needs the future, so the nearest that can be done live is to run it over each window.
    const bands = template.bands.map((band, index): Band => ({
      ...band,
      ...(this.firsts[index] !== undefined && { mix: undefined, rowsKey: `${band.rowsKey} mixed ${index}` }),
      before: [],
      after: [...band.before.filter(({ pad }) => pad > 0), ...band.after],
    }));
    this.template = { ...template, bands, length: own };
    this.restart();
  }

  get isResampled(): boolean {
    return this.resampler !== undefined;
  }

  /** Makes room for a window that is asked for this many samples of the stream after it began. */
  keep(samples: number): void {
    this.source.tape.keepAtLeast(Math.max(samples, 2 * this.delay));
    // One piece of the stream may be several at a higher rate.
    const own = this.resampler ? scaledCount(samples + PIECE, this.ratio) + 2 : samples;
    for (const tape of [this.input, ...this.lanes.flatMap((lane) => [lane.tape, lane.mixed.tape])])
      tape.keepAtLeast(own);
  }

  /** Begins again from the oldest sample that the stream still has. */
  restart(): void {
    this.base = this.source.tape.origin;
    if (this.resampler) this.input.restart(this.base);
    for (const lane of new Set(this.lanes)) {
      for (const tape of [lane.tape, lane.mixed.tape]) tape.restart(this.base);
      lane.running = lane.places.map(() => lane.filters.map((filter) => new RunningFilter(filter)));
    }
  }

  catchUp(): void {
    const { resampler, input, base } = this;
    if (!resampler) return this.filter();
    const { rows, origin, end } = this.source.tape;
    for (const ready = base + resampler.ready(end - base); input.end < ready; this.filter()) {
      const [from, count] = [input.end - base, Math.min(PIECE, ready - input.end)];
      const at = input.extend(count);
      for (const place of this.watched)
        resampler.fill(rows[place], base - origin, from, input.rows[place].subarray(at, at + count));
    }
  }

  /** The watched channels, unfiltered, of the window that begins at this sample of the stream. */
  unfiltered(start: number): Window {
    const { input, template } = this;
    const rows = this.watched.map((place) => input.rows[place]);
    return { rows, start: this.indexOf(start) - input.origin, length: template.length };
  }

  /** The same window as a trial, ready for the first step that reads samples. */
  trial(start: number): TrialsData {
    const { lanes, template } = this;
    const [at, { length }] = [this.indexOf(start), template];
    const bands = template.bands.map((band, index) => {
      const [{ tape, mixed }, first] = [lanes[index], this.firsts[index]];
      const rows =
        first === undefined ? tape.window(at, length) : mixed.tape.window(at, length, first, band.channels.length);
      return { ...band, rows };
    });
    return { ...template, bands, starts: [0] };
  }

  private indexOf(start: number): number {
    return this.base + scaledCount(start - this.base, this.ratio);
  }

  private filter(): void {
    const { input } = this;
    for (const { places, tape, running, mixed } of this.lanes) {
      while (tape.end < input.end) {
        const [from, count] = [tape.end - input.origin, Math.min(PIECE, input.end - tape.end)];
        const at = tape.extend(count);
        places.forEach((place, row) => {
          if (place < 0) return;
          const samples = tape.rows[row].subarray(at, at + count);
          samples.set(input.rows[place].subarray(from, from + count));
          for (const filter of running[row]) filter.run(samples);
        });
        mixed.append(tape.rows, at, count);
      }
    }
  }
}

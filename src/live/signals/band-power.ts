// The power in bands of a stream's sliding windows.
import { listed } from '../../data/describe';
import type { Quality } from '../../data/types';
import { windowQuality } from '../../data/window-quality';
import { range, sum } from '../../linalg/matrix';
import type { Options, OptionSpecs } from '../../options/spec';
import { bandName, parseBands, type BandEdges } from '../../options/syntax';
import type { Layout } from '../chunks';
import { Periodogram } from './periodogram';
import { MOST_SAMPLES, Recent } from './recent';

/** What `relative` divides by, in hertz: the EEG, without drift or hum. */
const WHOLE = [1, 45];
const LEAST_SAMPLES = 16;

export const bandPowerOptions = {
  bands: {
    kind: 'text',
    default: '8-12',
    syntax: 'bands',
    label: 'Bands',
    unit: 'Hz',
    help: '8-12 is alpha, "4-8, 8-12, 12-30" is theta, alpha and beta, and 4-40/4 makes nine.',
  },
  length: {
    kind: 'number',
    default: 1,
    min: 0.1,
    max: 30,
    label: 'Length',
    unit: 's',
    help: 'Of each window. A longer one is steadier and tells close bands apart, but answers later.',
  },
  hop: { kind: 'number', default: 0.25, min: 0.01, label: 'Hop', unit: 's', help: 'From one message to the next.' },
  relative: {
    kind: 'flag',
    default: false,
    label: 'Relative',
    help: `Gives each band's share, from 0 to 1, of the power from ${WHOLE[0]} to ${WHOLE[1]} Hz. It depends less on the headset.`,
  },
} as const satisfies OptionSpecs;

export interface BandPowers {
  /** The window's end, in seconds from the stream's first sample. */
  readonly time: number;
  readonly bands: string[];
  readonly channels: string[];
  /** [band][channel], in µV² or as a share. */
  readonly power: number[][];
  /** Over the channels whose quality is `ok`. Null where there is none. */
  readonly mean: (number | null)[];
  readonly quality: Quality[];
}

interface Plan {
  readonly layout: Layout;
  readonly eeg: readonly number[];
  readonly length: number;
  readonly hop: number;
  readonly edges: readonly (readonly [low: number, high: number])[];
  readonly periodogram: Periodogram;
}

export class BandPower {
  private readonly bands: BandEdges[];
  private readonly recent: Recent;
  private plan: Plan | undefined;
  /** Where the last window ended, and where the unbroken stretch that it lay in began. */
  private last: { readonly end: number; readonly start: number } | undefined;

  constructor(private readonly options: Options<typeof bandPowerOptions>) {
    this.bands = parseBands(options.bands);
    if (this.bands.length === 0) throw new Error('There is no band to measure. Give one, such as 8-12.');
    this.recent = new Recent(options.length);
  }

  /** Each window that the chunk completes. None spans a gap. */
  *push(payload: unknown): Generator<BandPowers> {
    const { recent } = this;
    for (const latest of recent.add(payload)) {
      const plan = this.planFor(recent.layout!);
      const { start } = recent;
      let end = this.last?.start === start ? this.last.end + plan.hop : start + plan.length;
      for (; end <= latest; end += plan.hop) {
        this.last = { start, end };
        yield this.measure(plan, end);
      }
    }
  }

  private planFor(layout: Layout): Plan {
    if (layout === this.plan?.layout) return this.plan;
    const { rate, channels, kinds } = layout;
    const eeg = range(kinds.length).filter((channel) => kinds[channel] === 'eeg');
    if (eeg.length === 0) throw new Error(`None of the channels is EEG: ${listed(channels)}.`);
    const length = Math.round(this.options.length * rate);
    if (length < LEAST_SAMPLES || length > MOST_SAMPLES)
      throw new Error(
        `At ${rate} Hz a window has ${length} samples, and it needs ${LEAST_SAMPLES} to ${MOST_SAMPLES}. Change its length.`,
      );
    const beyond = this.bands.find(({ low, high }) => (high === undefined ? low! >= rate / 2 : high > rate / 2));
    if (beyond) throw new Error(`Band ${bandName(beyond)} reaches past half the sampling rate (${rate / 2} Hz).`);
    this.last = undefined;
    return (this.plan = {
      layout,
      eeg,
      length,
      hop: Math.max(1, Math.round(this.options.hop * rate)),
      edges: this.bands.map(({ low = 0, high = rate / 2 }) => [low, high]),
      periodogram: new Periodogram(rate, length),
    });
  }

  private measure({ layout, eeg, length, edges, periodogram }: Plan, end: number): BandPowers {
    const rows = this.recent.window(length, end);
    const quality = eeg.map((channel) => windowQuality(rows[channel], 0, length, layout.rate));
    // A band outside the usual whole widens it, so that no share is over 1.
    const limits = [...WHOLE, ...edges.flat()];
    const byChannel = eeg.map((channel) => {
      const within = periodogram.of(rows[channel]);
      const whole = this.options.relative ? within(Math.min(...limits), Math.max(...limits)) : 1;
      return edges.map(([low, high]) => (whole > 0 ? within(low, high) / whole : 0));
    });
    const power = edges.map((_, band) => byChannel.map((own) => own[band]));
    const usable = power.map((row) => row.filter((_, channel) => quality[channel] === 'ok'));
    return {
      time: end / layout.rate,
      bands: this.bands.map(bandName),
      channels: eeg.map((channel) => layout.channels[channel]),
      power,
      mean: usable.map((row) => (row.length > 0 ? sum(row) / row.length : null)),
      quality,
    };
  }
}

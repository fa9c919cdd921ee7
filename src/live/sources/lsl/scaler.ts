// Picks the channels out of a stream's samples and makes microvolts of them.
import { looksLikeVolts } from '../../../data/units';
import type { Column, Layout } from './layout';
import type { Sample } from './samples';

const JUDGED = { samples: 32, seconds: 0.5 };

export class Scaler {
  private readonly unstated: readonly Column[];
  private readonly enough: number;
  private scales: number[];
  private evidence: Sample<number>[] = [];
  private judged = false;

  constructor(
    private readonly layout: Layout,
    rate: number,
    private readonly warn: (text: string) => void,
  ) {
    this.enough = Math.max(2, Math.min(JUDGED.samples, Math.ceil(JUDGED.seconds * rate)));
    this.unstated = layout.signals.filter(({ scale }) => scale === undefined);
    this.scales = layout.signals.map(({ scale }) => scale ?? 1);
  }

  /** Gives the signals' values, then the triggers'. With no unit, the first few wait until their size can be judged. */
  push(samples: readonly Sample<number>[]): Sample<number>[] {
    const ready: Sample<number>[] = [];
    for (const sample of samples) {
      if (this.judged || this.unstated.length === 0) ready.push(this.convert(sample));
      if (!this.judged && this.evidence.push(sample) === this.enough) ready.push(...this.flush());
    }
    return ready;
  }

  /** Judges by what there is. A flat signal says nothing, so the samples after it are judged too. */
  flush(): Sample<number>[] {
    const evidence = this.evidence.splice(0);
    const held = this.unstated.length > 0;
    const columns = held ? this.unstated : this.layout.signals.filter(({ kind }) => kind === 'eeg');
    const rows = columns.map(({ index, scale = 1 }) =>
      Float64Array.from(evidence, ({ values }) => values[index] * scale),
    );
    const moves = rows.some((row) => row.some((value, at) => Math.abs(value - row[at - 1]) > 0));
    this.judged ||= moves || columns.length === 0;
    if (moves && looksLikeVolts(rows)) {
      this.scales = this.layout.signals.map(({ scale }) => scale ?? 1e6);
      this.warn(
        held
          ? 'It states no unit, and its values are as small as volts, so they are taken as volts. Set "unit" to be sure.'
          : 'Its values are far too small for EEG in that unit. If they are in volts, set "unit".',
      );
    }
    return held ? evidence.map((sample) => this.convert(sample)) : [];
  }

  private convert({ time, stamped, values }: Sample<number>): Sample<number> {
    const converted = this.layout.signals.map(({ index }, at) => values[index] * this.scales[at]);
    for (const { index } of this.layout.triggers) converted.push(values[index]);
    return { time, stamped, values: converted };
  }
}

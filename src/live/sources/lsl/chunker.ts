// Makes the live chunks of one connection: counted, with gaps where samples were lost, and markers in their places.
import type { Chunk } from '../../../data/chunk';
import { Echoes } from '../stream/echoes';
import { GapFinder, type Run, type Tolerance } from './gaps';
import type { Layout } from './layout';
import type { Sample } from './samples';
import { Scaler } from './scaler';
import { Timeline } from './timeline';

/** A jump of more than a day is a clock that was set, not a count of samples. */
const LONGEST_COUNTED_SECONDS = 86400;

/** Where the stream has got to. It outlives a connection. */
export interface Position {
  readonly stream: string;
  /** The index of the next sample. */
  next: number;
  /** The next chunk does not follow on from the last. */
  gap: boolean;
  /** How many are known to be lost. */
  lost: number;
}

export interface PlacedMarker {
  readonly index: number;
  readonly label: string;
}

export class Chunker {
  readonly timeline: Timeline;
  /** How many samples came twice, and were left out. */
  repeated = 0;
  private readonly echoes = new Echoes();
  private readonly scaler: Scaler;
  private readonly gaps: GapFinder;
  /** The last sample's values, for triggers to change from. */
  private previous: readonly number[] | undefined;

  constructor(
    private readonly layout: Layout,
    private readonly rate: number,
    tolerance: Tolerance,
    private readonly position: Position,
    private readonly warn: (text: string) => void,
  ) {
    this.timeline = new Timeline(rate);
    this.scaler = new Scaler(layout, rate, warn);
    this.gaps = new GapFinder(rate, tolerance);
  }

  /** Samples that follow a jump in the stamps wait for later ones. This is the same until they are sent. */
  get waiting(): object | undefined {
    return this.gaps.waiting;
  }

  push(samples: readonly Sample<number>[]): Chunk[] {
    return this.chunks(this.gaps.push(this.scaler.push(this.withoutRepeats(samples))));
  }

  /** Sends whatever waits. */
  flush(): Chunk[] {
    return this.chunks([...this.gaps.push(this.scaler.flush()), ...this.gaps.flush()]);
  }

  /** Puts each marker in the chunk that holds its sample, or else the next. With no chunks, one is made to carry them. */
  mark(chunks: Chunk[], markers: readonly PlacedMarker[]): Chunk[] {
    const all = chunks.length > 0 || markers.length === 0 ? chunks : [this.empty()];
    for (const { index, label } of markers) {
      const chunk = all.find(({ first, data }) => index < first! + data[0].length) ?? all[all.length - 1];
      chunk.events!.push({ onset: (index - chunk.first!) / this.rate, label });
    }
    for (const { events } of all) events!.sort((a, b) => a.onset - b.onset);
    return all;
  }

  /** A sender stamps a repeat anew. What it pushed at once is a stamped sample, and those with no stamp that follow. */
  private withoutRepeats(samples: readonly Sample<number>[]): Sample<number>[] {
    const packets: Sample<number>[][] = [];
    for (const sample of samples)
      if (sample.stamped || packets.length === 0) packets.push([sample]);
      else packets[packets.length - 1].push(sample);
    const kept = packets.filter((packet) => !this.echoes.isRepeat(packet.map(({ values }) => values))).flat();
    this.repeated += samples.length - kept.length;
    return kept;
  }

  private empty(): Chunk {
    const { signals } = this.layout;
    return {
      data: signals.map(() => []),
      rate: this.rate,
      channels: signals.map(({ name }) => name),
      kinds: signals.map(({ kind }) => kind),
      events: [],
      stream: this.position.stream,
      first: this.position.next,
    };
  }

  private chunks(runs: readonly Run[]): Chunk[] {
    const { position } = this;
    const chunks: Chunk[] = [];
    for (const { lost, samples } of runs) {
      if (lost > 0) this.skip(lost <= LONGEST_COUNTED_SECONDS * this.rate ? lost : 0);
      for (const { time, values } of samples) {
        this.timeline.add(time, position.next);
        if (this.isMissing(values)) {
          this.skip(1);
          continue;
        }
        if (position.gap || chunks.length === 0) chunks.push({ ...this.empty(), ...(position.gap && { gap: true }) });
        this.append(chunks[chunks.length - 1], values);
        position.gap = false;
        position.next++;
      }
    }
    return chunks;
  }

  private skip(count: number): void {
    this.position.next += count;
    this.position.lost += count;
    this.position.gap = true;
    // A trigger that changed in the gap did so at an unknown time.
    this.previous = undefined;
  }

  /** Some programs send NaN for a sample that they lost. No value is made up in its place. */
  private isMissing(values: readonly number[]): boolean {
    const missing = this.layout.signals.find((_, at) => !Number.isFinite(values[at]));
    if (missing)
      this.warn(
        `Samples with no number in channel ${missing.name} count as lost. If it never has one, put it in "drop".`,
      );
    return missing !== undefined;
  }

  private append({ data, events }: Chunk, values: readonly number[]): void {
    const onset = data[0].length / this.rate;
    for (let at = 0; at < data.length; at++) data[at].push(values[at]);
    for (let at = data.length; at < values.length; at++) {
      if (values[at] && this.previous && values[at] !== this.previous[at])
        events!.push({ onset, label: String(values[at]) });
    }
    this.previous = values;
  }
}

// The simulator as a live stream: a subject who follows the experiment's cues, or those that it is sent.
import type { Chunk } from '../../data/chunk';
import { toNumbers } from '../../linalg/matrix';
import type { Options, OptionSpecs } from '../../options/spec';
import { EegGenerator } from '../../simulator/generator';
import type { SimulatorOptions } from '../../simulator/options';
import { schedule } from '../../simulator/schedule';
import type { ChunkEvent } from '../chunks';
import { playbackOptions, type Reel } from './playback';

export const subjectOptions = {
  ...playbackOptions,
  cues: {
    kind: 'choice',
    label: 'Follows',
    default: 'own',
    choices: { own: 'its own cues, until it is sent one', input: 'only the cues that it is sent' },
    when: { live: [true] },
    help: 'Its own cues go out as markers, and the stream ends with them. To obey bci-cue, wire its second output here.',
  },
  duration: {
    kind: 'number',
    label: 'Stop after',
    unit: 's',
    above: 0,
    placeholder: 'no limit',
    when: { live: [true] },
    help: 'Seconds of signal, whatever the speed.',
  },
} as const satisfies OptionSpecs;

export class LiveSubject implements Reel {
  readonly rate: number;
  private generator: EegGenerator;
  private readonly length: number;
  private at = 0;
  private run = 0;
  private runStart = 0;
  /** What is left of this run's own cues. */
  private plan: ReturnType<typeof schedule> | undefined;

  constructor(private readonly options: SimulatorOptions & Options<typeof subjectOptions>) {
    this.generator = new EegGenerator(options);
    this.rate = this.generator.rate;
    this.length = Math.max(1, Math.round((options.duration ?? Infinity) * this.rate));
    if (options.cues === 'own') this.plan = schedule(options);
  }

  get isOver(): boolean {
    return this.at >= this.length || (this.run === this.options.runs - 1 && this.isRunOver);
  }

  private get isRunOver(): boolean {
    return this.at - this.runStart === this.plan?.samples;
  }

  get classes(): readonly string[] {
    return this.generator.classes;
  }

  /** From the next sample on. At a label that is not one of its classes, or at none, it rests. */
  obey(label?: string): void {
    this.plan = undefined;
    this.generator.cue(label);
  }

  next(count: number): Chunk {
    const gap = this.isRunOver;
    if (gap) {
      [this.runStart, this.plan] = [this.at, schedule(this.options, ++this.run)];
      this.generator = new EegGenerator(this.options, this.run);
    }
    const { generator, rate, plan, at: first } = this;
    const start = first - this.runStart;
    const length = Math.min(count, this.length - first, (plan?.samples ?? Infinity) - start);
    const rows = generator.channels.map(() => new Float64Array(length));
    const events: ChunkEvent[] = [];
    for (let done = 0; done < length;) {
      const cue = plan?.cues[0];
      const isCued = cue !== undefined && start + done >= cue.start;
      if (plan) generator.cue(isCued ? cue.label : undefined);
      if (start + done === cue?.start)
        events.push({ onset: done / rate, duration: (cue.end - cue.start) / rate, label: cue.label });
      const until = Math.min(length, ((isCued ? cue.end : cue?.start) ?? Infinity) - start);
      generator.addTo(rows, done, until);
      done = until;
      if (start + done !== cue?.end) continue;
      plan!.cues.shift();
      generator.cue();
    }
    this.at += length;
    const [channels, kinds] = [[...generator.channels], [...generator.kinds]];
    return {
      data: rows.map(toNumbers),
      rate,
      channels,
      kinds,
      first,
      ...(events.length > 0 && { events }),
      ...(gap && { gap }),
    };
  }
}

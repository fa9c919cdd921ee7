// Takes a subject through the cues, at the pace of the stream's samples.
import type { Chunk } from '../../data/chunk';
import { lengthOf, PATIENCE, Timeline } from '../chunks';
import type { CalibrationState, Cue } from './cue';
import { classesToCue, planCues, type CueOptions, type Phase } from './cue-plan';
import { SampleClock } from '../sample-clock';

export interface Passed {
  /** With the markers that fall in it. */
  readonly chunk: Chunk;
  readonly state: CalibrationState;
  readonly cues: Cue[];
}

export class Calibration {
  private phases: Phase[] = [];
  private index = 0;
  private state: CalibrationState = 'idle';
  /** When the phase ends: a sample, or a time on the wall clock until a stream comes. Undefined while it waits. */
  private due: number | undefined;
  private isPaused = false;
  private readonly timeline = new Timeline();
  private readonly clock = new SampleClock();
  /** When the next chunk is overdue. Undefined while none is expected. */
  private deadline: number | undefined;
  /** Until when the last samples vouch for the stream. */
  private heard = -Infinity;
  private pending: Cue[] = [];

  constructor(private readonly options: CueOptions) {
    classesToCue(options);
  }

  get isRunning(): boolean {
    return this.state === 'running';
  }

  get hasHadStream(): boolean {
    return this.heard > -Infinity;
  }

  hasStream(now: number): boolean {
    return now <= this.heard;
  }

  /** `now` is the wall clock, in seconds. `plan` overrules the options for this run. */
  start(now: number, { needsStream, plan }: { needsStream?: boolean; plan?: Partial<CueOptions> } = {}): Cue[] {
    [this.phases, this.index, this.state] = [planCues({ ...this.options, ...plan }), 0, 'running'];
    [this.due, this.isPaused] = [undefined, false];
    if (needsStream) this.deadline ??= now + PATIENCE;
    if (this.deadline !== undefined) return [];
    this.due = now + this.phases[0].duration;
    return [this.cue()];
  }

  stop(): Cue[] {
    return this.isRunning ? [this.end('cancelled')] : [];
  }

  /** To be called often while it runs. With no stream it keeps the time, and with one it notices a stop. */
  tick(now: number): Cue[] {
    if (!this.isRunning) return [];
    if (this.deadline === undefined) {
      if (now < this.due!) return [];
      if (++this.index === this.phases.length) return [this.end('done')];
      this.due = now + this.phases[this.index].duration;
      return [this.cue()];
    }
    if (now <= this.deadline || this.isPaused) return [];
    [this.isPaused, this.due] = [true, undefined];
    const { trial, trials } = this.cue();
    return [{ phase: 'paused', trial, trials }];
  }

  /** `isLast` says that the stream ends with this chunk. */
  pass(payload: unknown, now: number, isLast = false): Passed {
    const given = this.timeline.check(payload);
    const { stream, first, joint, repeated } = this.timeline.place(given);
    const chunk = { ...given, stream, first, ...(joint === 'gap' && { gap: true }) };
    const end = first + lengthOf(chunk);
    if (joint === 'new') {
      // The end of a run with no stream is not news to a stream that comes later.
      if (this.deadline === undefined && !this.isRunning) this.state = 'idle';
      [this.due, this.pending, this.deadline] = [undefined, [], now + PATIENCE];
    }
    if (joint === 'new' || joint === 'gap') this.clock.reset();
    const cues: Cue[] = [];
    if (end > first + repeated) {
      this.clock.observe(end, chunk.rate, now);
      this.heard = this.deadline = now + PATIENCE + (end - first) / chunk.rate;
      if (this.isRunning) cues.push(...this.advance(chunk, end, now));
    }
    this.pending.push(...cues.filter((cue) => cue.marker !== undefined));
    const events = this.pending
      .filter(({ sample }) => sample! < end)
      .map(({ sample, duration, marker }) => ({ onset: (sample! - first) / chunk.rate, duration, label: marker! }));
    this.pending.splice(0, events.length);
    if (events.length > 0) chunk.events = [...(chunk.events ?? []), ...events];
    if (isLast) cues.push(...this.stop());
    const { state } = this;
    if (!this.isRunning) [this.state, this.pending] = ['idle', []];
    return { chunk, state, cues };
  }

  private *advance({ rate, replay, stream, first }: Chunk, end: number, now: number): Generator<Cue> {
    // The subject sees a cue now, when the amplifier is at the end of this chunk, or past it if the chunk came late.
    const present = Math.max(end, this.clock.sampleAt(now)!);
    const enter = (planned: number): Cue => {
      const sample = replay ? planned : present;
      const cue = this.cue();
      this.due = sample + Math.max(1, Math.round(cue.duration! * rate));
      return { ...cue, sample, stream };
    };
    if (this.due === undefined) {
      // A trial that lost its signal is taken again.
      if (this.index < this.phases.length - 1)
        this.index = this.phases.findIndex(({ trial }) => trial === this.phases[this.index].trial);
      this.isPaused = false;
      yield enter(first!);
    }
    while (this.isRunning && this.due! <= end) {
      if (++this.index === this.phases.length) yield this.end('done');
      // No cue is placed among samples that were lost.
      else yield enter(Math.max(this.due!, first!));
    }
  }

  private cue(): Cue {
    return { ...this.phases[this.index], trials: this.phases.at(-1)!.trial };
  }

  private end(state: 'done' | 'cancelled'): Cue {
    this.state = state;
    return { phase: state, trials: this.phases.at(-1)!.trial };
  }
}

// Scores a run of cues against the commands that the model gave, by the same spans as a rehearsal.
import { sum } from '../../linalg/matrix';
import { median } from '../../stats/quantile';
import type { Cue } from './cue';
import { spanOf } from '../decide/rehearsal/periods';
import type { Outcome } from './scene';

/** One window's decision. */
export interface Moment {
  /** The window's end and its length, in seconds of the stream. */
  readonly time: number;
  readonly window: number;
  /** The seconds of usable signal that it stands for. */
  readonly usable: number;
  /** The command that began with it, if one did. */
  readonly begins?: string;
}

export interface OnlineScore {
  /** Those that are over. Each is one of the next four. */
  readonly trials: number;
  readonly hits: number;
  readonly wrong: number;
  readonly missed: number;
  /** No command, and bad signal or none for over half of the trial. */
  readonly spoiled: number;
  readonly falseCommands: number;
  /** Of usable signal. */
  readonly restMinutes: number;
  readonly falsePerMinute: number | null;
  /** The median time from a cue to its hit, in seconds. */
  readonly delay: number | null;
  /** How many new models took over meanwhile. */
  readonly refits: number;
  readonly state: 'running' | 'done' | 'cancelled';
}

interface Span {
  readonly trial: number;
  /** Undefined at rest. */
  readonly label?: string;
  readonly onset: number;
  readonly duration: number;
  usable: number;
  outcome?: Outcome;
  delay?: number;
}

export class Practice {
  refits = 0;
  state: OnlineScore['state'] = 'running';
  private readonly trials = new Map<number, Span>();
  /** The spans that later windows may still fall in. */
  private open: Span[] = [];
  private stream: string | undefined;
  private restSeconds = 0;
  private falseCommands = 0;

  /** Whether a trial still waits for its windows. */
  get isWaiting(): boolean {
    return [...this.trials.values()].some(({ outcome }) => !outcome);
  }

  get score(): OnlineScore {
    const spans = [...this.trials.values()];
    const [hits, wrong, missed, spoiled] = (['hit', 'wrong', 'missed', 'spoiled'] as const).map(
      (name) => spans.filter(({ outcome }) => outcome === name).length,
    );
    const { falseCommands, refits, state } = this;
    const restMinutes = this.restSeconds / 60;
    const delays = spans.flatMap(({ delay }) => delay ?? []);
    return {
      ...{ trials: sum([hits, wrong, missed, spoiled]), hits, wrong, missed, spoiled, falseCommands, restMinutes },
      falsePerMinute: restMinutes > 0 ? falseCommands / restMinutes : null,
      ...{ delay: delays.length > 0 ? median(delays) : null, refits, state },
    };
  }

  outcomeOf(trial: number): Outcome | undefined {
    return this.trials.get(trial)?.outcome;
  }

  /** A trial that is taken again counts once. */
  cue({ phase, label, trial, sample, duration, stream }: Cue, rate: number): void {
    if (phase !== 'rest' && phase !== 'imagine') return;
    // Another stream's time starts again.
    if (stream !== this.stream) this.close(() => true);
    this.stream = stream;
    const span = { trial: trial!, label, onset: sample! / rate, duration: duration!, usable: 0 };
    if (phase === 'imagine') this.trials.set(span.trial, span);
    this.open.push(span);
  }

  /** Says whether it settled a trial. */
  take({ time, window, usable, begins }: Moment): boolean {
    const limits = ({ onset, duration, label }: Span): number[] => spanOf(onset, duration, window, label === undefined);
    let hasSettled = this.close((span) => time >= limits(span)[1]);
    for (const span of this.open) {
      const isRest = span.label === undefined;
      if (time < limits(span)[0]) continue;
      span.usable += usable;
      if (isRest) this.restSeconds += usable;
      if (begins === undefined || span.outcome) continue;
      if (isRest) this.falseCommands++;
      else [span.outcome, hasSettled] = [begins === span.label ? 'hit' : 'wrong', true];
      if (span.outcome === 'hit') span.delay = time - span.onset;
    }
    return hasSettled;
  }

  /** A trial that a cancel cut short is not held against the subject. */
  end(state: 'done' | 'cancelled'): void {
    if (state === 'done') this.close(() => true);
    [this.state, this.open] = [state, []];
  }

  private close(isOver: (span: Span) => boolean): boolean {
    const unanswered = this.open.filter((span) => isOver(span) && span.label !== undefined && !span.outcome);
    for (const span of unanswered) span.outcome = span.usable >= span.duration / 2 ? 'missed' : 'spoiled';
    this.open = this.open.filter((span) => !isOver(span));
    return unanswered.length > 0;
  }
}

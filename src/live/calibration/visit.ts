// A subject's visit: the runs of cues, what the model made of them, and what the page shows meanwhile.
import { listed } from '../../data/describe';
import type { Rehearsal } from '../../pipeline/rehearsal';
import type { Score } from '../../pipeline/score';
import { Calibration, type Passed } from './run';
import { newStreamName, PATIENCE } from '../chunks';
import type { Cue, RunKind, VisitPlace } from './cue';
import { classesToCue, type CueOptions } from './cue-plan';
import { Feedback, type LivePredictions } from './feedback';
import { Practice, type OnlineScore } from './practice';
import { DONE, FAILED, LEARNING, modelReport, practiceReport, tallyOf, welcome } from './reports';
import type { Action, Button, PageView, Report, Scene, SignalView } from './scene';
import { SignalViewer } from './signal-view';

const STEPS = ['Signal', 'Calibration', 'Result', 'Practice'];
const NO_SIGNAL: SignalView = {
  mood: 'bad',
  summary: 'No signal is coming in.',
  advice: [['The headset is not sending.', 'Switch it on, and check its dongle, cable or Bluetooth.']],
  picture: '',
};

/** What a call has for the flow. */
export interface News {
  readonly cues: readonly Cue[];
  readonly score?: OnlineScore;
}

export class Visit {
  private readonly calibration: Calibration;
  private readonly feedback = new Feedback();
  private readonly viewer = new SignalViewer();
  private readonly classes: string[];
  private readonly welcome: Report;
  private run: VisitPlace = { kind: 'calibration', run: '', refits: 0 };
  private cue: Cue = { phase: 'idle' };
  /** The last trial whose time to imagine has begun. */
  private imagined = 0;
  private practice: Practice | undefined;
  /** When a practice whose cues are over stops waiting for the model's last windows. */
  private closing: number | undefined;
  private result: { readonly rehearsal?: Rehearsal; readonly score?: Score } | undefined;
  private hasFailed = false;

  /** Without a stream, and unless it `needsStream`, a calibration goes by the clock. */
  constructor(
    private readonly options: CueOptions,
    private readonly needsStream: () => boolean,
  ) {
    this.calibration = new Calibration(options);
    [this.classes, this.welcome] = [classesToCue(options), welcome(options)];
  }

  get isRunning(): boolean {
    return this.calibration.isRunning;
  }

  /** Whether `tick` has anything to do. */
  get isBusy(): boolean {
    return this.isRunning || this.closing !== undefined;
  }

  get place(): VisitPlace {
    return this.run;
  }

  isInUse(now: number): boolean {
    return this.isRunning || this.calibration.hasStream(now);
  }

  /** `now` is the wall clock, in seconds. */
  start(kind: RunKind, now: number): News {
    if (this.isRunning) throw new Error(`A ${this.run.kind} is running. Send "stop" before starting another.`);
    const refusal = kind === 'practice' && this.whyNoPractice(now);
    if (refusal) throw new Error(refusal);
    const { score } = this.settle(Infinity);
    this.run = { kind, run: newStreamName(), refits: 0 };
    [this.cue, this.imagined, this.hasFailed] = [{ phase: 'idle' }, 0, false];
    this.practice = kind === 'practice' ? new Practice() : undefined;
    const trials = kind === 'practice' ? this.options.practice : this.options.trials;
    // With one seed for both, the subject would know the order from the calibration.
    const seed = kind === 'practice' && this.options.seed !== undefined ? this.options.seed + 1 : this.options.seed;
    const cues = this.calibration.start(now, { needsStream: this.needsStream(), plan: { trials, seed } });
    return { score, ...this.note(cues, now) };
  }

  stop(now: number): News {
    return this.note(this.calibration.stop(), now);
  }

  tick(now: number): News {
    return { ...this.settle(now), ...this.note(this.calibration.tick(now), now) };
  }

  pass(payload: unknown, now: number, isLast: boolean): Omit<Passed, 'cues'> & News {
    const passed = this.calibration.pass(payload, now, isLast);
    this.viewer.add(passed.chunk, now);
    for (const cue of passed.cues) this.practice?.cue(cue, passed.chunk.rate);
    return { ...passed, ...this.note(passed.cues, now) };
  }

  takePredictions(predictions: LivePredictions, now: number): News {
    const moments = this.feedback.push(predictions, now);
    const { practice } = this;
    if (practice?.state !== 'running') return { cues: [] };
    const hasSettled = moments.filter((moment) => practice.take(moment)).length > 0;
    return { cues: [], ...(hasSettled && { score: practice.score }), ...this.settle(now) };
  }

  takeModel(rehearsal: Rehearsal | undefined): void {
    if (this.practice?.state === 'running') this.practice.refits++;
    this.result = { ...this.result, rehearsal };
  }

  takeScore(score: Score): void {
    this.result = { ...this.result, score };
  }

  takeFailure(): void {
    this.hasFailed = true;
  }

  view(now: number): PageView {
    const hasStream = this.calibration.hasStream(now);
    const { phase, label, trial, trials, duration } = this.cue;
    const isMissing = this.calibration.hasHadStream || this.needsStream();
    const signal = hasStream ? this.viewer.look(now) : isMissing ? NO_SIGNAL : null;
    return {
      scene: this.scene(signal, now),
      signal,
      bar: this.feedback.barAt(now),
      cue: { phase, label, trial, trials, duration },
    };
  }

  private whyNoPractice(now: number): string | undefined {
    const known = this.feedback.classesAt(now);
    if (!known) return "Practice needs a model that is deciding. Wire bci-model's first output to this node.";
    const unknown = this.classes.filter((label) => !known.includes(label));
    if (unknown.length === 0) return undefined;
    return `The model knows ${listed(known)}, and not ${listed(unknown)}. Calibrate before the practice.`;
  }

  private note(cues: Cue[], now: number): News {
    const { practice, options } = this;
    for (const cue of cues) {
      const hasEndedTrial = this.cue.phase === 'imagine' && cue.trial !== undefined && cue.phase !== 'paused';
      const isOver = hasEndedTrial && (cue.trial! > this.imagined || this.imagined === cue.trials);
      const isDue = options.refit > 0 && (this.imagined % options.refit === 0 || this.imagined === cue.trials);
      if (practice && isOver && isDue) this.run = { ...this.run, refits: this.run.refits + 1 };
      if (cue.phase === 'imagine') this.imagined = cue.trial!;
      this.cue = cue;
    }
    const end = cues.at(-1)?.phase;
    // Whatever came during a calibration tells of an older model.
    if (end === 'done' && !practice) [this.result, this.hasFailed] = [undefined, false];
    if (end === 'done' && practice) this.closing = now + PATIENCE;
    if (end !== 'cancelled' || !practice) return { cues, ...this.settle(now) };
    practice.end(end);
    return { cues, score: practice.score };
  }

  private settle(now: number): Pick<News, 'score'> {
    if (this.closing === undefined || (now < this.closing && this.practice!.isWaiting)) return {};
    this.closing = undefined;
    this.practice!.end('done');
    return { score: this.practice!.score };
  }

  /** What there is to say between runs, and which step that belongs to. */
  private standing(isBad: boolean): [step: number, report: Report] {
    const { practice, result, hasFailed } = this;
    const isDone = this.cue.phase === 'done';
    const welcome = isBad ? { ...this.welcome, title: 'Check the signal' } : this.welcome;
    if (!this.options.feedback) return isDone ? [1, DONE] : [0, welcome];
    const score = practice?.score;
    if (score?.trials) return [3, practiceReport(score, this.classes.length, hasFailed)];
    if (isDone && hasFailed && !result) return [2, FAILED];
    if (result) return [2, modelReport(result.rehearsal, result.score)];
    return isDone && !practice ? [2, LEARNING] : [0, welcome];
  }

  private scene(signal: SignalView | null, now: number): Scene {
    const { options, practice, isRunning } = this;
    // A bad electrode forbids nothing, since the model may not use it.
    const [canBegin, isBad] = [signal !== NO_SIGNAL, signal?.mood === 'bad'];
    const [step, report] = this.standing(isBad);
    const common = { steps: STEPS.slice(0, options.feedback ? undefined : 2), report, hasSound: options.sound };
    if (isRunning) {
      const buttons = options.buttons ? [{ action: 'stop' as const, text: 'Stop', isEnabled: true }] : [];
      const progress = practice && { tally: tallyOf(practice.score), outcome: practice.outcomeOf(this.imagined) };
      return { ...common, step: practice ? 3 : 1, running: this.run.kind, buttons, ...progress };
    }
    const isTrained = step === 3 || (step === 2 && report !== FAILED && report.mood !== 'poor');
    const next = isBad || report === LEARNING ? undefined : isTrained ? 'practice' : 'start';
    const button = (action: Action, text: string, isEnabled: boolean): Button => {
      return { action, text, isEnabled, isNext: action === next };
    };
    const buttons = [button('start', step === 0 ? 'Calibrate' : 'Calibrate again', canBegin)];
    if (options.feedback) buttons.push(button('practice', 'Practise', canBegin && !this.whyNoPractice(now)));
    return { ...common, step, buttons: options.buttons ? buttons : [] };
  }
}

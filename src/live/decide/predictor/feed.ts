// One model on a stream: it judges each window, predicts it, and learns from it if it is sound.
import { FlatError } from '../../../data/covariance';
import type { Predictions } from '../../../data/types';
import { windowQuality } from '../../../data/window-quality';
import type { Gate } from '../../../gate';
import { classesIn, type Chain } from '../../../pipeline/chain';
import { compile } from '../../../pipeline/compile';
import { roughnessIn, unitWarnings } from '../../../pipeline/fingerprints';
import { gateOf, NO_FAULT, SETTLING, stuckFault, type Fault } from '../../../pipeline/gates';
import { combine } from '../../../pipeline/prior';
import { resamplingNote } from '../../../pipeline/rate';
import { predictWith, Workspace } from '../../../pipeline/steps';
import { Lanes, type Source } from './lanes';
import { RunningMeans } from './running-means';

/** In seconds of windows. A fault is still in a window's lead-in, which the gate passes over, when the gate last sees it. */
const HOLD = 0.5;
/** How long a starter's mean takes to be of any use. */
const LEAST_LEARNED = 8;

export interface Setting {
  readonly source: Source;
  /** In seconds. */
  readonly hop: number;
  readonly isGated: boolean;
}

export interface Judged {
  readonly predictions: Predictions;
  readonly fault: Fault;
}

export class Feed {
  readonly lanes: Lanes;
  /** Not yet passed on. */
  readonly warnings: string[] = [];
  private readonly priors: { feed: Feed; weight: number }[];
  private readonly means: RunningMeans;
  private gate: Gate | undefined;
  private isSized = false;
  /** The seconds of sound windows that the means have had. */
  private learned = 0;
  private held = { fault: NO_FAULT, seconds: 0 };

  /**
   * A prior that is among the `earlier` feeds goes on as it is, so that a refit needs no new settling.
   * A new one is given the `length` of the window of the model that it serves.
   */
  constructor(
    private readonly chain: Chain,
    private readonly setting: Setting,
    earlier: Feed[],
    private readonly length?: number,
  ) {
    const { source } = setting;
    const lanes = (this.lanes = new Lanes(chain, source, length));
    this.means = new RunningMeans(chain);
    this.priors = (chain.priors ?? []).map(({ chain: own, weight }) => {
      const same = earlier.findIndex((feed) => feed.isOf(own, lanes.length));
      const feed = same < 0 ? new Feed(own, setting, earlier, lanes.length) : earlier.splice(same, 1)[0];
      return { feed, weight };
    });
    if (lanes.isResampled && length === undefined) this.warnings.push(resamplingNote(source.rate, chain.input.rate!));
    this.reset();
  }

  /** Itself and its priors. */
  get all(): Feed[] {
    return [this, ...this.priors.flatMap(({ feed }) => feed.all)];
  }

  /** Forgets what it has learned from the stream. */
  reset(): void {
    this.gate = this.setting.isGated ? gateOf(this.chain, this.length !== undefined) : undefined;
    this.means.reset();
    this.learned = 0;
  }

  /** For the window that begins at this sample of the stream. With a `known` fault, nothing is learned from it. */
  predict(start: number, known = NO_FAULT): Judged {
    let fault = this.judge(start, known);
    let predictions: Predictions;
    try {
      const { chain, lanes, means } = this;
      const workspace = new Workspace({ centres: means.centres });
      const { classes, labels, probabilities, decisions } = predictWith(
        lanes.trial(start),
        chain.steps,
        workspace,
        compile(chain).next,
      );
      predictions = { classes, labels, probabilities, ...(decisions && { decisions }) };
    } catch (error) {
      if (!(error instanceof FlatError)) throw error;
      const classes = classesIn(this.chain);
      predictions = { classes, labels: [classes[0]], probabilities: [classes.map(() => 1 / classes.length)] };
      if (fault.quality !== 'railed' && fault.quality !== 'flat')
        fault = { quality: 'flat', cause: 'the signal is flat' };
    }
    const [own] = predictions.probabilities;
    let isSettling = false;
    for (const { feed, weight } of this.priors) {
      const prior = feed.predict(start, fault);
      predictions = combine(predictions, prior.predictions, weight);
      if (prior.fault === SETTLING) isSettling = true;
      else if (fault === NO_FAULT) fault = prior.fault;
    }
    if (fault !== NO_FAULT) return { predictions, fault };
    this.learn(own);
    return { predictions, fault: isSettling || !this.isSettled ? SETTLING : NO_FAULT };
  }

  private get isSettled(): boolean {
    return !this.chain.starter || (this.learned >= LEAST_LEARNED && this.gate?.isSettled !== false);
  }

  private isOf({ trained, fingerprints }: Chain, length: number): boolean {
    const { chain } = this;
    return (
      !chain.priors &&
      chain.trained === trained &&
      chain.fingerprints[0] === fingerprints[0] &&
      this.lanes.length === length
    );
  }

  private learn(probabilities: readonly number[]): void {
    this.means.learn(probabilities, this.setting.hop);
    this.learned += this.setting.hop;
  }

  private judge(start: number, known: Fault): Fault {
    const { chain, lanes, held } = this;
    const { hop, source } = this.setting;
    const { tape, names, rate } = source;
    const rows = lanes.watched.map((place) => tape.rows[place]);
    const at = start - tape.origin;
    const stuck = stuckFault(
      rows,
      lanes.watched.map((place) => names[place]),
      (row) => windowQuality(row, at, lanes.length, rate, chain.starter ? 0 : undefined),
    );
    if (!stuck && known !== NO_FAULT) return known;
    const window = lanes.unfiltered(start);
    if (!stuck && !this.isSized && !chain.starter && this.length === undefined) {
      this.warnings.push(...unitWarnings(chain.roughness, roughnessIn(window.rows, [window])));
      this.isSized = true;
    }
    const cause = stuck ? '' : this.gate?.cause(window, hop);
    const fault = stuck ?? (cause ? { quality: 'unusual', cause } : NO_FAULT);
    // A mean that began on a fault would stay wrong for minutes.
    if (fault !== NO_FAULT && !this.isSettled) {
      this.means.reset();
      this.learned = 0;
    }
    if (cause) this.held = { fault, seconds: HOLD };
    else if (!stuck && (held.seconds -= hop) > -1e-9) return held.fault;
    return fault;
  }
}

// The means of `recentre` on a stream.
//
// A plain running mean takes away whatever lasts: a held command, or a long rest. So a mean moves only while the
// model's outputs are mixed as in training; or once the signal lies further off than any class could put it.
import { addScaled, argmax, dot, plus, scaled, zeros, type Matrix } from '../../../linalg/matrix';
import { logMap, moveBy } from '../../../linalg/riemann';
import type { Chain, Spread } from '../../../pipeline/chain';
import type { Centres } from '../../../stages/stage';

/** In seconds. Windows that are closer than this tell a mean nothing new. */
const SPACING = 0.5;
/** As shares of the time constant: what counts as recent, the pace and length of a chase, and a stream's beginning. */
const RECENT = 1 / 6;
const [CHASE_PACE, CHASE] = [1 / 3, 0.75];
const FIRST = 0.5;
/** A class is held once its share of recent windows has gone this far from its usual one towards all of them. */
const HELD = 0.25;
/** A starter has no trained mean to fall back on. It is slower to see a hold, and then still moves at this pace. */
const [BLANK_HELD, BLANK_PACE] = [0.7, 0.25];
/** The recent mean wanders by about this share of a window's distance. A session's start is more often a shift. */
const [WANDER, FIRST_WANDER] = [0.6, 0.15];
const REACH_MARGIN = 1.2;
/** For a model that does not know how far its classes reach, as a share of a window's distance. */
const USUAL_REACH = 0.5;

const norm = ({ data }: Matrix): number => Math.sqrt(dot(data, data));
const shareOf = (step: number, constant: number): number => 1 - Math.exp(-step / constant);

class RunningMean {
  /** The covariance of the window in hand. */
  latest!: Matrix;
  /** The mean of recent windows, in the tangent space at the running one. */
  private readonly recent: Matrix;
  /** The part of that which the classes in use explain. A chase leaves it alone. */
  private readonly used: Matrix;
  /** The windows' mean squared distance from the recent mean. */
  private scatter = 0;
  private seconds = 0;
  private chaseEnds = 0;

  constructor(
    public whitener: Matrix,
    readonly timeConstant: number,
    private readonly reach: number | undefined,
    readonly isBlank: boolean,
  ) {
    this.recent = zeros(whitener.rows, whitener.cols);
    this.used = zeros(whitener.rows, whitener.cols);
  }

  learn(step: number, isMixed: boolean): void {
    const { recent, used, timeConstant } = this;
    const tangent = logMap(this.latest, this.whitener);
    this.seconds += step;
    const share = shareOf(step, timeConstant);
    if (this.isBlank && this.seconds < FIRST * timeConstant) return this.move(scaled(tangent, step / this.seconds));
    const change = addScaled(tangent.data.slice(), recent.data, -1);
    addScaled(recent.data, change, shareOf(step, RECENT * timeConstant));
    this.scatter += (this.scatter ? share : 1) * (dot(change, change) - this.scatter);
    const distance = Math.sqrt(this.scatter);
    const wander = this.seconds < FIRST * timeConstant ? FIRST_WANDER : WANDER;
    const reach = this.reach ?? USUAL_REACH * distance;
    if (norm(recent) > REACH_MARGIN * reach + wander * distance) this.chaseEnds = this.seconds + CHASE * timeConstant;
    const unexplained = plus(recent, scaled(used, Math.min(1, reach / norm(used) || 1)), -1);
    const isChasing = this.seconds < this.chaseEnds;
    if (!isChasing) addScaled(used.data, plus(recent, used, -1).data, shareOf(step, CHASE_PACE * timeConstant));
    const pace = isMixed ? 1 : this.isBlank ? BLANK_PACE : 0;
    if (!isChasing && pace === 0) return;
    const move = isChasing
      ? scaled(unexplained, shareOf(step, CHASE_PACE * timeConstant))
      : scaled(recent, pace * share);
    addScaled(recent.data, move.data, -1);
    this.move(move);
  }

  private move(tangent: Matrix): void {
    this.whitener = moveBy(this.whitener, tangent);
  }
}

export class RunningMeans {
  /** For the stages. */
  readonly centres: Centres;
  private readonly means = new Map<string, RunningMean>();
  private readonly spread: Spread | undefined;
  /** Each class's share of recent windows. */
  private recent: number[] | undefined;
  private waited = 0;

  constructor({ spread, starter }: Chain) {
    this.spread = spread;
    const follow: Centres['follow'] = (key, [covariance], trained, timeConstant) => {
      if (!this.means.has(key))
        this.means.set(key, new RunningMean(trained, timeConstant, spread?.reach[key], Boolean(starter)));
      const mean = this.means.get(key)!;
      mean.latest = covariance;
      return mean.whitener;
    };
    this.centres = { use: 'prediction', known: new Map(), follow };
  }

  reset(): void {
    this.means.clear();
    [this.recent, this.waited] = [undefined, 0];
  }

  /** Takes in the window that was just predicted. `step` is the seconds since the one before. */
  learn(probabilities: readonly number[], step: number): void {
    const [first] = this.means.values();
    if (!first) return;
    const usual = this.spread?.shares ?? probabilities.map(() => 1 / probabilities.length);
    const share = shareOf(step, RECENT * first.timeConstant);
    const leader = argmax(probabilities);
    this.recent = (this.recent ?? usual).map((earlier, at) => earlier + share * (Number(at === leader) - earlier));
    this.waited += step;
    if (this.waited < Math.min(SPACING, first.timeConstant / 20) - 1e-9) return;
    const isMixed = this.recent.every(
      (value, at) => value < usual[at] + (first.isBlank ? BLANK_HELD : HELD) * (1 - usual[at]),
    );
    for (const mean of this.means.values()) mean.learn(this.waited, isMixed);
    this.waited = 0;
  }
}

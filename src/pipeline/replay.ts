// Refits a chain from its source on one side of a split, and predicts the other.
import { hashOf, type Cache } from '../data/covariance';
import { pickTrials } from '../data/mixing';
import type { Data, FeaturesData, Predictions, RecordingData, Trial, TrialsData } from '../data/types';
import { overlapTest, segmentsWithout } from '../data/windows';
import { fromRows, toNumbers } from '../linalg/matrix';
import { stageNamed } from '../stages';
import { findWindows } from '../stages/epochs';
import type { Centres } from '../stages/stage';
import type { Fold } from '../stats/folds';
import { classesIn, epochsOf, type Prior } from './chain';
import type { Step } from './history';
import type { Model } from './model';
import { combine, priorCaveats, priorPredictions } from './prior';
import { applyStep, classify, fitStep, Workspace, type Replay } from './steps';

export interface Split {
  readonly train: readonly Trial[];
  readonly test: readonly Trial[];
  /** What training must not touch: the test trials, and those of an outer fold. */
  readonly held: readonly Trial[];
}

export interface Replayable {
  readonly source: Data;
  readonly plans: readonly Replay[];
  /** The trials that splits are made of, as `plans` cut them. */
  readonly trials: readonly Trial[];
  readonly cache: Cache;
  /** They are held fixed. */
  readonly priors?: readonly Prior[];
}

export interface Tested {
  readonly predictions: Predictions;
  readonly trials: readonly Trial[];
  readonly warnings: readonly string[];
}

/** A recording is not split until its trials are cut. */
interface Sides {
  readonly train: Data;
  readonly test?: Data;
  /** The step that led here. */
  readonly step?: Step;
  readonly predictions?: Predictions;
  readonly warnings: readonly string[];
}

type Window = Omit<Trial, 'slot'>;
type Side = (trial: Window, slot: number) => boolean;

export function splitOf(trials: readonly Trial[], { train, test }: Fold, outer: readonly Trial[] = []): Split {
  const tested = test.map((index) => trials[index]);
  return { train: train.map((index) => trials[index]), test: tested, held: [...outer, ...tested] };
}

/** A step that is held keeps its parameters, and so must those before it, since its own depend on theirs. */
export function replayable({ history, trials, content }: Model): Replayable {
  const { source, steps, cache } = history;
  if (!source || !trials) {
    throw new Error(
      'A model from a file holds no training data to refit. Score it on new data instead: source → bci-model → bci-evaluate.',
    );
  }
  const held = steps.findLastIndex(({ stage, options }) => stageNamed(stage).isHeld?.(options));
  const supervised = steps
    .slice(0, held + 1)
    .find(({ stage, options }) => stageNamed(stage).learns(options) === 'labels');
  if (supervised)
    throw new Error(
      `ICA components that were picked by eye hold bci-${supervised.stage} fixed too, and it has seen every label. Put bci-ica before it.`,
    );
  return {
    source,
    trials,
    cache,
    priors: content.priors,
    plans: steps.map((step, index) => (index <= held ? step : { stage: step.stage, options: step.options })),
  };
}

/** Runs one chain after another on a split, and keeps the steps that each shares with the one before. */
export class Replayer {
  private done: { key: string; sides: Sides }[] = [];
  private cutKey = '';
  private isTrain!: Side;
  private isTest!: Side;
  private held!: readonly Window[];
  /** Of both sides and neither, as the plans cut them. */
  private all!: readonly Trial[];
  private readonly centres: Centres = { use: 'fold', known: new Map() };

  constructor(
    private readonly base: Replayable,
    private readonly split: Split,
  ) {}

  async run(plans: readonly Replay[]): Promise<Tested> {
    this.locate(plans);
    const { source } = this.base;
    let sides: Sides = source.kind === 'recording' ? { train: source, warnings: [] } : this.divide(source, []);
    for (const [index, plan] of plans.entries()) {
      const key = JSON.stringify(plan.options);
      if (this.done[index]?.key !== key) {
        this.done.length = index;
        this.done.push({ key, sides: await this.advance(sides, plan, index) });
      }
      sides = this.done[index].sides;
    }
    const { trials } = sides.test as FeaturesData;
    const { priors = [] } = this.base;
    const predictions = priors.reduce(
      (own, prior) => combine(own, this.ask(prior, trials), prior.weight),
      sides.predictions!,
    );
    return { predictions, trials, warnings: [...sides.warnings, ...priorCaveats(priors, source, this.all)] };
  }

  /** What the last run fitted, and on which trials. */
  get fitted(): { steps: Step[]; trials: readonly Trial[] } {
    const sides = this.done.map((one) => one.sides);
    return { steps: sides.map(({ step }) => step!), trials: (sides.at(-1)!.train as FeaturesData).trials };
  }

  /** A prior learns nothing here, so its answers for all the trials serve every fold. */
  private ask({ chain }: Prior, trials: readonly Trial[]): Predictions {
    const { source, cache } = this.base;
    const key = hashOf('prior', chain.trained, chain.steps.at(-1), chain.priors?.length, this.all);
    if (!cache.has(key)) {
      const centres: Centres = { use: 'prediction', known: new Map() };
      cache.set(key, fromRows(priorPredictions(chain, source, this.all, { centres }).probabilities).data);
    }
    const [classes, rows] = [classesIn(chain), new Map(this.all.map(({ slot }, row) => [slot, row]))];
    const rowOf = (row: number): number[] =>
      toNumbers(cache.get(key)!.subarray(row * classes.length, (row + 1) * classes.length));
    return { classes, labels: [], probabilities: trials.map(({ slot }) => rowOf(rows.get(slot)!)) };
  }

  /** Finds the split's trials among those that `plans` cut. */
  private locate(plans: readonly Replay[]): void {
    const { source, trials } = this.base;
    const key = JSON.stringify([epochsOf(plans)]);
    if (key === this.cutKey) return;
    [this.cutKey, this.done] = [key, []];
    const isSameCut = key === JSON.stringify([epochsOf(this.base.plans)]);
    const anchors = new Set(trials.map(({ anchor }) => anchor));
    // Cut another way, a trial is known by its cue, and a window by the one that its middle lies in.
    const among = (side: readonly Trial[]): Side => {
      const own = new Set(side.map((trial) => (isSameCut ? trial.slot : trial.anchor)));
      const touches = overlapTest(side);
      return ({ anchor }, slot) =>
        isSameCut ? own.has(slot) : anchors.has(anchor) ? own.has(anchor) : touches(anchor, anchor + 1);
    };
    const { train, test, held } = this.split;
    this.held = isSameCut ? held : findWindows(source as RecordingData, epochsOf(plans)!).windows.filter(among(held));
    const [isKnown, touchesHeld] = [among(train), overlapTest(this.held)];
    this.isTrain = (trial, slot) => isKnown(trial, slot) && !touchesHeld(trial.start, trial.end);
    this.isTest = among(test);
  }

  private divide(data: TrialsData | FeaturesData, warnings: readonly string[]): Sides {
    this.all = data.trials;
    const [train, test] = [this.isTrain, this.isTest].map((isIn) =>
      pickTrials(
        data,
        data.trials.flatMap((trial, index) => (isIn(trial, trial.slot) ? [index] : [])),
      ),
    );
    if (train.trials.length === 0 || test.trials.length === 0)
      throw new Error('A fold has no trials left. Use fewer folds.');
    return { train, test, warnings };
  }

  /** A run that gives no training trial goes whole, with the rests between its trials. */
  private withoutHeld(recording: RecordingData): RecordingData {
    const trained = new Set(this.split.train.map(({ group }) => group));
    const tested = new Set(this.held.map(({ group }) => group));
    const runs = recording.segments.filter(({ group }) => trained.has(group) || !tested.has(group));
    return { ...recording, segments: segmentsWithout(runs, this.held) };
  }

  private async advance({ train, test, warnings: earlier }: Sides, plan: Replay, index: number): Promise<Sides> {
    const workspace = new Workspace({ cache: this.base.cache, centres: this.centres });
    const context = workspace.at(index);
    const stage = stageNamed(plan.stage);
    const learns = stage.learns(plan.options) !== 'nothing';
    const step = await fitStep(learns && train.kind === 'recording' ? this.withoutHeld(train) : train, plan, context);
    const applied = applyStep(train, step, context);
    const warnings = [...earlier, ...workspace.warnings];
    if (!test)
      return {
        ...(applied.kind === 'recording' ? { train: applied, warnings } : this.divide(applied, warnings)),
        step,
      };
    const isLast = index === this.base.plans.length - 1;
    return {
      step,
      train: applied,
      test: applyStep(test, step, context),
      warnings,
      ...(isLast && { predictions: classify(test as FeaturesData, step) }),
    };
  }
}

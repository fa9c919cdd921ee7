// Refits a model without one stretch of its recording, and plays that stretch through the live path.
import type { Predictions, RecordingData, Trial } from '../../../data/types';
import { Replayer, type Replayable, type Split } from '../../../pipeline/replay';
import { tuneWithin } from '../../../pipeline/search';
import { contentOf } from '../../../pipeline/trained';
import type { TuneOptions } from '../../../pipeline/tune-grid';
import { Predictor } from '../predictor';
import { slideAlong } from '../predictor/apply';
import type { Period } from './periods';

/** In seconds. It is played first, and not counted, so that a running mean is as it would be in use. */
const WARM_UP = 30;

export interface Stretch {
  readonly base: Replayable;
  readonly periods: readonly Period[];
  /** Of a window, in samples. */
  readonly length: number;
  readonly hop: number;
  readonly search?: TuneOptions;
}

export interface Replayed {
  readonly predictions?: Predictions;
  /** The seconds from a window's end until it can be decided. */
  readonly delay: number;
  readonly classes: number;
  readonly warnings: readonly string[];
}

/** Training touches no sample of any window that is counted. */
function splitAround(trials: readonly Trial[], periods: readonly Period[], length: number): Split {
  const [start, end] = [periods[0].start - length, periods.at(-1)!.end + length / 4];
  const isClear = (trial: Trial): boolean => trial.end <= start || trial.start >= end;
  const test = trials.filter((trial) => trial.start >= start && trial.end <= end);
  const whole = {
    start: Math.max(0, start),
    end: Math.ceil(end),
    anchor: NaN,
    span: NaN,
    slot: -1,
    group: periods[0].group,
  };
  return { train: trials.filter(isClear), test, held: [...test, whole] };
}

export async function replayStretch({ base, periods, length, hop, search }: Stretch): Promise<Replayed> {
  const source = base.source as RecordingData;
  const split = splitAround(base.trials, periods, length);
  const replayer = new Replayer(base, split);
  const { predictions: tested, warnings } = await replayer.run(
    search ? (await tuneWithin(base, split, search)).plans : base.plans,
  );
  const { steps, trials } = replayer.fitted;
  const predictor = new Predictor(hop);
  predictor.use({ ...contentOf(source, steps, trials), priors: base.priors, steps });
  const [from, to] = [periods[0].start - length - Math.round(WARM_UP * source.rate), periods.at(-1)!.end + length];
  const groups = new Set(periods.map(({ group }) => group));
  const played = source.segments
    .filter(({ start, end, group }) => end > from && start < to && groups.has(group))
    .map(({ start, end }) => ({ start: Math.max(start, from), end: Math.min(end, to) }));
  const { predictions } = slideAlong(predictor, source, played);
  return { predictions, delay: predictor.delay, classes: tested.classes.length, warnings };
}

// Makes a Model of a fitted chain, with what it must remember of its training data.
import type { Data, Signal, Trial } from '../data/types';
import { learnLimits, type Limits } from '../gate/limits';
import { Meter } from '../gate/meter';
import { dot, sum, zeros, addScaled, type Matrix } from '../linalg/matrix';
import { logMap } from '../linalg/riemann';
import { trialLength } from '../stages/epochs';
import { classesToLearn, type Centres } from '../stages/stage';
import { defineTask, type Runner } from '../tasks/task';
import { epochsOf, type Chain, type ModelContent, type Spread } from './chain';
import { compile } from './compile';
import { evenly, fingerprints, roughnessOf, rowsAt, windowOf } from './fingerprints';
import { learningOf } from './gates';
import type { History, Step } from './history';
import { Model } from './model';
import { shapeOf } from './shape';
import { predictAt, Workspace } from './steps';

/** More windows than this change the limits little. */
const MOST_WINDOWS = 100;
const LEAST_A_CLASS = 10;

function gateLimits(chain: Chain, source: Signal, classes: readonly Trial[][]): Limits {
  const learning = learningOf(chain);
  const [meter, rows] = [new Meter(source.rate, learning.low), rowsAt(source, compile(chain).needed)];
  return learnLimits(
    classes.map((trials) => trials.map((trial) => meter.measure({ rows, ...windowOf(source, trial) }))),
    learning,
  );
}

/** Listens in on the covariances that re-centring is given. */
function reachOf(chain: Chain, source: Signal, classes: readonly Trial[][]): Spread['reach'] {
  const reach: Record<string, number> = {};
  const follow: Centres['follow'] = (key, covariances, trained) => {
    let at = 0;
    const distances = classes.map(({ length }) => {
      const mean: Matrix = zeros(trained.rows, trained.cols);
      for (const one of covariances.slice(at, (at += length)))
        addScaled(mean.data, logMap(one, trained).data, 1 / length);
      return Math.sqrt(dot(mean.data, mean.data));
    });
    reach[key] = Number(Math.max(...distances).toPrecision(4));
    return trained;
  };
  predictAt(
    source,
    classes.flat(),
    chain.steps,
    new Workspace({ centres: { use: 'prediction', known: new Map(), follow } }),
  );
  return reach;
}

function outlineOf(source: Signal, steps: readonly Step[]): Chain {
  const length = source.kind === 'recording' ? trialLength(epochsOf(steps)!, source.rate) : source.length;
  return { trained: new Date().toISOString(), input: shapeOf(source, length), fingerprints: [], steps };
}

function sampleOf(trials: readonly Trial[]): Trial[][] {
  const { members } = classesToLearn(trials);
  const most = Math.max(LEAST_A_CLASS, Math.floor(MOST_WINDOWS / members.length));
  return members.map((indices) => evenly(indices, most).map((index) => trials[index]));
}

/** `trials` are those that reached the classifier. `gate` is for where the limits are known already. */
export function contentOf(source: Data, steps: readonly Step[], trials: readonly Trial[], gate?: Limits): ModelContent {
  if (source.kind === 'features') {
    const trained = new Date().toISOString();
    return { trained, input: shapeOf(source), fingerprints: fingerprints(source, trials, new Set()) };
  }
  const chain = outlineOf(source, steps);
  const { needed } = compile(chain);
  const classes = sampleOf(trials);
  const counts = classesToLearn(trials).members.map((indices) => indices.length);
  return {
    trained: chain.trained,
    input: chain.input,
    fingerprints: fingerprints(source, trials, needed),
    ...(source.kind === 'recording' && { cues: fingerprints(source, trials, needed, 'anchor') }),
    roughness: roughnessOf(source, trials, needed),
    gate: gate ?? gateLimits(chain, source, classes),
    ...(steps.some(({ options }) => options.recentre) && {
      spread: { shares: counts.map((count) => count / sum(counts)), reach: reachOf(chain, source, classes) },
    }),
  };
}

interface Training<D extends Data> {
  readonly source: D;
  readonly steps: readonly Step[];
  readonly trials: readonly Trial[];
}

export const gateTask = defineTask(__filename, 'gateTask', ({ source, steps, trials }: Training<Signal>) =>
  gateLimits(outlineOf(source, steps), source, sampleOf(trials)),
);

/** The limits owe nothing to the classifier, so another worker learns them while it is fitted. */
export async function earlyGate(
  { source, steps }: History,
  trials: readonly Trial[],
  runner: Runner,
): Promise<Limits | undefined> {
  if (!source || source.kind === 'features' || runner.width < 2) return undefined;
  // The fit or `contentOf` will meet the same failure, and tell it.
  return runner.run(gateTask, { source, steps, trials }).catch(() => undefined);
}

export const contentTask = defineTask(
  __filename,
  'contentTask',
  ({ source, steps, trials, gate }: Training<Data> & { gate?: Limits }) => contentOf(source, steps, trials, gate),
);

export async function trainedModel(
  history: History,
  trials: readonly Trial[],
  runner: Runner,
  more: Partial<ModelContent> = {},
): Promise<Model> {
  const { source, steps } = history;
  const content = await runner.run(contentTask, { source: source!, steps, trials, gate: more.gate });
  return new Model({ ...content, ...more }, history, trials);
}

// Applies a model to a batch: a Recording to cut, Trials, or Features.
import type { Data, Predictions, Signal, Trial } from '../data/types';
import { areRelated } from '../data/windows';
import { findWindows, trialLength } from '../stages/epochs';
import { LEAST_TRIALS, recentreCaveats } from '../stages/recentre';
import type { Centres } from '../stages/stage';
import { dependence } from '../stats/folds';
import { defineTask, inline, type Runner } from '../tasks/task';
import { wrongPayload } from './accept';
import { epochsOf, withPriors, type Chain } from './chain';
import { compile } from './compile';
import { countSeen, roughnessOf, unitWarnings } from './fingerprints';
import { faultWarnings, gateOf, NO_FAULT, trialFaults, type Fault } from './gates';
import type { Step } from './history';
import { matchData, type Matched } from './match';
import type { Model } from './model';
import type { Payload } from './payloads';
import { addPriors, priorCaveats } from './prior';
import { ratioFor, resamplingNote } from './rate';
import { applyStep, predictWith, Workspace } from './steps';
import { refitWarnings, trailOf } from './trail';

/** Filtering this many samples takes about as long as a trip to a worker. */
const MOST_INLINE = 200_000;

export interface Batch {
  readonly data: Data;
  /** The step that cut the data, or is to cut it in place of the model's own. */
  readonly cut?: Step;
  readonly warnings: readonly string[];
}

export interface Predicted {
  readonly predictions: Predictions;
  readonly warnings: readonly string[];
}

export interface Applying {
  /** The running means of `recentre`, which are brought up to date. */
  readonly centres: Centres;
  readonly isGated: boolean;
}

const isSame = (a: Step, b: Step): boolean =>
  a.stage === b.stage && JSON.stringify(a.options) === JSON.stringify(b.options);
const onlyPicks = ({ stage, options }: Step): boolean =>
  stage === 'channels' && String(options.reference).toLowerCase() === 'none';

/** The model runs every step itself, so data that has been through the same ones is taken from before them. */
export function rewind(model: Model, payload: Payload): Batch {
  const { content, history } = payload;
  const { input, steps } = model.chain;
  if (input.kind === 'features') {
    if (content.kind !== 'features') throw wrongPayload(payload, ['features']);
    return { data: content, warnings: refitWarnings(trailOf(history)) };
  }
  const before = new Set(model.history.lost.map(({ node }) => node));
  const repeated = history.lost.find(
    ({ node }) => node !== 'bci-epochs' && !before.has(node) && steps.some(({ stage }) => node === `bci-${stage}`),
  );
  const had = new Set(trailOf(history).map(({ node }) => node));
  const lacking = [...before].filter((node) => node !== 'bci-epochs' && !had.has(node));
  const warnings = [
    ...(repeated ? [`The data has been through ${repeated.node} already, and the model applies its own too.`] : []),
    ...(lacking.length > 0
      ? [
          `The model lacks ${lacking.join(', ')}, which its training data went through, and this data shows no sign of it.`,
        ]
      : []),
  ];
  const foreign = history.steps.filter(
    (step) => step.stage !== 'epochs' && !onlyPicks(step) && !steps.some((own) => isSame(own, step)),
  );
  const unexpected = foreign.find(({ stage }) => !before.has(`bci-${stage}`));
  if (unexpected) {
    throw new Error(
      `The data has been through a bci-${unexpected.stage} that the model was not trained with. ` +
        'The model applies all its own steps: wire it straight from the source, or from bci-epochs.',
    );
  }
  const picks = history.steps.filter((step) => onlyPicks(step) && !steps.some((own) => isSame(own, step)));
  const picked = (): Data =>
    picks.reduce((from, step) => applyStep(from, step, new Workspace().at(0)), history.source!);
  const data = foreign.length > 0 ? content : picked();
  if (data.kind === 'features') throw wrongPayload(payload, ['recording', 'trials']);
  warnings.push(...refitWarnings(foreign.length > 0 ? trailOf(history) : history.lost));
  return {
    data,
    cut: foreign.length > 0 ? undefined : history.steps.find(({ stage }) => stage === 'epochs'),
    warnings,
  };
}

function stepsFor(
  { steps, input }: Chain,
  data: Signal,
  cut: Step | undefined,
  warn: (text: string) => void,
): readonly Step[] {
  const place = steps.findIndex(({ stage }) => stage === 'epochs');
  const length = data.kind === 'trials' ? data.length : trialLength(epochsOf(cut ? [cut] : steps)!, data.rate);
  if (length !== input.length) warn(`The trials have ${length} samples, and the model was trained on ${input.length}.`);
  if (data.kind === 'trials' && steps.slice(0, Math.max(place, 0)).some(({ stage }) => stage === 'filter-bank')) {
    warn(
      'The model was trained with a filter ahead of bci-epochs, and these trials are cut already, so their edges differ. Send the Recording.',
    );
  }
  if (place < 0) return cut ? [cut, ...steps] : steps;
  return data.kind === 'trials' ? steps.toSpliced(place, 1) : steps.with(place, cut ?? steps[place]);
}

/** The trials as the data gave them, before any resampling: that is how a model knows them. */
function asGiven({ given, data }: Matched, trials: readonly Trial[], steps: readonly Step[]): [Data, readonly Trial[]] {
  if (given.kind !== 'recording' || given.rate === (data as Signal).rate) return [given, trials];
  const { windows } = findWindows(given, epochsOf(steps)!);
  return [given, windows.map((window, slot) => ({ ...window, slot }))];
}

function unsettledWarnings(chain: Chain, { known }: Centres, count: number): string[] {
  const hasMean = count >= LEAST_TRIALS || [...known.values()].some((centre) => centre.count >= LEAST_TRIALS);
  if (hasMean || !withPriors(chain).some(({ starter }) => starter)) return [];
  return [`The starter model needs ${LEAST_TRIALS} trials to find the signal's mean. Until then it means little.`];
}

export const predictTask = defineTask(
  __filename,
  'predictTask',
  ({
    chain,
    batch,
    isGated,
    ...running
  }: { chain: Chain; batch: Batch } & Applying): Predicted & Pick<Centres, 'known'> => {
    const warnings = [...batch.warnings];
    const matched = matchData(chain, batch.data);
    const source = matched.data;
    const steps =
      source.kind === 'features' ? chain.steps : stepsFor(chain, source, batch.cut, (text) => warnings.push(text));
    const centres = { ...running.centres, known: new Map(running.centres.known), isBlank: Boolean(chain.starter) };
    const workspace = new Workspace({ centres });
    const { features, ...own } = predictWith(source, steps, workspace);
    const { trials } = features;
    let faults = trials.map(() => NO_FAULT);
    const onFaults = (found: readonly Fault[]): void =>
      void (faults = faults.map((fault, index) => (fault === NO_FAULT ? found[index] : fault)));
    if (source.kind !== 'features') {
      onFaults(trialFaults(chain, source, trials, isGated ? gateOf(chain, false) : undefined));
      if (!chain.starter)
        warnings.push(...unitWarnings(chain.roughness, roughnessOf(source, trials, compile(chain).needed)));
    }
    const joined = addPriors(own, chain.priors, source, trials, { centres, onFaults, isGated });
    const isSound = faults.every((fault) => fault === NO_FAULT);
    const predictions = isSound
      ? joined
      : { ...joined, quality: faults.map(({ quality }) => quality), causes: faults.map(({ cause }) => cause) };
    warnings.push(
      ...faultWarnings(predictions, 'trial'),
      ...workspace.warnings,
      ...unsettledWarnings(chain, centres, trials.length),
    );
    const given = asGiven(matched, trials, steps);
    const seen = Math.min(trials.length, Math.max(countSeen(chain, source, trials), countSeen(chain, ...given)));
    const spans = predictions.truth && areRelated(trials) && dependence(trials);
    const recentre = steps.some(({ options }) => options.recentre);
    const caveats = [
      ...new Set([...warnings, ...recentreCaveats({ recentre }), ...priorCaveats(chain.priors, ...given)]),
    ];
    const about = {
      ...(spans && { spans }),
      ...(seen > 0 && { seen }),
      ...(predictions.truth && caveats.length > 0 && { caveats }),
      ...(chain.starter && { starter: chain.starter }),
    };
    // A faulty trial must not drag the running mean away.
    return { predictions: { ...predictions, ...about }, warnings, known: (isSound ? centres : running.centres).known };
  },
);

export function resamplingWarnings(chain: Chain, data: Data): string[] {
  return data.kind !== 'features' && ratioFor(chain, data.rate) ? [resamplingNote(data.rate, chain.input.rate!)] : [];
}

export async function predictBatch(
  { chain }: Model,
  batch: Batch,
  applying: Applying,
  runner: Runner,
): Promise<Predicted> {
  const { data } = batch;
  const { template } = compile(chain);
  const bands = template.kind === 'trials' ? template.bands.length : 1;
  const size =
    data.kind === 'features'
      ? data.values.data.length
      : bands * chain.input.names.length * data.bands[0].rows[0].length;
  const isSmall = size <= MOST_INLINE && data.kind !== 'recording' && data.trials.length <= 2;
  const { predictions, warnings, known } = await (isSmall ? inline : runner).run(predictTask, {
    chain,
    batch,
    ...applying,
  });
  for (const [key, centre] of known) applying.centres.known.set(key, centre);
  return { predictions, warnings: [...resamplingWarnings(chain, data), ...warnings] };
}

// Applies a model to a batch: a Recording to cut, Trials, or Features.
import { channelNames, listed } from '../data/describe';
import type { Data, Predictions, Signal, Trial } from '../data/types';
import { windowQuality } from '../data/window-quality';
import { areRelated } from '../data/windows';
import { trialLength } from '../stages/epochs';
import { recentreCaveats } from '../stages/recentre';
import type { Centres } from '../stages/stage';
import { dependence } from '../stats/folds';
import { defineTask, inline, type Runner } from '../tasks/task';
import { wrongPayload } from './accept';
import { compile } from './compile';
import { fingerprints, roughnessOf, startOf, unitWarnings } from './fingerprints';
import type { Step } from './history';
import { epochsOf, type Chain, type Model } from './model';
import type { Payload } from './payloads';
import { matchFeatures, matchSignal } from './shape';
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

const knownPrints = new WeakMap<Chain, Set<number>>();

function countSeen(chain: Chain, source: Data, trials: readonly Trial[]): number {
  if (!knownPrints.has(chain))
    knownPrints.set(chain, new Set([...chain.fingerprints, ...(chain.cues ?? [])].filter(Boolean)));
  const [known, { needed }] = [knownPrints.get(chain)!, compile(chain)];
  const cues = source.kind === 'recording' ? fingerprints(source, trials, needed, 'cue') : [];
  return fingerprints(source, trials, needed).filter((print, index) => known.has(print) || known.has(cues[index]))
    .length;
}

/** A model takes a dead electrode for a strong sign of one class, and is sure of it. */
function faultWarnings(source: Signal, trials: readonly Trial[], needed: ReadonlySet<number>): string[] {
  const [rows, names] = [source.bands.flatMap((band) => band.rows), channelNames(source)];
  const faults = [...needed].flatMap((channel) => {
    const { length } = trials.filter((trial) => {
      const samples = source.kind === 'trials' ? source.length : trial.end - trial.start;
      return windowQuality(rows[channel], startOf(source, trial), samples, source.rate, 0) !== 'ok';
    });
    return length > 0 ? [`${names[channel]} (${length} of ${trials.length} trials)`] : [];
  });
  if (faults.length === 0) return [];
  return [`Channels that the model uses are flat or railed, so those predictions mean little: ${listed(faults, 6)}.`];
}

export const predictTask = defineTask(
  __filename,
  'predictTask',
  ({ chain, batch, centres }: { chain: Chain; batch: Batch; centres: Centres }): Predicted & { centres: Centres } => {
    const { needed } = compile(chain);
    const warnings = [...batch.warnings];
    const source =
      batch.data.kind === 'features'
        ? matchFeatures(chain.input, batch.data)
        : matchSignal(chain.input, batch.data, (index) => needed.has(index));
    const steps =
      source.kind === 'features' ? chain.steps : stepsFor(chain, source, batch.cut, (text) => warnings.push(text));
    const workspace = new Workspace({ centres });
    const { features, ...predictions } = predictWith(source, steps, workspace);
    const { trials } = features;
    if (source.kind !== 'features')
      warnings.push(
        ...unitWarnings(chain.roughness, roughnessOf(source, trials, needed)),
        ...faultWarnings(source, trials, needed),
      );
    warnings.push(...workspace.warnings);
    const seen = countSeen(chain, source, trials);
    const spans = predictions.truth && areRelated(trials) && dependence(trials);
    const caveats = [...warnings, ...recentreCaveats({ recentre: steps.some(({ options }) => options.recentre) })];
    const about = {
      ...(spans && { spans }),
      ...(seen > 0 && { seen }),
      ...(predictions.truth && caveats.length > 0 && { caveats }),
    };
    return { predictions: { ...predictions, ...about }, warnings, centres };
  },
);

/** `centres` holds the running means of `recentre`, and is brought up to date. */
export async function predictBatch(
  { chain }: Model,
  batch: Batch,
  centres: Centres,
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
  const result = await (isSmall ? inline : runner).run(predictTask, { chain, batch, centres });
  for (const [key, whitener] of result.centres.known) centres.known.set(key, whitener);
  return result;
}

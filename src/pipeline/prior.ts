// Adds another model's log-odds to a model's own.
import { listed } from '../data/describe';
import type { Data, Predictions, Trial } from '../data/types';
import { argmax, sum } from '../linalg/matrix';
import type { Options, OptionSpecs } from '../options/spec';
import { recentreCaveats } from '../stages/recentre';
import type { Centres } from '../stages/stage';
import { classesIn, MOST_MODELS, withPriors, type Chain, type Prior } from './chain';
import { countSeen } from './fingerprints';
import { gateOf, trialFaults, type Fault } from './gates';
import { matchData, placesIn } from './match';
import { Model } from './model';
import { ratioFor } from './rate';
import { droppedRuleWarnings } from './rehearsal';
import type { Outcome } from './run';
import { predictAt, Workspace } from './steps';

/** A classifier's certainty is rounding, and two opposite certainties would leave nothing to divide. */
const LEAST_PROBABILITY = 1e-15;

export const priorOptions = {
  prior: {
    kind: 'text',
    default: 'hands',
    suggestions: ['hands'],
    label: 'Prior',
    help: "The starter model hands, or the path of a model file, such as yesterday's.",
  },
  weight: {
    kind: 'number',
    default: 1,
    min: 0,
    max: 10,
    label: 'Weight',
    help: "What the prior's log-odds are multiplied by. 1 trusts it as much as the model's own.",
  },
} as const satisfies OptionSpecs;
export type PriorOptions = Options<typeof priorOptions>;

/** The classes that both know share out anew what the model gave them together. Other classes keep theirs. */
export function combine(own: Predictions, prior: Predictions, weight: number): Predictions {
  const { classes } = own;
  const places = classes.map((name) => prior.classes.indexOf(name));
  const log = (probability: number): number => Math.log(Math.max(LEAST_PROBABILITY, probability));
  const probabilities = own.probabilities.map((row, trial) => {
    const logs = row.map((value, at) =>
      places[at] < 0 ? -Infinity : log(value) + weight * log(prior.probabilities[trial][places[at]]),
    );
    const odds = logs.map((value) => Math.exp(value - Math.max(...logs)));
    const scale = sum(row.filter((_, at) => places[at] >= 0)) / sum(odds);
    return row.map((value, at) => (places[at] < 0 ? value : Math.min(1, odds[at] * scale)));
  });
  const result = { ...own, labels: probabilities.map((row) => classes[argmax(row)]), probabilities };
  // An SVM's own values would no longer agree with the labels.
  delete result.decisions;
  return result;
}

export interface PriorRun {
  readonly centres: Centres;
  /** Hears of faults in each model's channels, one for each trial. */
  readonly onFaults?: (faults: readonly Fault[]) => void;
  readonly isGated?: boolean;
}

/** What a prior makes of these trials of `source`. It is never refitted. */
export function priorPredictions(chain: Chain, source: Data, trials: readonly Trial[], run: PriorRun): Predictions {
  const { data, moved } = matchData(chain, source);
  const own = trials.map(moved);
  const centres = {
    ...run.centres,
    scope: `${run.centres.scope ?? ''}/${chain.trained}`,
    isBlank: Boolean(chain.starter),
  };
  if (data.kind !== 'features')
    run.onFaults?.(trialFaults(chain, data, own, run.isGated ? gateOf(chain, true) : undefined));
  const predictions = predictAt(data, own, chain.steps, new Workspace({ centres }));
  return addPriors(predictions, chain.priors, source, trials, { ...run, centres });
}

export function addPriors(
  own: Predictions,
  priors: readonly Prior[] = [],
  source: Data,
  trials: readonly Trial[],
  run: PriorRun,
): Predictions {
  return priors.reduce(
    (sofar, { chain, weight }) => combine(sofar, priorPredictions(chain, source, trials, run), weight),
    own,
  );
}

/** What a score of these trials must say of the priors. */
export function priorCaveats(priors: readonly Prior[] = [], source: Data, trials: readonly Trial[]): string[] {
  return priors.flatMap(({ name, chain }) => {
    const chains = withPriors(chain);
    const seen = Math.max(...chains.map((one) => countSeen(one, source, trials, placesIn(one, source))));
    const recentre = chains.some(({ steps }) => steps.some(({ options }) => options.recentre));
    const leak = `The prior (${name}) was trained on ${seen} of these ${trials.length} trials, so the score is too high. Test on data that it has not seen.`;
    return [...(seen > 0 ? [leak] : []), ...recentreCaveats({ recentre })];
  });
}

function checkFits(own: Chain, prior: Chain): void {
  const [classes, known] = [classesIn(own), classesIn(prior)];
  if (classes.filter((name) => known.includes(name)).length < 2)
    throw new Error(
      `The prior knows ${listed(known)}, and the model ${listed(classes)}. They must share two classes: name them alike in bci-epochs, as in T1=left.`,
    );
  if ((own.input.kind === 'features') !== (prior.input.kind === 'features'))
    throw new Error(
      'One of the model and the prior takes plain features, and the other signals. Both must take the same.',
    );
  if (withPriors(own).length + withPriors(prior).length > MOST_MODELS)
    throw new Error(`That would join over ${MOST_MODELS} models. Use a prior that has none of its own.`);
  for (const chain of withPriors(prior)) {
    placesIn(chain, own.input.names);
    if (own.input.rate) ratioFor(chain, own.input.rate);
  }
}

export function unreadPrior(path: string, error: unknown): Error {
  const { code, message } = error as NodeJS.ErrnoException;
  const reason = code === 'ENOENT' ? `There is no file ${path}.` : message.replace(/\.?$/, '.');
  return new Error(`Cannot read the prior. ${reason} Give "hands", or a file that bci-model saved.`);
}

export function attachPrior(model: Model, prior: Model, name: string, weight: number): Outcome<Model> {
  try {
    checkFits(model.chain, prior.chain);
  } catch (error) {
    throw new Error(`Cannot add the prior ${name}. ${(error as Error).message}`);
  }
  const { rehearsal, priors = [], ...content } = model.content;
  const shared = model.classes.filter((label) => prior.classes.includes(label));
  const added = { name, weight, chain: { ...prior.chain, rehearsal: undefined } };
  return {
    payload: new Model({ ...content, priors: [...priors, added] }, model.history, model.trials),
    summary: `${name} × ${weight}: ${listed(shared, 4)}`,
    warnings: droppedRuleWarnings(rehearsal, 'bci-prior'),
  };
}

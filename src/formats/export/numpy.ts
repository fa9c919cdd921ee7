// The arrays of each payload, named as scikit-learn's users expect.
import { trialSamples } from '../../data/samples';
import { channelKinds, channelNames, groupsOf, labelsOf } from '../../data/describe';
import type { FeaturesData, Predictions, Trial, TrialsData } from '../../data/types';
import type { Content } from '../own/content';
import type { PlainScore } from '../own/results';
import { archive, floats, integers, streamed, texts, type NpyArray } from './npy';

type Arrays = Record<string, NpyArray | undefined>;

function trialArrays(trials: readonly Trial[]): Arrays {
  const [labels, groups] = [labelsOf(trials), groupsOf(trials)];
  const areNumbers = groups?.every((group) => typeof group === 'number');
  return {
    y: labels && texts(labels),
    groups: groups && (areNumbers ? integers(groups as number[]) : texts(groups.map(String))),
  };
}

function signalArrays(data: TrialsData): Arrays {
  const names = channelNames(data);
  function* rows(): Generator<Float64Array> {
    for (const trial of trialSamples(data)) yield* trial;
  }
  return {
    X: streamed([data.trials.length, names.length, data.length], rows()),
    ...trialArrays(data.trials),
    rate: floats([data.rate], []),
    channels: texts(names),
    kinds: texts(channelKinds(data)),
  };
}

function featureArrays({ values: { rows, cols, data }, trials, names }: FeaturesData): Arrays {
  return { X: streamed([rows, cols], [data]), ...trialArrays(trials), names: texts(names) };
}

function predictionArrays(predictions: Predictions): Arrays {
  const { classes, labels, probabilities, decisions, truth, times, spans, quality } = predictions;
  return {
    classes: texts(classes),
    labels: texts(labels),
    probabilities: floats(probabilities.flat(), [labels.length, classes.length]),
    decisions: decisions && floats(decisions.flat(), [labels.length, decisions[0]?.length ?? 0]),
    truth: truth && texts(truth),
    times: times && floats(times),
    spans: spans && integers(spans),
    quality: quality && texts(quality),
  };
}

function scoreArrays(score: PlainScore): Arrays {
  const { classes, confusion, interval, scheme, folds, caveats } = score;
  const scalars = (make: typeof floats, names: readonly (keyof PlainScore)[]): Arrays =>
    Object.fromEntries(
      names.map((name) => [name, typeof score[name] === 'number' ? make([score[name]], []) : undefined]),
    );
  return {
    ...scalars(floats, ['accuracy', 'kappa', 'auc', 'chance', 'threshold']),
    ...scalars(integers, ['correct', 'trials', 'independent', 'seed']),
    interval: interval && floats(interval),
    scheme: scheme === undefined ? undefined : texts([scheme], []),
    classes: texts(classes),
    confusion: integers(confusion.flat(), [classes.length, classes.length]),
    fold_names: folds && texts(folds.map(({ name }) => String(name))),
    fold_accuracy: folds && floats(folds.map(({ accuracy }) => accuracy)),
    fold_correct: folds && integers(folds.map(({ correct }) => correct)),
    fold_trials: folds && integers(folds.map(({ trials }) => trials)),
    caveats: caveats && texts(caveats),
  };
}

export function writeNumpy(content: Exclude<Content, { kind: 'model' | 'study' }>): Iterable<Uint8Array> {
  if (content.kind === 'score') return archive(scoreArrays(content.score));
  if (content.kind === 'predictions') return archive(predictionArrays(content.predictions));
  const data = content.data as TrialsData | FeaturesData;
  return archive(data.kind === 'trials' ? signalArrays(data) : featureArrays(data));
}

// Features by class, what they tell of the class, and what a classifier makes of them.
import { classesOf, labelsOf } from '../data/describe';
import type { FeaturesData } from '../data/types';
import { range, rowsOf, sum, transpose } from '../linalg/matrix';
import type { Step } from '../pipeline/history';
import { mutualInformation } from '../stages/select';
import { pairsOf } from '../stages/svm/calibrate';
import { spread } from './excerpt';
import { firstOf, rounded, sentences, type Bars, type Chart, type Figure } from './figure';

const MOST_POINTS = 1500;
const MOST_CLASSES = 21;
const MOST_BARS = 12;
/** Features × trials², which is what mutual information costs. */
const MOST_WORK = 3e8;
const FLATTERS = 'On the training trials, which flatters it.';

function membersOf({ trials }: FeaturesData): { classes: string[]; members: number[][] } {
  const labels = labelsOf(trials);
  const members = new Map(classesOf(labels).map((name) => [name, [] as number[]]));
  labels?.forEach((label, trial) => members.get(label)!.push(trial));
  return { classes: [...members.keys()], members: [...members.values()] };
}

/** The share of a feature's variance that lies between the classes. */
function separation(feature: Float64Array, members: readonly (readonly number[])[]): number {
  const mean = sum(feature) / feature.length;
  const between = members.map((own) => sum(own.map((trial) => feature[trial] - mean)) ** 2 / own.length);
  return sum(between) / sum(feature.map((value) => (value - mean) ** 2)) || 0;
}

const largestFirst = (values: readonly number[]): number[] =>
  range(values.length).sort((a, b) => values[b] - values[a]);

export function scatter(data: FeaturesData): Chart {
  const { classes, members } = membersOf(data);
  const features = rowsOf(transpose(data.values));
  const [first, second] = largestFirst(features.map((feature) => separation(feature, members)));
  const groups = members.length > 0 ? members.slice(0, MOST_CLASSES) : [range(data.trials.length)];
  const series = groups.map((all, colour) => {
    const trials = spread(all, Math.ceil(MOST_POINTS / groups.length));
    const on = (feature: number): number[] => trials.map((trial) => rounded(features[feature][trial], 6));
    const [x, y] = second === undefined ? [trials.map((trial) => trial + 1), on(first)] : [on(first), on(second)];
    return { label: classes[colour], colour, x, y, marks: 'points' as const };
  });
  const shown = sum(series.map(({ x }) => x.length));
  const which = classes.length > 1 ? 'The two that part the classes best' : 'The first two';
  return {
    kind: 'chart',
    name: 'scatter',
    title: classes.length > 0 ? 'Features by class' : 'Features',
    note: sentences(
      features.length > 2 && `${which}, of ${features.length} features.`,
      shown < data.trials.length && `${shown} of ${data.trials.length} trials.`,
      classes.length > 1 && 'Stages that were fitted on these trials part them better than they will part new ones.',
    ),
    x: second === undefined ? { label: 'trial', whole: true } : { label: data.names[first] },
    y: { label: data.names[second ?? first] },
    series,
  };
}

/** In nats, as bci-select finds it. Undefined where it cannot be had, or would take too long. */
export function informationOf(data: FeaturesData): number[] | undefined {
  const { members } = membersOf(data);
  const { rows, cols } = data.values;
  if (members.length < 2 || members.some(({ length }) => length < 2) || cols * rows * rows > MOST_WORK)
    return undefined;
  return mutualInformation(data.values, members);
}

/** A feature's name begins with its band's. */
export function informationBars(
  information: readonly number[],
  names: readonly string[],
  bands: readonly string[],
  kept?: readonly number[],
): Bars[] {
  const bar = (label: string, feature: number): Bars['bars'][number] => {
    const value = Math.max(0, information[feature]) / Math.LN2;
    return { label, value, text: value.toFixed(2), colour: kept?.includes(feature) === false ? 'faint' : 'plain' };
  };
  const ranked = largestFirst(information);
  const shared = { kind: 'bars', name: 'information', x: { label: 'mutual information (bits)' } } as const;
  const byBand = bands.flatMap((band) => {
    const best = ranked.find((feature) => names[feature].startsWith(`${band} `));
    return best === undefined ? [] : [bar(band, best)];
  });
  const grey = kept && 'Grey is not kept.';
  const byFeature = {
    ...shared,
    title: 'Information by feature',
    note: sentences(firstOf(MOST_BARS, ranked.length), grey, FLATTERS),
    bars: ranked.slice(0, MOST_BARS).map((feature) => bar(names[feature], feature)),
  };
  if (byBand.length < 2) return [byFeature];
  return [
    {
      ...shared,
      title: 'Information by band',
      note: sentences("Of each band's best feature.", grey, FLATTERS),
      bars: byBand,
    },
    byFeature,
  ];
}

export function correlationBars({ correlations }: { correlations: readonly number[] }): Bars {
  return {
    kind: 'bars',
    name: 'correlations',
    title: 'Canonical correlations',
    note: 'With the labels, on the training trials.',
    x: { label: 'correlation', range: [0, 1] },
    bars: correlations.map((value, at) => ({
      label: `kcca ${at + 1}`,
      value,
      text: value.toFixed(2),
      colour: 'plain',
    })),
  };
}

interface ClassifierParams {
  readonly classes: string[];
  readonly weights: number[][];
  readonly rbf?: { readonly gamma: number; readonly vectors: unknown[] };
}

export function weightsFigure({ stage, params }: Step, names: readonly string[]): Figure {
  const { classes, weights, rbf } = params as ClassifierParams;
  if (rbf) {
    const rows = [['support vectors', `${rbf.vectors.length}`] as const, ['gamma', `${rounded(rbf.gamma)}`] as const];
    return { kind: 'facts', name: 'weights', title: 'RBF kernel', rows };
  }
  const isSvm = stage === 'svm';
  // With two classes there is one row, which is positive for the first.
  const rows = classes.length > 2 || isSvm ? weights : [weights[0].map((weight, at) => weight - weights[1][at])];
  const sizes = rows[0].map((_, feature) => Math.max(...rows.map((row) => Math.abs(row[feature]))));
  const shown = largestFirst(sizes).slice(0, MOST_BARS);
  const nameOf = (feature: number): string => names[feature] ?? `feature ${feature + 1}`;
  const caption = (meaning: string): Pick<Figure, 'name' | 'title' | 'note'> => ({
    name: 'weights',
    title: 'Weights',
    note: sentences(
      meaning,
      shown.length < sizes.length && `The largest ${shown.length} of ${sizes.length}.`,
      'A large weight may cancel noise rather than carry the class.',
    ),
  });
  if (classes.length === 2) {
    const bars = shown.map((feature) => {
      const value = rows[0][feature];
      return { label: nameOf(feature), value, text: `${rounded(value, 3)}`, colour: value < 0 ? 1 : 0 };
    });
    return {
      ...caption(`Positive speaks for ${classes[0]}, and negative for ${classes[1]}.`),
      kind: 'bars',
      x: { label: 'weight' },
      bars,
    };
  }
  const columns = isSvm ? pairsOf(classes.length).map(([a, b]) => `${classes[a]} : ${classes[b]}`) : classes;
  return {
    ...caption(`Positive speaks for the ${isSvm ? 'first ' : ''}class.`),
    kind: 'grid',
    rowsLabel: 'feature',
    columnsLabel: isSvm ? 'pair of classes' : 'class',
    rows: shown.map(nameOf),
    columns,
    cells: shown.map((feature) =>
      rows.map((row) => ({ text: `${rounded(row[feature], 2)}`, shade: row[feature] / sizes[shown[0]] || 0 })),
    ),
  };
}

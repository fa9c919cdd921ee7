// The methods section of a paper, written from the chains that were really scored.
import { listed } from '../data/describe';
import type { Method, MethodStep } from '../pipeline/method';
import type { Results } from './findings';
import type { Design, Layout, Row } from './rows';
import { CSP_NAMES, stageSentence } from './stage-words';
import { METRICS } from './types';

const ACRONYMS = ['ica', 'pca', 'kcca', 'lda', 'svm'];

export function stageTitle({ stage, options }: MethodStep): string {
  if (stage === 'csp') return CSP_NAMES[`${options.method}`] ?? 'CSP';
  return ACRONYMS.includes(stage) ? stage.toUpperCase() : stage.replaceAll('-', ' ');
}

/** "45", or "42 to 45" where the subjects differ. */
function spanOf(values: readonly (number | undefined)[]): string | undefined {
  const known = values.filter((value) => value !== undefined).sort((a, b) => a - b);
  const ends = new Set([...known.slice(0, 1), ...known.slice(-1)].map((value) => Number(value.toPrecision(6))));
  return [...ends].join(' to ') || undefined;
}

function dataSentence(methods: readonly Method[], trials: readonly (number | undefined)[], people?: number): string {
  const inputs = methods.map(({ input }) => input);
  const [size, rate] = (['size', 'rate'] as const).map((name) => spanOf(inputs.map((input) => input[name])));
  const what = rate ? `${size} channels of EEG at ${rate} Hz` : `${size} features a trial`;
  const isSimulated = inputs.some((input) => input.isSimulated);
  const classes = [...new Set(methods.flatMap((method) => method.classes))];
  const many = people !== undefined && people > 1;
  return (
    `The data were ${what}${many ? ` from ${people} people` : ''}${isSimulated ? ', simulated' : ''}, ` +
    `with ${spanOf(trials)} trials${many ? ' each' : ''} in ${classes.length} classes (${listed(classes)}).`
  );
}

/** Of one pipeline, as it was fitted to each subject. */
function chainSentences(methods: readonly Method[]): string[] {
  const [{ input, lost, steps, tuning, priors = [] }] = methods;
  const cut = input.kind === 'recording' ? steps.findIndex(({ stage }) => stage === 'epochs') : -1;
  return [
    ...(lost.length > 0
      ? [`The data had been through ${listed(lost)} and other code, which the folds did not repeat.`]
      : []),
    ...steps.map(({ stage, options }, at) =>
      stageSentence(stage, {
        options,
        isCut: at > cut,
        found: (name) => spanOf(methods.map((method) => method.steps[at].found[name])),
      }),
    ),
    ...priors.map(
      ({ name, weight }) => `The log-odds of a fixed prior model (${name}) were added, with a weight of ${weight}.`,
    ),
    ...(tuning
      ? [
          `A grid search (${tuning.grid}) chose the best ${tuning.metric} by ${schemeText(`${tuning.scheme}`, `${tuning.folds}`, tuning.seed)} within the training trials.`,
        ]
      : []),
  ];
}

function schemeText(scheme: string, folds: string | undefined, seed: unknown): string {
  if (scheme === 'groups') return 'leaving one run out at a time';
  if (scheme === 'subjects') return 'leaving one person out at a time';
  const kind =
    scheme === 'blocks'
      ? "on blocks of each class's trials in time order"
      : `stratified and shuffled with seed ${seed}`;
  return `${folds}-fold cross-validation, ${kind}`;
}

function scoringSentence(designs: readonly Design[]): string {
  const [{ scheme, seed, method }] = designs;
  if (scheme === 'held-out') return 'A model that had been trained beforehand was scored on the trials.';
  const folds = spanOf(designs.map((design) => design.folds));
  const isHeld = method?.steps.some(({ stage, options }) => stage === 'ica' && (options.exclude || options.unmixing));
  const count = scheme === 'groups' ? ` (${folds} runs)` : '';
  return `Scores come from ${schemeText(scheme, folds, seed)}${count}; every step that learns${isHeld ? ', but for the ICA,' : ''} was fitted anew in each fold.`;
}

/** Of one Model, and of its score where it has one. */
export function methodsParagraph(method: Method, trials: number, design?: Design): string {
  const people = design?.scheme === 'subjects' ? design.folds : 0;
  const data = dataSentence([method], [trials]) + (people ? ` They came from ${people} people.` : '');
  return [data, ...chainSentences([method]), ...(design ? [scoringSentence([design])] : [])].join(' ');
}

function statisticsParagraph({ metric, pairs, friedman, thresholds }: Results): string {
  const exact = pairs.filter(({ wilcoxon }) => wilcoxon.exact).length;
  const how =
    exact === pairs.length ? 'exact' : exact ? 'exact where the pairs were few' : 'by the normal approximation';
  return [
    `The mean ${METRICS[metric]} is over subjects, with Student's 95% interval.`,
    thresholds.some(Boolean) &&
      "An accuracy counts as above chance where a one-sided binomial test against the commonest class's share gives p ≤ 0.05.",
    friedman && "The pipelines were compared together by Friedman's test.",
    pairs.length > 0 &&
      `Each pair was compared by Wilcoxon's signed-rank test (${how}, without equal pairs) and the paired t-test, both two-sided` +
        `${pairs.length > 1 ? `, with Holm's correction for ${pairs.length} comparisons` : ''}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** What all pipelines share is said once, before and after what sets each apart. */
export function studyMethods({ pipelines, cells }: Layout, results: Results): string[] {
  const described = pipelines.flatMap((name, column) => {
    const rows = cells.map((row) => row[column]).filter((row): row is Row => row?.design?.method !== undefined);
    const designs = rows.map((row) => row.design!);
    const methods = designs.map((design) => design.method!);
    return rows.length > 0
      ? [{ name, rows, methods, chain: chainSentences(methods), scoring: scoringSentence(designs) }]
      : [];
  });
  if (described.length === 0) return [statisticsParagraph(results)];
  const [first] = described;
  const isShared = (test: (own: typeof first) => boolean): boolean =>
    described.length === pipelines.length && described.every(test);
  let shared = 0;
  while (shared < first.chain.length && isShared(({ chain }) => chain[shared] === first.chain[shared])) shared++;
  const isScoredAlike = isShared(({ scoring }) => scoring === first.scoring);
  const rows = described.flatMap((own) => own.rows);
  const data = dataSentence(
    described.flatMap(({ methods }) => methods),
    rows.map(({ trials }) => trials),
    new Set(rows.map(({ subject }) => subject)).size,
  );
  return [
    [data, ...first.chain.slice(0, shared)].join(' '),
    ...described.flatMap(({ name, chain, scoring }) => {
      const own = [...chain.slice(shared), ...(isScoredAlike ? [] : [scoring])];
      return own.length > 0 ? `${name}: ${own.join(' ')}` : [];
    }),
    [...(isScoredAlike ? [first.scoring] : []), statisticsParagraph(results)].join(' '),
  ];
}

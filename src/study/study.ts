// Many people by several pipelines: the table, its means, and the tests between its columns.
import { inOrder } from '../data/provenance';
import { range } from '../linalg/matrix';
import { parseKnownOptions } from '../options/parse';
import type { RawOptions } from '../options/spec';
import { warnProcess } from '../pipeline/library';
import { namesApart, type Traits } from '../pipeline/names';
import { deviation, friedman, holm, mean, meanInterval, pairedT, settled, wilcoxon } from '../stats/paired';
import { caveatsOf, holesOf } from './caveats';
import { findingsOf } from './findings';
import { stageTitle, studyMethods } from './methods';
import { isCounted, readEntries, type Gathered, type Layout, type Row } from './rows';
import { STUDY_OPTIONS, type Metric, type Pair, type Study } from './types';

/** Every pair is tested, on the main thread. */
const MOST_PIPELINES = 50;
const MOST_SUBJECTS = 5000;

type Table = Study['table'];

function traitsOf({ name, design }: Row): Traits {
  if (!design) return { name, stages: [], values: new Map() };
  const { method, scheme, folds, seed } = design;
  const steps = method?.steps ?? [];
  const options = steps.flatMap(({ stage, options: own }) =>
    Object.entries(own).map(([option, value]) => [`${stage}.${option}`, value]),
  );
  const values = [
    ...options,
    ['tuned', method?.tuning?.grid],
    ['priors', method?.priors?.map(({ name, weight }) => `${name} × ${weight}`).join(', ')],
    ['scheme', scheme],
    ['seed', seed],
  ]
    .concat(isCounted(scheme) ? [['folds', folds]] : [])
    .filter(([key, value]) => value !== undefined && key !== 'csp.method');
  return {
    name,
    stages: [
      ...(method?.lost.length ? ['plain data'] : []),
      ...steps.map(stageTitle),
      ...(method?.tuning ? ['tuned'] : []),
      ...(method?.priors ? ['prior'] : []),
    ],
    values: new Map(values.map(([key, value]) => [`${key}`, `${value}`])),
  };
}

function layOut({ rows, failures, expected = [], isSorted }: Gathered): Layout {
  const firsts = [...new Map(rows.map((row) => [row.key, row])).values()];
  if (isSorted) firsts.sort((a, b) => inOrder(a.key, b.key));
  const subjects = [...new Set([...expected, ...[...rows, ...failures].map(({ subject }) => subject)])];
  if (firsts.length > MOST_PIPELINES || subjects.length > MOST_SUBJECTS) {
    throw new Error(
      `That makes ${subjects.length} subjects by ${firsts.length} pipelines, and the most is ${MOST_SUBJECTS} by ${MOST_PIPELINES}.`,
    );
  }
  const columns = namesApart(firsts.map(traitsOf)).map((name, at) => ({ name, key: firsts[at].key }));
  if (isSorted) {
    subjects.sort(inOrder);
    columns.sort((a, b) => inOrder(a.name, b.name));
  }
  const bySubject = new Map(subjects.map((subject) => [subject, new Map<string, Row>()]));
  for (const row of rows) bySubject.get(row.subject)!.set(row.key, row);
  return {
    subjects,
    pipelines: columns.map(({ name }) => name),
    cells: subjects.map((subject) => columns.map(({ key }) => bySubject.get(subject)!.get(key))),
  };
}

/** Each pair that two or more subjects have. Holm's family is all of these. */
function pairsOf(table: Table, pipelines: readonly string[]): Pair[] {
  const pairs = pipelines.flatMap((a, first) =>
    pipelines.flatMap((b, second) => {
      if (second <= first) return [];
      const differences = table.flatMap(({ [first]: x, [second]: y }) => (x === null || y === null ? [] : x - y));
      return differences.length < 2 ? [] : { a, b, differences, t: pairedT(differences), ranks: wilcoxon(differences) };
    }),
  );
  const [ofT, ofRanks] = (['t', 'ranks'] as const).map((test) => holm(pairs.map((pair) => pair[test].p)));
  return pairs.map(({ a, b, differences, t, ranks }, at) => {
    const ahead = (sign: number): number => differences.filter((difference) => sign * settled(difference) > 0).length;
    return {
      a,
      b,
      subjects: differences.length,
      difference: mean(differences),
      interval: meanInterval(differences),
      wins: [ahead(1), ahead(-1)],
      t: { ...t, holm: ofT[at] },
      wilcoxon: { ...ranks, holm: ofRanks[at] },
    };
  });
}

function thresholdOf(cells: Layout['cells'][number]): number | null {
  const known = cells.flatMap((cell) => cell?.threshold ?? []);
  return known.length > 0 ? Math.max(...known) : null;
}

export function makeStudy(gathered: Gathered, metric: Metric): Study {
  if (gathered.rows.length === 0) throw new Error('There is no score to make a study of.');
  const layout = layOut(gathered);
  const { subjects, pipelines, cells } = layout;
  const table = cells.map((row) => row.map((cell) => cell?.value ?? null));
  const columns = range(pipelines.length).map((at) => table.flatMap((row) => row[at] ?? []));
  const whole = table.filter((row): row is number[] => !row.includes(null));
  const result = {
    metric,
    subjects: [...subjects],
    pipelines: [...pipelines],
    table,
    means: columns.map((values) => (values.length > 0 ? mean(values) : null)),
    deviations: columns.map((values) => (values.length > 1 ? deviation(values) : null)),
    intervals: columns.map((values) => (values.length > 1 ? meanInterval(values) : null)),
    thresholds: cells.map(thresholdOf),
    aboveChance: cells.map((row) => row.map((cell) => cell?.isAboveChance ?? null)),
    friedman: pipelines.length > 2 && whole.length > 1 ? { subjects: whole.length, ...friedman(whole) } : null,
    pairs: pairsOf(table, pipelines),
    holes: holesOf(layout, gathered.failures),
  };
  return {
    ...result,
    findings: findingsOf(result),
    caveats: caveatsOf(layout, gathered, result.holes),
    methods: studyMethods(layout, result),
  };
}

/** As `bci-study`, of scores or of rows of `{ subject, pipeline, accuracy }`, in their order. */
export function study(rows: readonly object[], options: RawOptions = {}, warn = warnProcess): Study {
  const { metric } = parseKnownOptions(STUDY_OPTIONS, options);
  if (!Array.isArray(rows)) throw new Error('A study needs an array of scores, or of { subject, pipeline, accuracy }.');
  const result = makeStudy(readEntries(rows, metric), metric);
  result.caveats.forEach((text) => warn(text));
  return result;
}

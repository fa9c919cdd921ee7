// What could make a study mislead.
import { listed, plural } from '../data/describe';
import { UNNAMED, type Failure, type Gathered, type Layout, type Row } from './rows';
import type { Study } from './types';

export const AWAITED = 'No score has come.';
const MOST_OF_A_KIND = 8;

const SHARED_TRAINING =
  'With one person left out, the folds share most of their training data, so the scores are not independent. The intervals and p-values are approximate.';

/** Each text once, with who it concerns. */
function gather(entries: readonly (readonly [text: string, who: string])[]): [text: string, who: string][] {
  const byText = new Map<string, Set<string>>();
  for (const [text, who] of entries) byText.set(text, (byText.get(text) ?? new Set<string>()).add(who));
  return [...byText].map(([text, who]) => [text, listed([...who], 6)]);
}

function capped(texts: readonly string[]): string[] {
  const rest = texts.length - MOST_OF_A_KIND;
  return rest > 0 ? [...texts.slice(0, MOST_OF_A_KIND), `And ${rest} more like these.`] : [...texts];
}

export function holesOf({ subjects, pipelines, cells }: Layout, failures: readonly Failure[]): Study['holes'] {
  return subjects.flatMap((subject, row) =>
    pipelines.flatMap((pipeline, column) => {
      const cell = cells[row][column];
      if (cell?.value != null) return [];
      const causes = failures.flatMap((failure) => (failure.subject === subject ? failure.message : []));
      return { subject, pipeline, reason: cell?.reason ?? ([...new Set(causes)].join(' ') || AWAITED) };
    }),
  );
}

function holeCaveats({ pipelines }: Layout, holes: Study['holes'], failures: readonly Failure[]): string[] {
  const bySubject = new Map<string, Study['holes']>();
  for (const hole of holes) bySubject.set(hole.subject, [...(bySubject.get(hole.subject) ?? []), hole]);
  const gaps = [...bySubject].map(([subject, own]) => {
    const where = own.length < pipelines.length ? ` in ${listed(own.map(({ pipeline }) => pipeline))}` : '';
    return [`${where}. ${[...new Set(own.map(({ reason }) => reason))].join(' ')}`, subject] as const;
  });
  // A pipeline that failed for everyone has no column, and so no hole.
  const others = failures.filter(({ subject }) => !bySubject.has(subject));
  const isUneven = [...bySubject.values()].some(({ length }) => length < pipelines.length);
  return [
    ...capped(gather(gaps).map(([text, who]) => `Missing: ${who}${text}`)),
    ...(isUneven
      ? ['The means are over different people. Compare the pairs, which use only those who have both.']
      : []),
    ...capped(
      gather(others.map(({ message, subject }) => [message, subject])).map(
        ([text, who]) => `A node failed for ${who}, so a pipeline may be missing. ${text}`,
      ),
    ),
  ];
}

function mismatchOf(a: Row, b: Row): 'trials' | 'folds' | undefined {
  const differ = (what: (row: Row) => unknown): boolean =>
    what(a) !== undefined && what(b) !== undefined && what(a) !== what(b);
  if (differ((row) => row.trials) || differ((row) => row.digests?.trials) || differ((row) => row.digests?.files))
    return 'trials';
  return differ((row) => row.digests?.folds) ? 'folds' : undefined;
}

function mismatchCaveats({ subjects, pipelines, cells }: Layout): string[] {
  const found = cells.flatMap((row, at) => {
    const first = row.findIndex(Boolean);
    return row.flatMap((cell, column) => {
      const what = cell && mismatchOf(row[first]!, cell);
      return what
        ? [[`${pipelines[first]} and ${pipelines[column]} were scored on different ${what}`, subjects[at]] as const]
        : [];
    });
  });
  return capped(gather(found).map(([text, who]) => `${text} for ${who}, which may explain some of their difference.`));
}

/** Those that the scores brought. */
function scoreCaveats({ subjects, pipelines, cells }: Layout): string[] {
  const all = pipelines.flatMap((pipeline, column) => {
    const own = cells.flatMap((row, at) => row[column]?.caveats.map((text) => [text, subjects[at]] as const) ?? []);
    const everyone = listed(subjects, 6);
    return gather(own).map(
      ([text, who]) => [who === everyone ? `: ${text}` : `, for ${who}: ${text}`, pipeline] as const,
    );
  });
  return capped(gather(all).map(([text, which]) => which + text));
}

function repeatCaveats({ subjects, cells }: Layout, rows: readonly Row[]): string[] {
  const kept = new Set(cells.flat());
  const twice = [...new Set(rows.filter((row) => !kept.has(row)).map(({ subject }) => subject))];
  if (subjects.includes(UNNAMED) && (twice.length > 0 || subjects.length > 1))
    return ['Some scores name no subject, and count as one. Set "split" in bci-source, or msg.subject.'];
  if (twice.length === 0) return [];
  return [
    `There were several scores of one pipeline for ${listed(twice, 6)}, and only the last counts. Give each bci-evaluate a name, and each person another subject.`,
  ];
}

export function caveatsOf(layout: Layout, { rows, failures }: Gathered, holes: Study['holes']): string[] {
  const { length } = layout.subjects;
  return [
    ...holeCaveats(layout, holes, failures),
    ...repeatCaveats(layout, rows),
    ...mismatchCaveats(layout),
    ...(length < 2
      ? [`There is only ${plural(length, 'subject')}, so nothing can be tested. Set "split" in bci-source.`]
      : []),
    ...(rows.some(({ design }) => design?.scheme === 'subjects') ? [SHARED_TRAINING] : []),
    ...scoreCaveats(layout),
  ];
}

// From marker and label columns to events. Their onsets and lengths are in rows.
import { lastAtMost } from '../../../clean/gaps';
import { checkEventCount } from '../../../limits';
import type { ReadContext } from '../../../reader';
import { isNoise } from '../../../clean/triggers';
import { MOST_WORDS, titleOf, wordAt, type Column, type Mark } from '../table';

/** In these, 0 is the resting level of a line, and not a class. */
const TRIGGER = /trig|trg|sti|mark|mrk|event|status|digital/i;
/** In these, 0 is a class even where it is the only one. */
const CLASS = /^y$|label|class|target|condition/i;
const LEAST_CLASS_ROWS = 10;

export function labelAt(column: Column, row: number): string | undefined {
  return Number.isNaN(column.values[row]) ? wordAt(column, row) : String(column.values[row]);
}

function runsOf(column: Column, eachRow: boolean): Mark[] {
  const { values, words } = column;
  const isSame = (a: number, b: number): boolean =>
    Object.is(values[a] + 0, values[b] + 0) && words?.codes[a] === words?.codes[b];
  const runs: Mark[] = [];
  for (let row = 0, end = 1; row < values.length; row = end++) {
    if (Number.isNaN(values[row]) && !words?.codes[row]) continue;
    while (!eachRow && end < values.length && isSame(row, end)) end++;
    runs.push({ row, rows: end - row, label: labelAt(column, row)! });
    // Half of the runs may be the zeros between events.
    checkEventCount(runs.length / 2);
  }
  return runs;
}

function marksIn(column: Column, durations: Column | undefined, context: ReadContext): Mark[] {
  if (column.marks) return column.marks;
  if (!column.words && !durations && isNoise({ name: titleOf(column), samples: column.values }, context)) return [];
  if (column.words?.overflowed) {
    throw new Error(`${titleOf(column)} has more than ${MOST_WORDS} different markers, which is the limit.`);
  }
  const blanks = column.values.reduce(
    (sum, value, row) => sum + +(Number.isNaN(value) && !column.words?.codes[row]),
    0,
  );
  // Where "no marker" is an empty cell, a 0 is a marker like any other.
  const isSparse = blanks > (durations ? 0 : column.values.length / 2);
  const runs = runsOf(column, isSparse && durations !== undefined);
  const marks = runs.filter(({ label }) => label !== '0');
  const areSpans = (some: Mark[]): boolean =>
    some.reduce((sum, { rows }) => sum + rows, 0) >= LEAST_CLASS_ROWS * some.length;
  const zeroIsClass =
    !TRIGGER.test(column.name) && !column.words && areSpans(marks) && (marks.length > 0 || CLASS.test(column.name));
  // A column that starts late is mostly empty too, but rests at 0 from then on.
  const zeroIsMarker = isSparse && !areSpans(runs.filter(({ label }) => label === '0'));
  return (zeroIsMarker || zeroIsClass ? runs : marks).map((mark) => {
    const seconds = durations?.values[mark.row];
    return seconds! >= 0 ? { ...mark, seconds } : mark;
  });
}

/** The labels of any further column start with its name, so that its 1 is not the first column's. */
export function marksOf(columns: readonly Column[], context: ReadContext): Mark[] {
  const durations = columns.filter(({ role }) => role === 'duration');
  const triggers = columns.filter(({ role }) => role === 'trigger');
  // Events that share a sample may be spread over several pairs of columns.
  const arePaired = durations.length === triggers.length;
  const active = triggers
    .map((column, at) => ({ column, marks: marksIn(column, durations[arePaired ? at : 0], context) }))
    .filter(({ marks }) => marks.length > 0);
  return active.flatMap(({ column: { name, number }, marks }, index) =>
    index === 0 || arePaired
      ? marks
      : marks.map((mark) => ({ ...mark, label: `${name || `column ${number}`}/${mark.label}` })),
  );
}

/** Two trials of one class in a row are two events, though the label does not change. `starts` rise. */
export function splitAt(marks: readonly Mark[], starts: readonly number[]): Mark[] {
  return marks.flatMap((mark) => {
    const end = mark.row + mark.rows;
    const before = (row: number): number => lastAtMost(starts.length, (at) => starts[at], row) + 1;
    const cuts = [mark.row, ...starts.slice(before(mark.row), before(end - 1))];
    return cuts.map((row, index) => ({ ...mark, row, rows: (cuts[index + 1] ?? end) - row }));
  });
}

// The CSV File Writer of OpenViBE: from version 2, and the older one that wrote "Time (s)".
import { checkEventCount } from '../../../limits';
import { labelAt } from './markers';
import { MOST_WORDS, type Column, type Device, type Mark, type Table } from '../table';

const ADVICE = 'Wire a signal to the CSV File Writer, and set its input type to Signal.';

/** From the names alone, since a file of events has no columns that a table could be made of. */
export function checkOpenVibeHolds(names: readonly string[]): void {
  const has = (pattern: RegExp): boolean => names.some((name) => pattern.test(name));
  const header = names.join().toLowerCase();
  const what = [
    (has(/^time ?: ?\d+x\d+:\d+/i) || has(/^m(in|ax) frequency band$/i)) && 'a spectrum',
    has(/^time ?: ?\d+(x\d+)*$/i) && 'matrices or feature vectors',
    /^(event id,event date,event duration|time \(s\),identifier,duration),*$/.test(header) && 'only stimulations',
  ].find(Boolean);
  if (what) throw new Error(`This OpenViBE file holds ${what}, and no raw EEG. ${ADVICE}`);
}

type Timing = Partial<Record<'dates' | 'durations' | 'times', Column>>;

/** A row has every event that came since the row before, with colons between them, and each has its own time. */
function marksOf(ids: Column, table: Table, { dates, durations, times }: Timing = {}): Mark[] {
  if ([ids, dates, durations].some((column) => column?.words?.overflowed)) {
    throw new Error(`More than ${MOST_WORDS} of its rows have several events, which is the limit.`);
  }
  const rate = table.rate!;
  const partsOf = (column: Column | undefined, row: number): string[] =>
    (column && labelAt(column, row))?.split(':').map((part) => part.trim().replace(',', '.')) ?? [];
  const timeAt = (row: number): number => times?.values[row] ?? NaN;
  const marks: Mark[] = [];
  for (let written = 0; written < ids.values.length; written++) {
    if (Number.isNaN(ids.values[written]) && !ids.words?.codes[written]) continue;
    const [labels, onsets, lengths] = [ids, dates, durations].map((column) => partsOf(column, written));
    if (onsets.length > 0 && (onsets.length !== labels.length || onsets.some((onset) => Number.isNaN(+onset)))) {
      throw new Error(
        `On ${table.place(written)}, the events "${labels.join(':')}" do not have a date each. Correct it.`,
      );
    }
    labels.forEach((label, at) => {
      const row = written + Math.round((+onsets[at] - timeAt(written)) * rate);
      const late = +onsets[at] - timeAt(row);
      // An event from a time with no samples, as between epochs, belongs to the row that carries it.
      const place = Math.abs(late) < 1 / rate ? { row, late } : { row: written };
      // Empty cells become zeros in some programs that save the table again.
      if (label !== '0' || +onsets[at] > 0)
        marks.push({ ...place, rows: 1, label, seconds: Math.max(+lengths[at] || 0, 0) });
    });
    checkEventCount(marks.length);
  }
  return marks;
}

export function openVibe(table: Table): Device | undefined {
  const { columns } = table;
  const find = (pattern: RegExp): Column | undefined => columns.find(({ name }) => pattern.test(name));
  const [times, ids, dates, durations] = [
    /^time ?: ?\d+ ?hz$/i,
    /^event.id$/i,
    /^event.date$/i,
    /^event.duration$/i,
  ].map(find);
  if (!times || !table.rate) {
    // Other programs, and scripts that rename the columns, keep its way to join events.
    if (ids?.words?.list.every((word) => /^\d+(:\d+)+$/.test(word))) ids.marks = marksOf(ids, table);
    return undefined;
  }
  const epoch = find(/^epoch$/i);
  Object.assign(times, { role: 'time', unit: 's' });
  // "Epoch" counts the blocks in which the samples came.
  for (const column of [epoch, dates, durations]) if (column) column.role = 'unused';
  if (ids && dates) Object.assign(ids, { role: 'trigger', marks: marksOf(ids, table, { dates, durations, times }) });
  return { name: 'OpenViBE' };
}

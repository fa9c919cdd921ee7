// The OpenBCI GUI. Before version 5 it named no columns, and before version 4 it did not count the channels.
import { LEAST_UNIX_TIME } from './content';
import type { Column, Device, Table } from '../table';

/** The Ganglion, the Cyton, and the Cyton with a Daisy. */
const BOARD_CHANNELS = [16, 8, 4];

const isTime = ({ isClock, values }: Column): boolean => Boolean(isClock) || values.at(-1)! >= LEAST_UNIX_TIME;

/** An index, the EEG, up to three of accelerometer or auxiliary input, and from version 5 more of the board's own. */
function nameColumns(columns: readonly Column[], stated: number | undefined): void {
  const used = columns.findLastIndex(({ values }) => values.some(Number.isFinite)) + 1;
  const [index, ...rest] = columns.slice(0, used).filter((column) => !isTime(column));
  const count = stated ?? BOARD_CHANNELS.find((channels) => channels <= rest.length) ?? rest.length;
  if (!index || count > rest.length) {
    throw new Error(`Its header says ${count} channels, and its rows have only ${rest.length}. Export it again.`);
  }
  index.name = 'Sample Index';
  rest.forEach((column, at) => {
    column.name = at < count ? `EXG Channel ${at}` : at < count + 3 ? `Accel Channel ${at - count}` : 'Other';
  });
  for (const column of columns.filter(isTime)) column.name = 'Timestamp';
}

export function openBci({ columns, preamble, isCard }: Table): Device | undefined {
  const text = preamble.join('\n');
  const isNamed = columns.some(({ name }) => /^EXG Channel \d+$/i.test(name));
  if (!isNamed && !isCard && !/^\W*%OpenBCI Raw E[EX]G/im.test(text)) return undefined;
  if (columns.every(({ name }) => !name)) {
    // Early files of version 5 have a row of zeros in place of the names.
    if (columns.some(isTime) && columns.every(({ values }) => !values[0])) {
      for (const { values } of columns) values[0] = NaN;
    }
    nameColumns(columns, Number(/Number of channels = (\d+)/i.exec(text)?.[1]) || undefined);
  }
  columns.forEach((column, at) => {
    if (/^EXG Channel \d+$/i.test(column.name)) Object.assign(column, { role: 'eeg', unit: 'uV' });
    // Version 5 has no name for the marker channel, which follows the time.
    const followsTime = /^timestamp$/i.test(columns[at - 1]?.name ?? '');
    if (/^other(\.\d+)?$/i.test(column.name))
      Object.assign(column, followsTime ? { name: 'Marker', role: 'trigger' } : { role: 'other' });
  });
  return { name: 'OpenBCI', hasSideRows: true };
}

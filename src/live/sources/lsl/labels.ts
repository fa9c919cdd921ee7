// The labels in a marker stream's samples. They are those that the same stream gives when it is read from an XDF file.
import { kindOfType } from '../../../data/channel-kinds';
import type { StreamInfo } from './info';
import type { Sample } from './samples';

export function isMarkerStream({ format, rate, type }: StreamInfo): boolean {
  const kind = kindOfType(type);
  return format === 'string' || kind === 'trigger' || (rate === 0 && kind !== 'eeg');
}

/** Numbers at a regular rate are trigger channels, which mark their changes. */
export function labelReader({ format, rate }: StreamInfo): (sample: Sample) => string[] {
  if (format === 'string' || rate === 0)
    return ({ values }) => (values.every((value) => value === '') ? [] : [values.join('/')]);
  let previous: Sample['values'] | undefined;
  return ({ values }) => {
    const before = previous ?? values;
    previous = values;
    return values.filter((value, at) => value && value !== before[at]).map(String);
  };
}

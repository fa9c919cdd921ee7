import { checkEventCount } from './limits';
import type { RawEvent } from './reader';

/** An event wherever the channel takes a new value other than 0. It lasts while the value holds; one sample is an instant. */
export function triggerEvents(samples: ArrayLike<number>, rate: number): RawEvent[] {
  const events: RawEvent[] = [];
  for (let start = 0, end = 1; start < samples.length; start = end++) {
    const value = samples[start];
    if (!value) continue;
    while (end < samples.length && samples[end] === value) end++;
    events.push({ onset: start / rate, duration: end - start > 1 ? (end - start) / rate : 0, label: String(value) });
    checkEventCount(events.length);
  }
  return events;
}

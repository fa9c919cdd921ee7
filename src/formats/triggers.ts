import { checkEventCount } from './limits';
import type { RawChannel, RawEvent, ReadContext } from './reader';

/** A channel that changes this often, and on this share of its samples, is a measurement and holds no codes. */
const NOISE = { changes: 1000, share: 0.25 };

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

/** `triggerEvents`, unless the channel is only named like a trigger. */
export function channelEvents({ name, samples }: RawChannel, rate: number, context: ReadContext): RawEvent[] {
  let changes = 0;
  for (let at = 1; at < samples.length; at++) if (samples[at] && samples[at] !== samples[at - 1]) changes++;
  if (changes < NOISE.changes || changes < NOISE.share * samples.length) return triggerEvents(samples, rate);
  context.warn(`Left out ${name}: it is named like a trigger, but changes too often to hold event codes.`);
  return [];
}

/**
 * An amplifier's trigger port has some level before anything is sent: 255, say, where its inputs are pulled up. As in
 * MNE's `find_events`, that first level is no event. Nor is a return to it, where the port mostly rests there.
 */
export function silenceRestingLevel(samples: Float64Array): void {
  const [level] = samples;
  if (!level) return;
  const rests = samples.reduce((count, value) => count + Number(value === level), 0) > samples.length / 2;
  const isReleased = samples.includes(0);
  for (let at = 0; at < samples.length; at++) {
    if (samples[at] === level) samples[at] = 0;
    else if (!rests || isReleased) return;
  }
}

import { checkEventCount } from '../limits';
import type { RawChannel, RawEvent, ReadContext } from '../reader';

/** A channel that changes this often, and on this share of its samples, is a measurement and holds no codes. */
const NOISE = { changes: 100, share: 0.2 };
/** The same for changes that never pass through 0, and for values that are not whole, as an idle analog input has. */
const FLICKER = { changes: 50, share: 0.25 };
const ANALOG = { changes: 20, share: 0.02 };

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

/** Whether a channel is only named like a trigger. If so, that is said. */
export function isNoise({ name, samples }: RawChannel, context: ReadContext): boolean {
  let [all, direct, fractional] = [0, 0, 0];
  for (let at = 1; at < samples.length; at++) {
    if (!samples[at] || samples[at] === samples[at - 1]) continue;
    all++;
    if (samples[at - 1]) direct++;
    if (!Number.isInteger(samples[at])) fractional++;
  }
  const isOver = (count: number, { changes, share }: typeof NOISE): boolean =>
    count >= changes && count >= share * samples.length;
  if (!isOver(all, NOISE) && !isOver(direct, FLICKER) && !isOver(fractional, ANALOG)) return false;
  context.warn(`Left out ${name}: it is named like a trigger, but changes too often to hold event codes.`);
  return true;
}

export function channelEvents(channel: RawChannel, rate: number, context: ReadContext): RawEvent[] {
  return isNoise(channel, context) ? [] : triggerEvents(channel.samples, rate);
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

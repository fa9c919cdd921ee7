import { tally } from '../../../src/data/describe';
import { isList, isObject } from '../../../src/data/from-plain';
import { isPayload } from '../../../src/pipeline/payloads';
import type { Outline } from './types';

const MOST_LISTED = 512;

function outline(
  rate: number,
  channels: ArrayLike<unknown>,
  kinds: ArrayLike<unknown>,
  events: ArrayLike<unknown>,
): Outline {
  const names = (list: ArrayLike<unknown>): string[] => Array.from(list, String).slice(0, MOST_LISTED);
  const counts = [...tally(Array.from(events, (event) => String((event as { label: unknown }).label)))];
  counts.sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }));
  return { rate, channels: names(channels), kinds: names(kinds), events: counts.slice(0, MOST_LISTED) };
}

/** Of a Recording or Trials, or of their plain forms. */
export function outlineOf(value: unknown): Outline | undefined {
  if (isPayload(value)) {
    const { content } = value;
    if (content.kind === 'features') return undefined;
    const [{ channels, kinds }] = content.bands;
    return outline(content.rate, channels, kinds, content.kind === 'recording' ? content.events : []);
  }
  if (!isObject(value) || !isList(value.data) || !(Number(value.rate) > 0)) return undefined;
  const list = (field: unknown): ArrayLike<unknown> => (isList(field) ? field : []);
  return outline(Number(value.rate), list(value.channels), list(value.kinds), list(value.events));
}

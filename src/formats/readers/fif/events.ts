// A Raw has events in two places: its annotations, and its stim channels.
import { checkEventCount } from '../../limits';
import type { RawChannel, RawEvent, ReadContext } from '../../reader';
import { channelEvents, silenceRestingLevel } from '../../clean/triggers';
import { BLOCKS, TAGS } from './codes';
import { dateIn, type Info } from './info';
import { damaged, type Block } from './tags';

/** Each is the sum of a system's single lines, and is the one that `find_events` reads. */
const COMPOSITES = ['STI101', 'STI 014'];
const FLOAT_PRECISION = 2 ** -23;

/** They are stored in seconds from the amplifier's sample 0, and the file starts at its sample `origin`. */
export function readAnnotations(root: Block, { rate, date }: Info, origin: number): RawEvent[] {
  const [block] = root.find(BLOCKS.annotations);
  if (!block) return [];
  const [onsets, ends, labels] = [block.numbers(TAGS.onsets), block.numbers(TAGS.ends), block.names(TAGS.comment)];
  checkEventCount(onsets.length);
  // One annotation with no text leaves an empty list.
  if (ends.length !== onsets.length || (labels.length !== onsets.length && onsets.length > 1)) {
    throw damaged('its annotations do not have a start, an end and a text each');
  }
  const shift = (dateIn(block) ?? NaN) - (date ?? NaN) || 0;
  const place = (stored: number): number => {
    const at = (stored + shift) * rate;
    // Times are stored in single precision, which moves them off their samples.
    const isOnSample = Math.abs(at - Math.round(at)) <= Math.abs(at) * FLOAT_PRECISION;
    return ((isOnSample ? Math.round(at) : at) - origin) / rate;
  };
  return labels
    .slice(0, onsets.length)
    .map((label, at) => ({ onset: place(onsets[at]), duration: place(ends[at]) - place(onsets[at]), label }))
    .sort((a, b) => a.onset - b.onset);
}

export function withStimEvents(
  annotations: readonly RawEvent[],
  channels: readonly RawChannel[],
  rate: number,
  context: ReadContext,
): RawEvent[] {
  const stims = channels.filter(({ kind }) => kind === 'trigger');
  const composite = COMPOSITES.map((wanted) => stims.find(({ name }) => name === wanted)).find(Boolean);
  const codes = new Set<string>();
  const events = (composite ? [composite] : stims).flatMap(({ name, samples }) => {
    for (let at = 0; at < samples.length; at++) samples[at] = Math.round(samples[at]);
    silenceRestingLevel(samples);
    const own = channelEvents({ name, samples }, rate, context);
    // One channel's 1 is not another's.
    if (own.some(({ label }) => codes.has(label))) return own.map((one) => ({ ...one, label: `${name}/${one.label}` }));
    for (const { label } of own) codes.add(label);
    return own;
  });
  // Annotations are often made from the stim channel, and each trial would then be cut twice.
  const key = ({ onset, label }: RawEvent): string => `${Math.round(onset * rate)} ${label}`;
  const annotated = new Set(annotations.map(key));
  return [...annotations, ...events.filter((event) => !annotated.has(key(event)))];
}

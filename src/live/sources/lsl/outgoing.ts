// The markers that a message carries, each stamped with when it happened.
import { isList, isObject } from '../../../data/from-plain';
import { checkChunk, described, isChunk, lengthOf } from '../../chunks';
import { NO_COMMAND } from '../../decide/decision';
import { isMarkerObject, readMarker } from '../../markers';
import type { TimedMarker } from './outlet';
import { LONGEST_MARKER_BYTES } from './samples';

const MOST_MARKERS = 10_000;

/** A chunk's last sample is taken to be from now. */
function fromChunk(payload: unknown, now: number): TimedMarker[] {
  const chunk = checkChunk(payload);
  const end = (lengthOf(chunk) - 1) / chunk.rate;
  return (chunk.events ?? []).map(({ label, onset }) => ({ label, time: chunk.replay ? now : now - (end - onset) }));
}

/** The last window is taken to end now. One whose signal was unusable is "none", which also ends what went before. */
function fromPredictions(
  labels: ArrayLike<unknown>,
  { times, quality }: Record<string, unknown>,
  now: number,
): TimedMarker[] {
  const ends = isList(times) && times.length === labels.length ? Array.from(times, Number) : [];
  return Array.from(labels, (label, index) => {
    const age = ends[ends.length - 1] - ends[index];
    const isUsable = quality == null || (isList(quality) && quality[index] === 'ok');
    return { label: isUsable ? readMarker(label).label : NO_COMMAND, time: Number.isFinite(age) ? now - age : now };
  });
}

function read(payload: unknown, now: number): TimedMarker[] {
  if (isObject(payload) && isList(payload.labels) && isList(payload.classes))
    return fromPredictions(payload.labels, payload, now);
  if (isChunk(payload)) return fromChunk(payload, now);
  if (typeof payload === 'string' || typeof payload === 'number' || isMarkerObject(payload))
    return [{ label: readMarker(payload).label, time: now }];
  throw new Error(`Found ${described(payload)} where it needs text, a number, predictions or a live chunk.`);
}

export function outgoingMarkers(payload: unknown, now: number): TimedMarker[] {
  const markers = read(payload, now);
  if (markers.length > MOST_MARKERS)
    throw new Error(`The message has ${markers.length} markers. Send at most ${MOST_MARKERS} at once.`);
  const long = markers.find(({ label }) => Buffer.byteLength(label) > LONGEST_MARKER_BYTES);
  if (long) throw new Error(`Marker ${described(long.label)} is over ${LONGEST_MARKER_BYTES} bytes. Shorten it.`);
  return markers;
}

import { isObject } from '../data/from-plain';
import { described } from './chunks';

/** A marker on its way to a stream. With neither `sample` nor `timestamp`, it marks the present moment. */
export interface LiveMarker {
  readonly label: string;
  readonly duration?: number;
  /** An index in the stream. */
  readonly sample?: number;
  /** On the clock of the stream's own timestamps. */
  readonly timestamp?: number;
}

export function isMarkerTopic(topic: unknown): boolean {
  return typeof topic === 'string' && /(^|\/)markers?$/i.test(topic);
}

export function isMarkerObject(value: unknown): boolean {
  if (!isObject(value) || (value.marker ?? value.label) == null) return false;
  return Object.keys(value).every((key) => ['marker', 'label', 'duration', 'sample', 'timestamp'].includes(key));
}

/** A label, or `{ marker or label, duration?, sample?, timestamp? }`. */
export function readMarker(value: unknown): LiveMarker {
  const fields = isObject(value) ? value : { label: Buffer.isBuffer(value) ? value.toString() : value };
  const given = fields.marker ?? fields.label;
  const label = typeof given === 'string' || Number.isFinite(given) ? String(given).trim() : '';
  if (!label) throw new Error(`A marker's label is ${described(given)}. It must be text or a number.`);
  const number = (name: string): number | undefined => {
    if (fields[name] == null || Number.isFinite(fields[name])) return (fields[name] ?? undefined) as number | undefined;
    throw new Error(`The "${name}" of marker "${label}" is ${described(fields[name])}. It must be a number.`);
  };
  return { label, duration: number('duration'), sample: number('sample'), timestamp: number('timestamp') };
}

export function stoppedError({ label }: LiveMarker): Error {
  return new Error(`Marker "${label}" came while the stream was stopped, so it has no sample. It is left out.`);
}

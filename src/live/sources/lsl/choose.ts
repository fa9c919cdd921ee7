// Which of the streams that answered is the one that is wanted. It never guesses: the wrong one is someone else's brain.
import { listed } from '../../../data/describe';
import { quote, StreamError } from './error';
import type { StreamInfo } from './info';
import { isMarkerStream } from './labels';
import type { InletOptions } from './options';
import type { Found } from './resolver';

export interface Wanted {
  /** As in "looking for …". */
  readonly text: string;
  matches(info: StreamInfo): boolean;
}

const hasType = (info: StreamInfo, type: string): boolean => info.type.toLowerCase() === type.toLowerCase();

export function wantedStream({ stream, streamType }: InletOptions): Wanted {
  const type = streamType || (stream ? '' : 'EEG');
  return {
    text: [stream && quote(stream), type && `type ${type}`].filter(Boolean).join(' of '),
    matches: (info) => (!stream || info.name === stream) && (!type || hasType(info, type)),
  };
}

export function wantedMarkers({ markers }: InletOptions): Wanted {
  return {
    text: `markers ${quote(markers)}`,
    matches: (info) => isMarkerStream(info) && (info.name === markers || hasType(info, markers)),
  };
}

export const isSameDevice = (a: StreamInfo, b: StreamInfo): boolean =>
  a.name === b.name && a.sourceId === b.sourceId && (a.sourceId !== '' || a.hostname === b.hostname);

/** After a loss it takes the same device, or else the same name on the same machine: some programs renew their id. */
export function choose(streams: readonly Found[], wanted: Wanted, last?: StreamInfo): Found | undefined {
  let matches = streams.filter(({ info }) => wanted.matches(info));
  if (last) {
    const same = matches.filter(({ info }) => isSameDevice(info, last));
    const alike = matches.filter(({ info }) => info.name === last.name && info.hostname === last.hostname);
    matches = same.length > 0 ? same : alike;
  }
  if (matches.length <= 1) return matches[0];
  const names = matches.map(({ info, address }) => `${quote(info.name)} at ${address}`).sort();
  throw new StreamError(
    `${matches.length} LSL streams match ${wanted.text}: ${listed(names)}. Give one's name or host, or stop the others.`,
  );
}

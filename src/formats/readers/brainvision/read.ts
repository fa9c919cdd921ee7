import { extname } from 'node:path';
import { decodeText } from '../../open/decode-text';
import { stem } from '../../open/input-file';
import { checkEventCount } from '../../limits';
import type { InputFile, RawEvent, RawRecording, ReadContext, Reader } from '../../reader';
import { readHeader } from './header';
import { readSamples } from './samples';
import { fieldsOf, readSections } from './sections';

/** People rename the three files, and the header goes on naming the old ones. */
function companion(header: InputFile, stated: string, context: ReadContext): InputFile | undefined {
  const name = stated.replaceAll('$b', () => stem(header.name)).replace(/^.*[\\/]/, '');
  const named = header.sibling(name);
  const renamed = named ? undefined : header.sibling(stem(header.name) + extname(name));
  if (renamed) context.warn(`The header names ${name}, which is not there. Read ${renamed.name} instead.`);
  return named ?? renamed;
}

/** Labels are `type/description`, as MNE gives them. A new segment follows a pause in the recording. */
function readMarkers(file: InputFile, rate: number): { events: RawEvent[]; breaks: number[] } {
  const entries = readSections(file).get('marker infos');
  if (!entries) throw new Error(`${file.name} has no [Marker Infos], so it is damaged or cut off.`);
  checkEventCount(entries.size);
  const breaks: number[] = [];
  const events = [...entries.values()].map((entry) => {
    const [type, description, position = '', size] = fieldsOf(entry);
    if (!/^-?\d{1,15}$/.test(position) || !/^-?\d{0,15}$/.test(size ?? 'missing')) {
      throw new Error(
        `Line ${entry.line} of ${file.name}: "${entry.value}" needs a type, a description, a position and a size.`,
      );
    }
    // Positions count from 1.
    const at = Number(position) - 1;
    if (/^new segment$/i.test(type)) breaks.push(at);
    return { onset: at / rate, duration: Math.max(Number(size) || 0, 0) / rate, label: `${type}/${description}` };
  });
  return { events, breaks };
}

function read(file: InputFile, context: ReadContext): RawRecording {
  if (!file.path) throw new Error('A BrainVision header needs its data file beside it. Give its path, not a Buffer.');
  const header = readHeader(file);
  const [dataName, markerName] = [header.setting('DataFile'), header.setting('MarkerFile')];
  if (!dataName) throw new Error('The header names no DataFile, so it is damaged.');
  const data = companion(file, dataName, context);
  if (!data) throw new Error(`Its data file ${dataName} is not in the same folder. Put it there.`);
  const markers = markerName ? companion(file, markerName, context) : undefined;
  if (markerName && !markers) context.warn(`Its marker file ${markerName} is not there, so it has no events.`);
  const rows = readSamples(data, header);
  const channels = header.channels.map(({ resolution, ...channel }, index) => {
    const samples = rows[index];
    for (let at = 0; at < samples.length; at++) samples[at] *= resolution;
    return { ...channel, samples };
  });
  return { kind: 'recording', rate: header.rate, channels, ...(markers && readMarkers(markers, header.rate)) };
}

export const brainVision: Reader = {
  name: 'BrainVision',
  extensions: ['.vhdr', '.ahdr'],
  recognises: (head) => /^\s*Brain ?Vision .{0,30}Header File/i.test(decodeText(head.subarray(0, 256))),
  read,
};

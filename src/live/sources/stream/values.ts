// Samples that come as arrays and objects, or as JSON once it is parsed.
import { isList, isObject } from '../../../data/from-plain';
import { checkChunk, described } from '../../chunks';
import { isMarkerObject, readMarker } from '../../markers';
import { problem, rowsOf, type Item, type Row } from './items';

const SAMPLE_FIELDS = ['data', 'samples', 'values', 'eeg'];
/** What else the OpenBCI GUI's Networking widget sends. None of it is EEG samples. */
const OPENBCI_OTHERS = /^(fft|focus|emg|pulse|accel|aux|analog|digital|ssvep|(av\w+)?bandPower)/i;

type Fields = Readonly<Record<string, unknown>>;

function toRows(list: Row, width: number | undefined): Row[] {
  if (isList(list[0])) return Array.from(list, (row) => (isList(row) ? row : [row]));
  return width === 1 || list.length === 0 ? Array.from(list, (value) => [value]) : [list];
}

/** From version 5 on, the GUI sends [channel][sample]. */
function readTimeSeries(data: Row, type: string): Item {
  const series = /filt/i.test(type) ? 'filtered' : 'raw';
  if (!isList(data[0])) return { type: 'samples', rows: [data], series };
  const channels = Array.from(data) as Row[];
  if (!channels.every((channel) => isList(channel) && channel.length === channels[0].length))
    return problem('The channels of an OpenBCI packet differ in length.');
  return { type: 'samples', rows: rowsOf(channels), series };
}

/** The GUI's marker packet has a value for each of the latest samples, and most are 0. */
function* readMarkerSeries(data: Row): Generator<Item> {
  for (let at = 0; at < data.length; at++)
    if (data[at]) yield { type: 'marker', marker: readMarker(data[at]), back: data.length - at };
}

function* readObject(fields: Fields, width: number | undefined): Generator<Item> {
  const type = typeof fields.type === 'string' ? fields.type : '';
  const list = SAMPLE_FIELDS.map((name) => fields[name]).find(isList);
  if (isMarkerObject(fields)) yield { type: 'marker', marker: readMarker(fields) };
  else if (OPENBCI_OTHERS.test(type)) yield { type: 'other', name: type };
  else if (!list) {
    const header = Object.keys(fields).filter((name) => typeof fields[name] !== 'object' || fields[name] === null);
    if (header.length > 0) yield { type: 'samples', rows: [header.map((name) => fields[name])], header, fields };
    else yield problem(`Found ${described(fields)} with no samples. Put them in "data", as [sample][channel].`);
  } else if (type === 'marker') yield* readMarkerSeries(list);
  else if (type.startsWith('timeSeries')) yield readTimeSeries(list, type);
  else if (fields.rate != null && isList(fields.data)) yield { type: 'chunk', chunk: checkChunk(fields) };
  else if (isObject(list[0])) yield* readValue(list, width);
  else yield { type: 'samples', rows: toRows(list, width), fields };
}

/** `width` is how many columns the options name: with one, a flat array is many samples, and otherwise one. */
export function* readValue(value: unknown, width: number | undefined): Generator<Item> {
  try {
    if (typeof value === 'number') yield { type: 'samples', rows: [[value]] };
    else if (isObject(value)) yield* readObject(value, width);
    else if (!isList(value)) yield problem(`Found ${described(value)} where it needs rows of samples, or text.`);
    else if (!isObject(value[0])) yield { type: 'samples', rows: toRows(value, width) };
    else for (const entry of Array.from(value)) yield* readValue(isObject(entry) ? entry : undefined, width);
  } catch (error) {
    yield problem((error as Error).message);
  }
}

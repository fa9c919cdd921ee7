// EDF, EDF+ and BDF. The packages on npm read neither EDF+D nor a file in pieces, and do not check a header's claims.
import { listed, plural } from '../../../data/describe';
import { allocateRows } from '../../limits';
import type { InputFile, RawRecording, ReadContext, Reader } from '../../reader';
import { atMainRate, calibrate, isMeasured, rateOf, readRecords, readTriggers } from '../records';
import { readAnnotations } from './annotations';
import { hasEdfLengths, readHeader } from './header';
import { reopenSeams } from './seams';
import { placeInTime } from './timeline';

function read(file: InputFile, context: ReadContext): RawRecording {
  const header = readHeader(file, context);
  const { records, signals } = header;
  const annotations = readAnnotations(file, header, context);
  const measured = signals.filter(isMeasured);
  if (measured.length === 0) {
    const labels = [...new Set(annotations.events.map(({ label }) => label))];
    const only = labels.length
      ? `, only ${plural(annotations.events.length, 'annotation')} (${listed(labels, 4)})`
      : '';
    throw new Error(`It has no signals${only}. Read the recording that it belongs to.`);
  }
  if (records.seconds === 0) throw new Error('The header is damaged: a record lasts 0 seconds.');
  const kept = atMainRate(measured, records.seconds, context);
  const perRecord = kept[0].count;
  const rows = allocateRows(kept.length, records.count * perRecord);
  readRecords(file, records, kept, rows);
  kept.forEach((signal, index) => calibrate(rows[index], signal, context));
  const { events, breaks } = placeInTime(header, annotations, perRecord, context);
  return {
    kind: 'recording',
    rate: rateOf(kept[0], records),
    channels: kept.map(({ name, kind, unit }, index) => ({ name, kind, unit, samples: rows[index] })),
    events: [...events, ...readTriggers(file, records, signals, context)],
    breaks,
  };
}

export const edf: Reader = {
  name: 'EDF/BDF',
  extensions: ['.edf', '.bdf'],
  recognises(head) {
    const start = head.toString('latin1', 0, 256);
    // A table may also start with a padded 0, but it has nothing but numbers, or has line ends.
    const isTable = /^[\s\d.eE+-]+$/.test(start) ? !/\d\d\.\d\d\.\d\d/.test(start) : /[\r\n]/.test(start);
    return start.startsWith('\xffBIOSEMI') || ((/^0[ \0]{7}/.test(start) || hasEdfLengths(head)) && !isTable);
  },
  read: (file, context) => reopenSeams(file, read(file, context)),
};

// The programs whose tables have a header that tells them.
import { brainFlow, unicornRecorder } from './headerless';
import { roleOfName } from './names';
import { openBci } from './openbci';
import { openVibe } from './openvibe';
import type { Device, Table } from '../table';

const EMOTIV_TRIGGERS = /^(MarkerValueInt|(EEG\.)?Marker(_?Hardware)?)$/i;
const MUSE_ELECTRODES = ['TP9', 'AF7', 'AF8', 'TP10'];
/** The 2014 Muse has the slowest. */
const MUSE_RATES = [256, 220, 500];

/** EmotivPRO puts a stream's name before each column's. TestBench listed the columns in its title line. */
function emotiv({ columns, preamble }: Table): Device | undefined {
  const labels = /\blabels: ?([^,;\t"]*)/i.exec(preamble.find((line) => /^\W*title:/i.test(line)) ?? '')?.[1];
  const isPro = columns.some(({ name }) => /^(EEG\.(Counter|AF3)|MOT\.|POW\.|PM\.|CQ\.)/i.test(name));
  if (!isPro && !labels) return undefined;
  const names = labels?.trim().split(/\s+/) ?? [];
  const used = columns.findLastIndex(({ values }) => values.some(Number.isFinite)) + 1;
  if (labels && !columns[0].name && names.length !== used) {
    throw new Error(`Its title line lists ${names.length} columns, and its rows have ${used}. Export it again.`);
  }
  for (const column of columns) {
    const heading = (column.name || (names[column.number - 1] ?? '')).replaceAll(' ', '');
    column.name = heading.replace(/^EEG\./i, '');
    if (EMOTIV_TRIGGERS.test(heading)) column.role = 'trigger';
    else if (/^(MOT\.(Acc|Gyro|Mag|Q)|GYRO)/i.test(heading)) column.role = 'other';
    else if (/^timestamp$/i.test(heading)) column.role = 'time';
    else if (/^counter$/i.test(column.name)) column.role = 'counter';
    else if (/^(?!EEG)\w+\.|^Marker|cq|^EQ_|batt|interpolated|time|sync|fw|flex/i.test(heading)) column.role = 'unused';
    if (!column.role && (roleOfName(column.name) ?? 'eeg') === 'eeg') column.unit = 'uV';
  }
  const advice = 'Export it again with the EEG stream, which needs an Emotiv licence for raw EEG.';
  return { name: 'Emotiv', rates: [128, 256], hasSideRows: true, advice };
}

function mindMonitor({ columns }: Table): Device | undefined {
  if (!columns.some(({ name }) => /^(RAW|Delta|Alpha)[ _]TP9$/i.test(name))) return undefined;
  for (const column of columns) {
    const electrode = MUSE_ELECTRODES.find((name) => column.name.toUpperCase().replace(' ', '_') === `RAW_${name}`);
    if (electrode) Object.assign(column, { name: electrode, role: 'eeg', unit: 'uV' });
    else if (/^elements$/i.test(column.name)) column.role = 'trigger';
    else if (/^(HSI|Head ?Band|Battery|Mellow|Concentration)/i.test(column.name)) column.role = 'unused';
    else if (/^(Optics|Heart)/i.test(column.name)) column.role = 'other';
  }
  const advice = 'In Mind Monitor, set Recording Interval to Constant, and record again.';
  return { name: 'Mind Monitor', rates: MUSE_RATES, hasSideRows: true, advice };
}

function museLsl({ columns }: Table): Device | undefined {
  const has = (wanted: string): boolean => columns.some(({ name }) => name.toUpperCase() === wanted);
  if (!['TIMESTAMPS', ...MUSE_ELECTRODES].every(has)) return undefined;
  return columns.filter(({ name }) => roleOfName(name) === 'eeg').length === 4
    ? { name: 'muse-lsl', rates: MUSE_RATES }
    : undefined;
}

function unicorn({ columns }: Table): Device | undefined {
  const count = (pattern: RegExp): number => columns.filter(({ name }) => pattern.test(name)).length;
  const own = /^(validation ?indicator|valid|dt|battery ?level|bat)$/i;
  if (count(/^EEG ?[1-8]$/i) !== 8 || count(/^EEG/i) !== 8 || count(own) === 0) return undefined;
  for (const column of columns) {
    if (/^EEG/i.test(column.name)) Object.assign(column, { role: 'eeg', unit: 'uV' });
    else if (own.test(column.name)) column.role = 'unused';
    else if (/^GYR/i.test(column.name)) column.role = 'other';
  }
  return { name: 'Unicorn', rates: [250] };
}

export function recogniseDevice(table: Table, fileName: string): Device | undefined {
  if (table.columns.every(({ role }) => role)) return undefined;
  for (const recognise of [openVibe, openBci, emotiv, mindMonitor, museLsl, unicorn, brainFlow]) {
    const device = recognise(table);
    if (device) return device;
  }
  return unicornRecorder(table, fileName);
}

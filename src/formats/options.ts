import type { Options, OptionSpecs } from '../options/spec';
import { LAYOUT_OPTIONS } from './readers/text/meaning/options';

export const SOURCE_OPTIONS = {
  path: {
    kind: 'text',
    label: 'Path',
    default: '',
    placeholder: 'recordings/*.edf',
    help: 'A file, a folder or a glob; or drop files on the form. Leave it empty to read msg.filename, or a Buffer in msg.payload.',
  },
  split: {
    kind: 'choice',
    label: 'Split',
    default: 'none',
    choices: { none: 'none: one message for all files', subject: 'a message for each subject' },
    help: 'Each subject is read once the flow has finished with the last, and is named in msg.subject. Subfolders are searched too.',
  },
  subject: {
    kind: 'text',
    label: 'Subject',
    default: '',
    placeholder: 'sub-01, S001, A01, …',
    help: "A regular expression for the name in the path, such as VP\\d+; a part in brackets is taken alone. none says that all files are one person's.",
  },
  simulate: {
    kind: 'number',
    label: 'Stand-ins',
    unit: 'people',
    integer: true,
    min: 1,
    max: 1000,
    placeholder: 'none',
    help: 'While there is nothing to read, simulate this many: three runs each of left (T1) and right (T2) hand imagery.',
  },
  rate: {
    kind: 'number',
    label: 'Rate',
    unit: 'Hz',
    above: 0,
    placeholder: 'from the file',
    help: 'The sampling rate, for files that do not state one.',
  },
  resample: {
    kind: 'number',
    label: 'Resample to',
    unit: 'Hz',
    above: 0,
    placeholder: 'no change',
    help: 'Brings every file to this rate, with an anti-aliasing filter, so that recordings at different rates can share a model.',
  },
  unit: {
    kind: 'choice',
    label: 'Unit',
    default: 'auto',
    choices: { auto: 'microvolts or volts, by size', uV: 'microvolts', mV: 'millivolts', V: 'volts' },
    help: 'The unit of the samples, for files that do not state one.',
  },
  stream: {
    kind: 'text',
    label: 'XDF stream',
    default: '',
    placeholder: 'the EEG stream',
    help: 'The name, type or number of the stream to read, where an XDF file has several.',
  },
  labels: {
    kind: 'text',
    label: 'Labels file',
    default: '',
    placeholder: 'beside the data',
    help: 'A file with a label for each trial, where the data has none. For several files, a folder of files that are named like them.',
  },
  fileLabel: {
    kind: 'text',
    label: 'Whole-file label',
    default: '',
    placeholder: 'none',
    help: 'Labels each file from start to end: one label, one for each file (comma-separated), or "filename" for the name of each.',
  },
  ...LAYOUT_OPTIONS,
} as const satisfies OptionSpecs;

export type SourceOptions = Options<typeof SOURCE_OPTIONS>;

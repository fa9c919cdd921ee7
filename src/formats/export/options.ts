import type { Options, OptionSpecs } from '../../options/spec';

export const EXPORT_OPTIONS = {
  format: {
    kind: 'choice',
    label: 'Format',
    default: 'auto',
    choices: {
      auto: "by the path's extension",
      edf: 'EDF+ (.edf)',
      csv: 'CSV (.csv)',
      numpy: 'NumPy (.npz)',
      binary: "the pack's binary form (.bci)",
      markdown: 'Markdown, of a study (.md)',
      latex: 'LaTeX, of a study (.tex)',
    },
    help: 'With no path to tell it from, the format is the binary form, which holds anything and loses nothing.',
  },
  path: {
    kind: 'text',
    label: 'Path',
    default: '',
    placeholder: 'none: send a Buffer',
    help: 'The file to write. One that exists is replaced.',
  },
} as const satisfies OptionSpecs;

export type ExportOptions = Options<typeof EXPORT_OPTIONS>;
export type Format = Exclude<ExportOptions['format'], 'auto'>;

import type { OptionSpecs } from '../../../../options/spec';

/** For tables and arrays, whose files do not say what is what. */
export const LAYOUT_OPTIONS = {
  signals: {
    kind: 'text',
    label: 'Signals in',
    default: '',
    placeholder: 'found from the file',
    help: 'The variable that holds the EEG in a MATLAB or NumPy file. For a table, its EEG columns by name or number, such as "C3, C4" or "2-9".',
  },
  markers: {
    kind: 'text',
    label: 'Labels in',
    default: '',
    placeholder: 'found from the file',
    help: 'The variable, column, EEGLAB event field or BCI2000 state that holds the labels or markers.',
  },
  axes: {
    kind: 'choice',
    label: 'Axes',
    default: 'auto',
    choices: {
      auto: 'found from the labels',
      'trials,channels,samples': 'trials × channels × samples',
      'trials,samples,channels': 'trials × samples × channels',
      'channels,samples,trials': 'channels × samples × trials',
      'channels,trials,samples': 'channels × trials × samples',
      'samples,channels,trials': 'samples × channels × trials',
      'samples,trials,channels': 'samples × trials × channels',
    },
    help: 'The order of the axes in a MATLAB or NumPy array.',
  },
} as const satisfies OptionSpecs;

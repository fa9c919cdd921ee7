import { eeglabIn, readEeglab } from '../eeglab/read';
import { matVersion } from './mat/parse';
import type { InputFile, RawSignal, ReadContext, Reader } from '../../reader';
import { isBerlin, readBerlin } from './berlin';
import { bnciRuns, readBnci } from './bnci';
import { fieldTripIn, readFieldTrip } from './fieldtrip';
import { isNpy } from './npy';
import { isNpz } from './npz';
import { signalOfArrays } from './signal';
import { flatten, variablesIn } from './variables';

/** The variables tell the layout, whatever the file is called. */
async function read(file: InputFile, context: ReadContext): Promise<RawSignal> {
  const variables = (await variablesIn(file))!;
  const set = eeglabIn(variables);
  if (set) return readEeglab(set, file, context);
  if (isBerlin(variables)) return readBerlin(variables, file, context);
  const fieldTrip = fieldTripIn(variables, context.options.signals);
  if (fieldTrip) return readFieldTrip(fieldTrip, variables, file, context);
  const runs = context.options.signals ? undefined : bnciRuns(variables);
  if (runs) return readBnci(runs, context);
  return signalOfArrays(file, flatten(variables), context);
}

export const eeglab: Reader = {
  name: 'EEGLAB',
  extensions: ['.set'],
  recognises: (head, { name }) => /\.set$/i.test(name) && matVersion(head) !== undefined,
  read,
};

export const matlab: Reader = {
  name: 'MATLAB',
  extensions: ['.mat'],
  recognises: (head) => matVersion(head) !== undefined,
  read,
};

export const numpy: Reader = {
  name: 'NumPy',
  extensions: ['.npy', '.npz'],
  recognises: (head) => isNpy(head) || isNpz(head),
  read,
};

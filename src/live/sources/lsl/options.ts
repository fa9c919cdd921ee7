import type { Options, OptionSpecs } from '../../../options/spec';

export const INLET_OPTIONS = {
  stream: {
    kind: 'text',
    default: '',
    label: 'Stream',
    placeholder: 'any of the type',
    help: 'The name of the stream. The status lists the names that it sees.',
  },
  streamType: {
    kind: 'text',
    default: '',
    label: 'Type',
    placeholder: 'EEG, where there is no name',
    help: 'The type of the stream. With neither a name nor a type, it takes the one stream of type EEG.',
  },
  markers: {
    kind: 'text',
    default: '',
    label: 'Markers',
    placeholder: 'none',
    help: 'The name or type of a marker stream. Each marker becomes an event, at the sample nearest to its time stamp.',
  },
  hosts: {
    kind: 'text',
    default: '',
    label: 'Hosts',
    placeholder: 'the whole network',
    help: 'Ask only these machines, with no multicast: names or IPv4 addresses, separated by commas. 127.0.0.1 is this one.',
  },
  channels: {
    kind: 'text',
    default: '',
    label: 'Channels',
    placeholder: 'as the stream names them',
    help: 'A name for every channel, in order and separated by commas, for a stream that gives none or wrong ones.',
  },
  drop: {
    kind: 'text',
    default: '',
    label: 'Drop',
    placeholder: 'none',
    help: 'Channels to leave out, separated by commas.',
  },
  unit: {
    kind: 'choice',
    default: 'auto',
    choices: { auto: 'as the stream says', uV: 'microvolts', mV: 'millivolts', V: 'volts' },
    label: 'Unit',
    help: 'What the voltages arrive in. Where the stream does not say, volts are told from microvolts by their size.',
  },
  tolerance: {
    kind: 'number',
    default: 'auto',
    words: ['auto', 'off'],
    above: 0,
    unit: 's',
    label: 'Gap tolerance',
    help: 'A lasting jump in the time stamps of more than this means lost samples. "auto" follows their jitter, and "off" ignores them.',
  },
} as const satisfies OptionSpecs;

export const OUTLET_OPTIONS = {
  stream: { kind: 'text', default: 'Node-RED', label: 'Stream', help: 'The name that inlets find it by.' },
  streamType: { kind: 'text', default: 'Markers', label: 'Type', help: 'The type that inlets find it by.' },
  hosts: {
    kind: 'text',
    default: '',
    label: 'Hosts',
    placeholder: 'the whole network',
    help: 'Answer only these machines, with no multicast: names or IPv4 addresses, separated by commas. With 127.0.0.1 alone, it listens on loopback only.',
  },
} as const satisfies OptionSpecs;

export type InletOptions = Options<typeof INLET_OPTIONS>;
export type OutletOptions = Options<typeof OUTLET_OPTIONS>;

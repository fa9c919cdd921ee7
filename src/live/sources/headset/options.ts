import type { Options, OptionSpecs } from '../../../options/spec';

export const headsetOptions = {
  device: {
    kind: 'choice',
    label: 'Device',
    default: 'cyton',
    choices: {
      cyton: 'OpenBCI Cyton',
      'cyton-daisy': 'OpenBCI Cyton with Daisy',
      muse: 'Muse 2016, 2, S or S Athena',
    },
    help: 'A Cyton needs its USB dongle. A Muse needs Bluetooth, and no pairing.',
  },
  port: {
    kind: 'text',
    label: 'Port',
    default: '',
    placeholder: 'found by itself',
    help: "The dongle's serial port, or a Muse's name, such as Muse-1A2B. It is needed only where there are several.",
  },
  channels: {
    kind: 'text',
    label: 'Channels',
    default: '',
    placeholder: "the maker's names",
    help: "Where a Cyton's electrodes are, from pin 1 on; a dash, or no name, turns a pin off. Of a Muse, which to keep.",
  },
  gain: {
    kind: 'choice',
    label: 'Gain',
    default: '24',
    choices: { 1: '1', 2: '2', 4: '4', 6: '6', 8: '8', 12: '12', 24: '24' },
    when: { device: ['cyton', 'cyton-daisy'] },
    help: 'Lower it if electrodes that touch the skin are railed. The samples are in microvolts at any gain.',
  },
} as const satisfies OptionSpecs;

/** A serial port, as the form offers it. */
export interface PortChoice {
  readonly path: string;
  readonly isDongle: boolean;
}

export type HeadsetOptions = Options<typeof headsetOptions>;

// A stream's description: the XML that an outlet answers with.
import {
  channelsOf,
  children,
  parseDescription,
  textOf,
  type ChannelInfo,
  type Xml,
} from '../../../data/lsl-description';
import { quote, StreamError } from './error';
import { VALUE_BYTES, type Format } from './samples';

export interface StreamInfo {
  readonly name: string;
  readonly type: string;
  readonly channelCount: number;
  readonly format: Format;
  /** 0 for an irregular stream, such as markers. */
  readonly rate: number;
  /** Names the device, across restarts. It may be empty. */
  readonly sourceId: string;
  /** Names one run of the outlet. */
  readonly uid: string;
  readonly hostname: string;
  readonly version: number;
  readonly dataPort: number;
  readonly servicePort: number;
  /** Only the full description has them, and many outlets give none. */
  readonly channels: readonly ChannelInfo[];
}

const MOST_CHANNELS = 4096;
const HIGHEST_RATE = 1e6;

async function parseXml(text: string): Promise<Xml | undefined> {
  try {
    if (/<!DOCTYPE/i.test(text)) throw new Error('it has a DOCTYPE');
    if (!/<\/info>\s*$/.test(text.slice(-64))) throw new Error('it does not end with </info>');
    return await parseDescription(text);
  } catch (error) {
    throw new StreamError(`Its description is not LSL's XML: ${(error as Error).message.slice(0, 80)}.`);
  }
}

export async function parseInfo(text: string): Promise<StreamInfo> {
  const info = await parseXml(text);
  const field = (name: string, needed: string, isValid: (value: string) => boolean): string => {
    const value = textOf(info, name);
    if (value !== '' && isValid(value)) return value;
    throw new StreamError(`Its description has ${quote(value)} for ${name}, where it needs ${needed}.`);
  };
  const whole = (name: string, least: number, most: number): number =>
    Number(field(name, `${least} to ${most}`, (value) => /^\d+$/.test(value) && +value >= least && +value <= most));
  return {
    name: field('name', 'a name', () => true),
    type: textOf(info, 'type'),
    channelCount: whole('channel_count', 1, MOST_CHANNELS),
    format: field('channel_format', Object.keys(VALUE_BYTES).join(', '), (value) =>
      Object.hasOwn(VALUE_BYTES, value),
    ) as Format,
    rate: Number(field('nominal_srate', `0 to ${HIGHEST_RATE} Hz`, (value) => +value >= 0 && +value <= HIGHEST_RATE)),
    sourceId: textOf(info, 'source_id'),
    uid: field('uid', 'one word', (value) => /^[!-~]{1,200}$/.test(value)),
    hostname: textOf(info, 'hostname'),
    version: Math.round(100 * Number(field('version', 'a number', (value) => +value > 0))),
    dataPort: whole('v4data_port', 1, 65535),
    servicePort: whole('v4service_port', 1, 65535),
    channels: channelsOf(info),
  };
}

function element(name: string, content: Xml): string {
  const inside =
    typeof content === 'string'
      ? content.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)
      : Object.keys(content)
          .flatMap((child) => children(content, child).map((each) => element(child, each)))
          .join('');
  return `<${name}>${inside}</${name}>`;
}

export const infoToXml = (info: Xml): string => `<?xml version="1.0"?>\n${element('info', info)}\n`;

// Open Sound Control 1.0, as Mind Monitor, MuseIO and the OpenBCI GUI send it. Reading is too little for a package.
import { problem, type Item } from './items';
import { ChannelJoiner } from './openbci';

const BUNDLE = '#bundle\0';
const DEEPEST = 8;
const MUSE_ELECTRODES = ['TP9', 'AF7', 'AF8', 'TP10'];
const OPENBCI_CHANNEL = /\/time-series-(raw|filtered)\/ch(\d{1,2})$/;
/** Before version 5.2, everything goes to /openbci. Only a sample has as many values as a board has channels. */
const OPENBCI_WIDTHS = [4, 8, 16];
const CONSTANTS: Readonly<Record<string, unknown>> = { T: true, F: false, N: null, I: Infinity };

interface OscMessage {
  readonly address: string;
  readonly values: unknown[];
}

const padded = (length: number): number => Math.ceil(length / 4) * 4;

/** An address with its padding, and then type tags. Mind Monitor's optional prefix may come before the slash. */
export function isOsc(start: string): boolean {
  // eslint-disable-next-line no-control-regex
  return start.startsWith(BUNDLE) || /^[!-~]*\/[!-~]*\x00{1,4}(,|$)/.test(start);
}

function readMessage(bytes: Buffer): OscMessage {
  let at = 0;
  const take = (size: number): number => (at += size) - size;
  const text = (): string => {
    const end = bytes.indexOf(0, at);
    if (end < 0) throw new RangeError();
    return bytes.toString('utf8', take(padded(end + 1 - at)), end);
  };
  const value = (tag: string): unknown => {
    if (tag === 'f') return bytes.readFloatBE(take(4));
    if (tag === 'd') return bytes.readDoubleBE(take(8));
    if ('icrm'.includes(tag)) return bytes.readInt32BE(take(4));
    if ('ht'.includes(tag)) return Number(bytes.readBigInt64BE(take(8)));
    if ('sS'.includes(tag)) return text();
    if (tag === 'b') return void take(padded(bytes.readUInt32BE(take(4))));
    if (Object.hasOwn(CONSTANTS, tag)) return CONSTANTS[tag];
    throw new RangeError();
  };
  const address = text();
  const tags = at < bytes.length ? text().replace(/[,[\]]/g, '') : '';
  return { address, values: [...tags].map(value) };
}

function* readPacket(bytes: Buffer, depth = 0): Generator<OscMessage> {
  if (bytes.toString('latin1', 0, BUNDLE.length) !== BUNDLE) return yield readMessage(bytes);
  for (let at = BUNDLE.length + 8; at < bytes.length;) {
    const end = at + 4 + bytes.readUInt32BE(at);
    if (end > bytes.length || depth === DEEPEST) throw new RangeError();
    yield* readPacket(bytes.subarray(at + 4, end), depth + 1);
    at = end;
  }
}

const museColumns = (values: unknown[]): string[] => values.map((_, at) => MUSE_ELECTRODES[at] ?? `AUX${at - 3}`);

export class OscReader {
  private readonly joiners: Readonly<Record<string, ChannelJoiner>>;

  /** `width` is how many columns the options name. */
  constructor(
    private readonly samplesAddress: string,
    width: number | undefined,
  ) {
    this.joiners = { raw: new ChannelJoiner('raw', width), filtered: new ChannelJoiner('filtered', width) };
  }

  *read(bytes: Buffer): Generator<Item> {
    try {
      for (const message of readPacket(bytes)) yield* this.itemsOf(message);
    } catch {
      yield problem(`An OSC packet of ${bytes.length} bytes is cut short or damaged. Send one packet in each message.`);
    }
  }

  /** Band powers, the accelerometer and the rest come to the same port, and are passed over. */
  private *itemsOf({ address, values }: OscMessage): Generator<Item> {
    const { samplesAddress } = this;
    const marker = /\/markers?(?:\/(.+))?$/i.exec(address);
    const [, series, channel] = OPENBCI_CHANNEL.exec(address) ?? [];
    if (address.endsWith(samplesAddress)) {
      const isMuse = address.endsWith('/muse/eeg') && values.length >= MUSE_ELECTRODES.length;
      yield { type: 'samples', rows: [values], ...(isMuse && { header: museColumns(values), hasExtras: true }) };
    } else if (series) yield* this.joiners[series].add(Number(channel), values);
    else if (address === '/openbci' && OPENBCI_WIDTHS.includes(values.length))
      yield { type: 'samples', rows: [values] };
    else if (address.endsWith(`${samplesAddress}/dropped_samples`)) {
      if (Number.isInteger(values[0]) && Number(values[0]) > 0) yield { type: 'lost', count: Number(values[0]) };
    } else if (marker && (marker[1] ?? values[0])) {
      yield { type: 'marker', marker: { label: String(marker[1] ?? values[0]) } };
    } else yield { type: 'other', name: address };
  }
}

// The samples of Muses. InteraXon publishes no protocol; this is the one that muse-js, OpenMuse and BrainFlow read.
import type { Frame, Session } from './device';

export const ELECTRODES = ['TP9', 'AF7', 'AF8', 'TP10'];
/** The Athena's counter takes this many values, and the others' is cut down to it. */
export const WRAP = 256;

const PACKET = { bytes: 20, samples: 12, zero: 2048, step: 125 / 256 };
const MOST_WAITING = 16;

/** Before the Athena, each electrode sends its own packets: a counter of 16 bits, and twelve samples of 12. */
export class ElectrodeJoiner {
  private readonly waiting = new Map<number, Map<number, number[]>>();

  /** Gives a frame once every electrode has sent its part. One with a part missing is lost as a whole. */
  add(electrode: number, bytes: Buffer): Frame | undefined {
    if (bytes.length !== PACKET.bytes) return undefined;
    const { waiting } = this;
    const counter = bytes.readUInt16BE(0);
    const values = Array.from({ length: PACKET.samples }, (_, at) => {
      const word = bytes.readUInt16BE(2 + Math.floor(1.5 * at));
      return PACKET.step * ((at % 2 === 0 ? word >> 4 : word & 0xfff) - PACKET.zero);
    });
    const parts = (waiting.get(counter) ?? new Map<number, number[]>()).set(electrode, values);
    waiting.set(counter, parts);
    if (waiting.size > MOST_WAITING) waiting.delete(waiting.keys().next().value!);
    if (parts.size < ELECTRODES.length) return undefined;
    for (const older of waiting.keys()) if (waiting.delete(older) && older === counter) break;
    return { counter: counter % WRAP, data: values.map((_, at) => ELECTRODES.map((__, own) => parts.get(own)![at])) };
  }
}

export function batteryIn(telemetry: Buffer): number | undefined {
  return telemetry.length >= 4 ? telemetry.readUInt16BE(2) / 512 : undefined;
}

const ATHENA = { header: 9, blockHeader: 5, bits: 14, zero: 8192, step: 1450 / 16383 };
/** By a block's tag: the bytes after its header, and for EEG its channels, of which the first four are electrodes. */
const BLOCKS: Readonly<Record<number, { bytes: number; channels?: number; percent?: number }>> = {
  0x11: { bytes: 28, channels: 4 },
  0x12: { bytes: 28, channels: 8 },
  0x34: { bytes: 30 },
  0x35: { bytes: 40 },
  0x36: { bytes: 40 },
  0x47: { bytes: 36 },
  0x53: { bytes: 24 },
  // The battery, in newer firmware and in older, with the counts in a percent. Decoders disagree on both. This takes
  // the lower reading for the first. In captures of the second, 256 fits the two values that follow: charge and capacity.
  0x88: { bytes: 20, percent: 512 },
  0x98: { bytes: 20, percent: 256 },
};
/** BrainFlow and OpenMuse disagree on the length of this one. */
const DISPUTED_TAG = 0x88;

/** Each begins with its tag and its sensor's counter. Nothing can be read past one of an unknown kind. */
function blocksOf(packet: Buffer): Buffer[] {
  const blocks: Buffer[] = [];
  let at = ATHENA.header;
  while (BLOCKS[packet[at]]) {
    const end = at + ATHENA.blockHeader + BLOCKS[packet[at]].bytes;
    if (end > packet.length) break;
    blocks.push(packet.subarray(at, (at = end)));
  }
  const disputed = at === packet.length ? -1 : blocks.findIndex(([tag]) => tag === DISPUTED_TAG);
  return disputed < 0 ? blocks : blocks.slice(0, disputed + 1);
}

/** Values of 14 bits, the lowest bit first, a sample after another. */
function samplesIn(body: Buffer, channels: number): number[][] {
  const value = (index: number): number => {
    const [byte, bit] = [(index * ATHENA.bits) >> 3, (index * ATHENA.bits) & 7];
    const count = (body.readUIntLE(byte, Math.min(3, body.length - byte)) >> bit) & (2 ** ATHENA.bits - 1);
    return ATHENA.step * (count - ATHENA.zero);
  };
  const length = (8 * body.length) / ATHENA.bits / channels;
  return Array.from({ length }, (_, at) => ELECTRODES.map((__, electrode) => value(at * channels + electrode)));
}

/** An Athena's notification holds packets, each with its length first, and they hold blocks from all its sensors. */
export function readAthena(bytes: Buffer, to: Pick<Session, 'frame' | 'battery'>): void {
  for (let at = 0; bytes[at] > ATHENA.header && at + bytes[at] <= bytes.length; at += bytes[at]) {
    for (const block of blocksOf(bytes.subarray(at, at + bytes[at]))) {
      const { channels, percent } = BLOCKS[block[0]];
      const body = block.subarray(ATHENA.blockHeader);
      if (channels) to.frame({ counter: block[1], data: samplesIn(body, channels) });
      else if (percent) to.battery(body.readUInt16LE(0) / percent);
    }
  }
}

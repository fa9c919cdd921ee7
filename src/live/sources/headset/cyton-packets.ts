// The Cyton's samples, as OpenBCI's "Cyton Data Format" gives them. A packet is 0xA0, a counter, eight values of 24
// bits, six bytes for other sensors, and 0xC0 to 0xCF. It has no checksum, and those bytes also occur among the values.
import type { Frame } from './device';

export const PACKET_BYTES = 33;
export const INPUTS = 8;
const HEADER = 0xa0;
const REFERENCE_MICROVOLTS = 4.5e6;

const following = (counter: number): number => (counter + 1) % 256;

/** Cuts bytes into packets, and finds them again after stray or missing bytes. */
class Packets {
  private held: Buffer = Buffer.alloc(0);
  private last: Buffer | undefined;
  /** Whether the held bytes begin where the last packet ended. */
  private isInStep = true;

  *read(bytes: Buffer): Generator<Buffer> {
    this.held = Buffer.concat([this.held, bytes]);
    while (this.held.length >= PACKET_BYTES) {
      const isPacket = this.beginsPacket(this.held);
      if (isPacket === undefined) return;
      if (isPacket) yield (this.last = this.held.subarray(0, PACKET_BYTES));
      this.held = this.held.subarray(isPacket ? PACKET_BYTES : 1);
      this.isInStep = isPacket;
    }
  }

  /** Undefined while it takes the bytes that follow to tell. */
  private beginsPacket(bytes: Buffer): boolean | undefined {
    const [counter, footer] = [bytes[1], bytes[PACKET_BYTES - 1]];
    if (bytes[0] !== HEADER || footer >> 4 !== 0xc) return false;
    const { last } = this;
    const nextStart = Buffer.of(HEADER, following(counter));
    const isExpected = last && counter === following(last[1]) && footer === last[PACKET_BYTES - 1];
    // One that lost bytes has the start of the next inside it.
    if (isExpected && !bytes.subarray(2, PACKET_BYTES).includes(nextStart)) return true;
    if (bytes.length < PACKET_BYTES + nextStart.length) return undefined;
    return bytes[PACKET_BYTES] === HEADER && (this.isInStep || bytes[PACKET_BYTES + 1] === nextStart[1]);
  }
}

export class CytonDecoder {
  private readonly packets = new Packets();
  private readonly step: number;
  private daisy: { readonly counter: number; readonly values: number[] } | undefined;
  private isFirst = true;

  constructor(
    gain: number,
    private readonly hasDaisy: boolean,
  ) {
    this.step = REFERENCE_MICROVOLTS / gain / (2 ** 23 - 1);
  }

  *read(bytes: Buffer): Generator<Frame> {
    for (const packet of this.packets.read(bytes)) {
      const { daisy, isFirst } = this;
      const counter = packet[1];
      const values = Array.from({ length: INPUTS }, (_, input) => this.step * packet.readIntBE(2 + 3 * input, 3));
      [this.daisy, this.isFirst] = [undefined, false];
      if (!this.hasDaisy) yield { counter, data: [values] };
      // Even packets are the Daisy's, and odd ones the board's. Each is a mean of two samples, so the first is invalid.
      else if (counter % 2 === 0) this.daisy = isFirst ? undefined : { counter, values };
      else if (daisy?.counter === counter - 1) yield { counter: counter >> 1, data: [[...values, ...daisy.values]] };
    }
  }
}

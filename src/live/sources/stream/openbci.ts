// What the OpenBCI GUI's Networking widget needs remembered between messages.
import { rowsOf, type Item, type Row } from './items';

/** The raw series has ended once the filtered one has sent this many packets alone. */
const PACKETS_ALONE = 10;

/** Over OSC, from version 5.2 on, a packet comes as one message for each channel, and none says how many there are. */
export class ChannelJoiner {
  private round = new Map<number, Row>();
  /** A round of an unexpected width. It was a packet if the next is as wide, and otherwise lost its end. */
  private doubtful: Row[] = [];
  private last = { channel: -1, values: [] as Row };

  constructor(
    private readonly series: 'raw' | 'filtered',
    private width: number | undefined,
  ) {}

  *add(channel: number, values: Row): Generator<Item> {
    const { last } = this;
    // The network sent it twice.
    if (channel === last.channel && String(values) === String(last.values)) return;
    if (channel <= last.channel) yield* this.end();
    if (channel >= (this.width ?? Infinity)) this.width = undefined;
    this.round.set(channel, values);
    this.last = { channel, values };
    if (channel + 1 === this.width) yield* this.end();
  }

  private *end(): Generator<Item> {
    const { doubtful, series } = this;
    const parts = [...this.round.values()];
    if (parts.length === 0) return;
    const isWhole = parts.length === this.last.channel + 1 && parts.every(({ length }) => length === parts[0].length);
    const itemOf = (channels: Row[], isPacket: boolean): Item =>
      isPacket ? { type: 'samples', rows: rowsOf(channels), series } : { type: 'lost', count: channels[0].length };
    const agrees = isWhole && doubtful.length === parts.length;
    [this.round, this.doubtful] = [new Map(), []];
    if (agrees) this.width = parts.length;
    if (doubtful.length > 0) yield itemOf(doubtful, agrees);
    if (isWhole && parts.length !== this.width) this.doubtful = parts;
    else yield itemOf(parts, isWhole);
  }
}

/** Both series may come to one port, and would be mixed. The raw one is taken. */
export class SeriesChooser {
  private taken: string | undefined;
  private alone = 0;

  *pass(items: Iterable<Item>): Generator<Item> {
    for (const item of items) {
      const series = item.type === 'samples' ? item.series : undefined;
      if (series === 'raw') this.alone = 0;
      if (series === 'filtered' && this.taken === 'raw' && ++this.alone <= PACKETS_ALONE) continue;
      if (series && series !== (this.taken ?? series)) yield { type: 'lost' };
      this.taken = series ?? this.taken;
      yield item;
    }
  }
}

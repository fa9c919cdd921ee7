// Tells a message's format, and hands it to the reader for that.
import { StringDecoder } from 'node:string_decoder';
import { types } from 'node:util';
import { described } from '../../chunks';
import { isMarkerTopic, readMarker } from '../../markers';
import { namedWidth } from './columns';
import { FloatFrames } from './floats';
import { problem, type Item } from './items';
import { SeriesChooser } from './openbci';
import type { StreamOptions } from './options';
import { isOsc, OscReader } from './osc';
import { TextReader } from './text';
import { readValue } from './values';

/** The properties that Node-RED's network nodes set. */
export interface StreamMessage {
  readonly payload?: unknown;
  readonly topic?: unknown;
  readonly marker?: unknown;
  /** Set by the UDP node. */
  readonly fromip?: unknown;
  /** Set by the TCP and WebSocket nodes, with an id for each connection. */
  readonly _session?: unknown;
}

// eslint-disable-next-line no-control-regex
const CONTROL = /[\x00-\x08\x0e-\x1f]/;
const OSC_START = 256;

function* markerIn(value: unknown): Generator<Item> {
  try {
    const text = typeof value === 'string' || Buffer.isBuffer(value) ? String(value).trim() : '';
    yield { type: 'marker', marker: readMarker(text.startsWith('{') ? JSON.parse(text) : value) };
  } catch (error) {
    yield problem((error as Error).message);
  }
}

export class Decoder {
  private readonly width: number | undefined;
  private readonly floats: FloatFrames | undefined;
  private readonly osc: OscReader;
  private readonly chooser = new SeriesChooser();
  private text: TextReader;
  private utf8 = new StringDecoder();
  private session: unknown;

  constructor(private readonly options: StreamOptions) {
    this.width = namedWidth(options);
    this.osc = new OscReader(options.address, this.width);
    this.text = new TextReader(options.framing, this.width);
    if (options.format === 'auto') return;
    if (!this.width) throw new Error('Raw floats do not say how many channels they have. Name them in Channels.');
    this.floats = new FloatFrames(options.format, this.width);
  }

  /** Whether it holds the start of a line. */
  get isWaiting(): boolean {
    return this.text.isWaiting;
  }

  read(msg: StreamMessage): Iterable<Item> {
    return this.chooser.pass(this.readMessage(msg));
  }

  /** For when the stream has stopped. */
  flush(): Iterable<Item> {
    return this.text.flush();
  }

  private *readMessage(msg: StreamMessage): Generator<Item> {
    const { payload } = msg;
    if (isMarkerTopic(msg.topic)) return yield* markerIn(payload);
    if (msg.marker != null) yield* markerIn(msg.marker);
    if (msg.marker != null && (payload == null || payload === '')) return;
    yield* this.connect((msg._session as { id?: unknown } | undefined)?.id);
    if (types.isAnyArrayBuffer(payload)) yield* this.readBytes(Buffer.from(payload), msg);
    else if (Buffer.isBuffer(payload)) yield* this.readBytes(payload, msg);
    else if (typeof payload !== 'string') yield* readValue(payload, this.width);
    else if (this.floats || isOsc(payload.slice(0, OSC_START)))
      yield problem(`Found the text ${described(payload)} in place of bytes. Have the node before output a Buffer.`);
    else yield* this.readText(payload);
  }

  /** What one connection left unfinished must not be joined to the start of the next. */
  private *connect(session: unknown): Generator<Item> {
    if (session === undefined || session === this.session) return;
    if (this.session !== undefined) {
      [this.text, this.utf8] = [new TextReader(this.options.framing, this.width), new StringDecoder()];
      this.floats?.reset();
      yield { type: 'lost' };
    }
    this.session = session;
  }

  private readBytes(bytes: Buffer, msg: StreamMessage): Iterable<Item> {
    const { framing } = this.options;
    if (this.floats) return this.floats.read(bytes, framing === 'auto' ? msg.fromip != null : framing === 'message');
    if (isOsc(bytes.toString('latin1', 0, OSC_START))) return this.osc.read(bytes);
    return this.readText(this.utf8.write(bytes));
  }

  private readText(text: string): Iterable<Item> {
    if (!CONTROL.test(text)) return this.text.read(text);
    this.text.interrupt();
    return [
      problem('The message is neither UTF-8 text nor OSC. For raw floats, set Format; else check the baud rate.'),
    ];
  }
}

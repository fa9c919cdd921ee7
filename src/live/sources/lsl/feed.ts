// An inlet's two TCP conversations: one for the full description, and one for the samples.
import { connect, type Socket } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { quote, StreamError } from './error';
import { parseInfo, type StreamInfo } from './info';
import type { Found } from './resolver';
import { PROTOCOL, SampleDecoder, testPatterns, VALUE_BYTES, type Sample } from './samples';

const LONGEST_INFO = 2 ** 20;
const LONGEST_HEADER = 16384;
/** How much the outlet should keep for us while we are busy: liblsl's default. */
const BUFFER_SECONDS = 360;
/** The event loop gets a turn after this many, however fast they come. */
const MOST_AT_ONCE = { samples: 4096, markers: 100 };
const ANSWER_SECONDS = 5;

interface Conversation {
  readonly socket: Socket;
  /** Lifts the deadline. */
  answered(): void;
  end(): void;
}

function ask({ info, address }: Found, request: string, signal: AbortSignal): Conversation {
  signal.throwIfAborted();
  const socket = connect({ host: address, port: info.dataPort, noDelay: true });
  const deadline = setTimeout(
    () => socket.destroy(new StreamError(`Port ${info.dataPort} gave no full answer in ${ANSWER_SECONDS} s.`)),
    ANSWER_SECONDS * 1000,
  );
  // Node 20 keeps the listener of a socket's own `signal` option, which would leak one for each attempt.
  const end = (): void => {
    clearTimeout(deadline);
    signal.removeEventListener('abort', end);
    socket.destroy();
  };
  signal.addEventListener('abort', end);
  socket.write(request);
  return { socket, answered: () => clearTimeout(deadline), end };
}

/** The description with its channels, which the answer to a query leaves out. Undefined if the outlet has gone. */
export async function fullInfo(found: Found, signal: AbortSignal): Promise<StreamInfo | undefined> {
  const { socket, end } = ask(found, 'LSL:fullinfo\r\n', signal);
  const parts: Buffer[] = [];
  try {
    for await (const part of socket as AsyncIterable<Buffer>) {
      if (socket.bytesRead > LONGEST_INFO) throw new StreamError(`Its description is over ${LONGEST_INFO} bytes long.`);
      parts.push(part);
    }
  } finally {
    end();
  }
  if (parts.length === 0) return undefined;
  const info = await parseInfo(Buffer.concat(parts).toString());
  if (info.uid !== found.info.uid) return undefined;
  return { ...info, dataPort: found.info.dataPort, servicePort: found.info.servicePort };
}

function feedRequest({ uid, format, rate }: StreamInfo): string {
  return [
    `LSL:streamfeed/${PROTOCOL} ${uid}`,
    'Native-Byte-Order: 1234',
    'Has-IEEE754-Floats: 1',
    'Supports-Subnormals: 1',
    `Value-Size: ${VALUE_BYTES[format]}`,
    `Data-Protocol-Version: ${PROTOCOL}`,
    `Max-Buffer-Length: ${Math.ceil(BUFFER_SECONDS * (rate || 100))}`,
    'Max-Chunk-Length: 0',
    '\r\n',
  ].join('\r\n');
}

function checkVersion(version: number): void {
  if (version === PROTOCOL) return;
  throw new StreamError(
    `It speaks LSL protocol ${(version / 100).toFixed(2)}, where 1.10 is needed. Run it with liblsl 1.10 or later.`,
  );
}

function decoderFor(header: string, info: StreamInfo): SampleDecoder {
  const [status, ...lines] = header.split('\r\n');
  const code = /^LSL\/\d+ (\d{3}) /.exec(status)?.[1];
  if (code !== '200') throw new StreamError(`It answered ${quote(status)}, not "LSL/110 200 OK".`);
  const fields = new Map(
    lines.map((line) => {
      const [name, value = ''] = line.toLowerCase().split(/[:;]/);
      return [name.trim(), value.trim()];
    }),
  );
  checkVersion(Number(fields.get('data-protocol-version') ?? 100));
  // Some releases write 0 for "the same as yours".
  const order = fields.get('byte-order') ?? '0';
  if (!['0', '1234', '4321'].includes(order)) throw new StreamError(`Its byte order is ${quote(order)}.`);
  return new SampleDecoder(info, order !== '4321');
}

function checkPattern(sample: Sample, pattern: Sample): void {
  if (sample.time === pattern.time && sample.values.every((value, index) => value === pattern.values[index])) return;
  throw new StreamError('Its test samples are not those of the protocol, so its numbers cannot be trusted.');
}

/** Gives an empty batch once the outlet has agreed, then samples until it closes. It reads only as fast as is taken. */
export async function* feed(found: Found, signal: AbortSignal): AsyncGenerator<Sample[]> {
  const { info } = found;
  checkVersion(Math.min(info.version, PROTOCOL));
  const patterns = testPatterns(info.format, info.channelCount);
  const most = info.format === 'string' || info.rate === 0 ? MOST_AT_ONCE.markers : MOST_AT_ONCE.samples;
  const { socket, answered, end } = ask(found, feedRequest(info), signal);
  let header = Buffer.alloc(0);
  let decoder: SampleDecoder | undefined;
  try {
    for await (let part of socket as AsyncIterable<Buffer>) {
      if (!decoder) {
        header = Buffer.concat([header, part]);
        const length = header.indexOf('\r\n\r\n');
        if (length < 0 && header.length > LONGEST_HEADER) throw new StreamError('Its answer has no end of header.');
        if (length < 0) continue;
        decoder = decoderFor(header.toString('latin1', 0, length), info);
        part = header.subarray(length + 4);
      }
      decoder.add(part);
      for (let sample; patterns.length > 0 && (sample = decoder.next());) {
        checkPattern(sample, patterns.shift()!);
        if (patterns.length > 0) continue;
        decoder.forgetTime();
        answered();
        yield [];
      }
      while (patterns.length === 0 && !signal.aborted) {
        const batch: Sample[] = [];
        try {
          for (let sample; batch.length < most && (sample = decoder.next());) batch.push(sample);
        } finally {
          // The samples before a broken one are sound.
          if (batch.length > 0) yield batch;
        }
        await setImmediate();
        if (batch.length < most) break;
      }
    }
    // A refusal is one line, with no end. 404 only means that the outlet has been replaced.
    const refusal = decoder ? '' : header.toString('latin1');
    if (refusal && !/^LSL\/\d+ (200|404) /.test(refusal)) decoderFor(refusal, info);
  } finally {
    end();
  }
}

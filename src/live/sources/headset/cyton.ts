// OpenBCI's Cyton, alone or with a Daisy, over its USB dongle. The commands are those of the "Cyton Board SDK".
import { setTimeout as sleep } from 'node:timers/promises';
import { listed } from '../../../data/describe';
import { CytonDecoder, INPUTS, PACKET_BYTES } from './cyton-packets';
import { HeadsetError, UNUSED, type Device, type Session } from './device';
import type { PortChoice } from './options';
import { listPorts, openSerial, type PortInfo } from './serial';

const BAUD_RATE = 115200;
const PACKETS_A_SECOND = 250;
/** Where OpenBCI's headsets and software put each pin. */
const PLACES = 'Fp1 Fp2 C3 C4 P7 P8 O1 O2 F7 F8 F3 F4 T7 T8 P3 P4'.split(' ');
const PIN_CODES = '12345678QWERTYUI';
const GAIN_CODES = ['1', '2', '4', '6', '8', '12', '24'];
const GAIN_AFTER_RESET = '24';
/** A reset takes the board about a second. */
const ANSWER_MS = 3000;
/** Firmware 1 needs over 10 ms between characters. */
const PAUSE_MS = 20;
/** A streaming board's radio carries a command only between its packets, and has some left to send. */
const STOP_MS = 250;
const LONGEST_ANSWER = 1024;
const READS_JUDGED = 25;
const LONGEST_BURST_SECONDS = 0.1;

/** By its USB chip, an FTDI FT231X. */
const isDongle = ({ vendorId, productId }: PortInfo): boolean => vendorId === '0403' && productId === '6015';

/** Dongles first. Linux also lists dozens of ports with nothing behind them, which are left out. */
export async function portChoices(): Promise<PortChoice[]> {
  return (await listPorts())
    .filter(({ path, vendorId }) => vendorId || !/^\/dev\/ttyS\d+$/.test(path))
    .map((port) => ({ path: port.path, isDongle: isDongle(port) }))
    .sort((a, b) => Number(b.isDongle) - Number(a.isDongle));
}

async function findDongle(): Promise<string> {
  const paths = (await listPorts()).filter(isDongle).map(({ path }) => path);
  if (paths.length === 1) return paths[0];
  throw paths.length === 0
    ? new HeadsetError('no dongle found', "No Cyton dongle is found. Plug it in, or give its port's name in Port.")
    : new HeadsetError('several dongles: set Port', `Each of ${listed(paths)} may be the dongle. Give one in Port.`);
}

/** The board's commands, and its answers, which end in $$$. */
class Dialogue {
  private heard = '';

  constructor(
    private readonly write: (text: string) => Promise<void>,
    private readonly signal: AbortSignal,
  ) {}

  hear(bytes: Buffer): void {
    this.heard = (this.heard + bytes.toString('latin1')).slice(-LONGEST_ANSWER);
  }

  async tell(command: string): Promise<void> {
    for (const sign of command) {
      await this.write(sign);
      await sleep(PAUSE_MS, undefined, { signal: this.signal });
    }
  }

  /** Undefined if the answer does not come. */
  async ask(command: string, answer: RegExp): Promise<string | undefined> {
    this.heard = '';
    await this.write(command);
    for (let waited = 0; waited < ANSWER_MS; waited += PAUSE_MS) {
      await sleep(PAUSE_MS, undefined, { signal: this.signal });
      if (/failed to poll host/i.test(this.heard))
        throw new HeadsetError(
          'the board is off',
          'The dongle answers, but the Cyton does not. Set its switch to PC, and check its battery and radio channel.',
        );
      if (answer.test(this.heard)) return this.heard;
    }
    return undefined;
  }
}

async function setUp(board: Dialogue, path: string, { channels, options, signal }: Session): Promise<void> {
  // A program that crashed may have left it streaming.
  await board.tell('s');
  await sleep(STOP_MS, undefined, { signal });
  const greeting = await board.ask('v', /(OpenBCI|ADS1299)[^]*\$\$\$/);
  if (!greeting)
    throw new HeadsetError(
      'the board does not answer',
      `No Cyton answers on ${path}. Set the board's switch to PC and the dongle's to GPIO 6, and check Port.`,
    );
  const [hasDaisy, wantsDaisy] = [/daisy/i.test(greeting), channels.length > INPUTS];
  if (wantsDaisy && !hasDaisy && !(await board.ask('C', /\$\$\$/))?.includes('16$$$'))
    throw new HeadsetError('no Daisy found', 'The Cyton finds no Daisy. Seat it firmly, or set Device to the Cyton.');
  // With a Daisy, every other packet would be taken for the board's.
  if (hasDaisy && !wantsDaisy && !(await board.ask('c', /daisy removed/i)))
    throw new HeadsetError('cannot turn the Daisy off', 'The Cyton keeps its Daisy on. Set Device to the two of them.');
  const confirms = /Firmware: v[2-9]/.test(greeting);
  for (const [pin, name] of channels.entries()) {
    // Power, gain, normal input, then bias and the two references. An open pin must not feed the bias.
    const gain = GAIN_CODES.indexOf(options.gain);
    const command = `x${PIN_CODES[pin]}${name === UNUSED ? `1${gain}0000` : `0${gain}0110`}X`;
    if (name !== UNUSED && options.gain === GAIN_AFTER_RESET) continue;
    if (!confirms) await board.tell(command);
    else if (!/channel set\b/i.test((await board.ask(command, /\$\$\$/)) ?? ''))
      throw new HeadsetError('cannot set the gain', `The Cyton did not confirm the settings of pin ${pin + 1}.`);
  }
}

/** Only Linux lets a program set the dongle's latency timer, so elsewhere its effect is looked for. */
function watchBursts(session: Session): (bytes: Buffer) => void {
  let [reads, bursts] = [0, 0];
  return ({ length }) => {
    if (length / PACKET_BYTES / PACKETS_A_SECOND > LONGEST_BURST_SECONDS) bursts++;
    if (++reads === READS_JUDGED && bursts > reads / 2)
      session.warn("The Cyton's samples come in bursts, which delays commands. Set its port's latency timer to 1 ms.");
  };
}

async function connect(session: Session): Promise<string> {
  const { options, channels, signal } = session;
  const path = options.port || (await findDongle());
  const board = new Dialogue((text) => link.write(text), signal);
  let receive = (bytes: Buffer): void => board.hear(bytes);
  const link = await openSerial(path, BAUD_RATE, session, (bytes) => receive(bytes));
  await setUp(board, path, session);
  const [decoder, watch] = [new CytonDecoder(Number(options.gain), channels.length > INPUTS), watchBursts(session)];
  receive = (bytes) => {
    watch(bytes);
    for (const frame of decoder.read(bytes)) session.frame(frame);
  };
  session.onEnd(() => link.write('s').then(() => sleep(PAUSE_MS)));
  await link.write('b');
  return path;
}

function cytonOf(boards: number): Device {
  const places = PLACES.slice(0, boards * INPUTS);
  return {
    name: 'Cyton',
    rate: PACKETS_A_SECOND / boards,
    wrap: 256 / boards,
    channels(given) {
      if (given.length > places.length)
        throw new Error(`Channels names ${given.length} pins, and the device has ${places.length}. Correct either.`);
      return given.length === 0 ? places : places.map((_, pin) => given[pin] ?? UNUSED);
    },
    connect,
  };
}

export const cyton = cytonOf(1);
export const cytonDaisy = cytonOf(2);

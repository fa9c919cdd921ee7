// The Bluetooth Low Energy transport, over @stoprocent/noble.
import type { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { listed } from '../../../data/describe';
import { HeadsetError, loadDriver, within, type Session } from './device';

const POLL_MS = 50;
const POWER_MS = 3000;
const SCAN_MS = 10000;
/** After the first device is seen, others have this long to show that it is not the only one. */
const RIVALS_MS = 1500;
const ANSWER_SECONDS = 15;
/** An adapter that is not there yet, as at boot, needs a new driver. Each takes a socket, so there are only a few. */
const MOST_DRIVERS = 8;

/** The little that is used of the package, whose own types may not be installed. */
interface Characteristic extends EventEmitter {
  readonly uuid: string;
  subscribeAsync(): Promise<unknown>;
  writeAsync(bytes: Buffer, withoutResponse: boolean): Promise<void>;
}

interface Peripheral extends EventEmitter {
  readonly id: string;
  readonly address?: string;
  readonly state: string;
  readonly advertisement: { readonly localName?: string };
  connectAsync(): Promise<void>;
  cancelConnect(): void;
  disconnectAsync(): Promise<void>;
  discoverSomeServicesAndCharacteristicsAsync(
    services: string[],
    characteristics: string[],
  ): Promise<{ characteristics: Characteristic[] }>;
}

interface Noble extends EventEmitter {
  readonly state: string;
  startScanningAsync(services: string[], allowDuplicates: boolean): Promise<void>;
  stopScanningAsync(): Promise<void>;
  stop(): void;
}

export interface Wanted {
  /** How such devices' names begin. */
  readonly family: string;
  readonly service: string;
}

/** Characteristics go by their UUIDs, in lower case with no dashes. */
export interface BluetoothLink {
  readonly name: string;
  has(uuid: string): boolean;
  subscribe(uuid: string, receive: (bytes: Buffer) => void): Promise<unknown>;
  write(uuid: string, bytes: Buffer): Promise<void>;
}

let shared: Noble | undefined;
let drivers = 0;
/** The adapter does one search at a time, for all nodes. */
let searching: Promise<unknown> = Promise.resolve();

const nameOf = ({ advertisement }: Peripheral): string => advertisement.localName ?? '';

function startDriver(): Noble {
  const driver = loadDriver<{ withBindings(): Noble }>('@stoprocent/noble');
  const host: EventEmitter = process;
  const own = new Set([...host.listeners('SIGINT'), ...host.listeners('exit')]);
  try {
    const noble = driver.withBindings();
    // Asking starts it, here, where a failure can be caught.
    void noble.state;
    return noble;
  } catch (error) {
    const cause = (error as Error).message.split('\n')[0];
    throw new HeadsetError('Bluetooth cannot start', `Bluetooth cannot be started on this machine (${cause}).`);
  } finally {
    // It would end the process on Ctrl-C before Node-RED had closed its nodes and files.
    for (const event of ['SIGINT', 'exit'])
      for (const listener of host.listeners(event)) if (!own.has(listener)) host.off(event, listener as () => void);
  }
}

async function adapter(signal: AbortSignal): Promise<Noble> {
  if (shared?.state === 'unsupported' && ++drivers < MOST_DRIVERS) {
    const old = shared;
    shared = undefined;
    old.stop();
  }
  const noble = (shared ??= startDriver());
  for (let waited = 0; /unknown|resetting/.test(noble.state) && waited < POWER_MS; waited += POLL_MS)
    await sleep(POLL_MS, undefined, { signal });
  if (noble.state === 'poweredOn') return noble;
  if (noble.state === 'poweredOff')
    throw new HeadsetError('Bluetooth is off', 'Bluetooth is off. Turn it on; on Linux, "rfkill unblock bluetooth".');
  if (noble.state === 'unauthorized')
    throw new HeadsetError(
      'no permission for Bluetooth',
      'Node-RED has no permission to use Bluetooth. On Linux, give it the capability CAP_NET_RAW, as the manual ' +
        'shows; on macOS, allow it under Privacy & Security. Then restart it.',
    );
  throw new HeadsetError(
    'no Bluetooth adapter',
    'No Bluetooth adapter can be used. Check that there is one, and on Linux that Node-RED has the capability ' +
      'CAP_NET_RAW. Then restart Node-RED.',
  );
}

/** In a room with several, the first to answer may be on someone else's head. So it takes the only one, or none. */
async function find({ family }: Wanted, { options, known, signal }: Session): Promise<Peripheral> {
  signal.throwIfAborted();
  const noble = await adapter(signal);
  const name = options.port || known;
  const seen = new Map<string, Peripheral>();
  const see = (device: Peripheral): void => void (nameOf(device).startsWith(family) && seen.set(device.id, device));
  const isWanted = (device: Peripheral): boolean =>
    !name || [nameOf(device), device.address].some((own) => own?.toLowerCase() === name.toLowerCase());
  const found = (): Peripheral[] => [...seen.values()].filter(isWanted);
  noble.on('discover', see);
  try {
    // A name may come only with a device's second packet, so repeats are asked for.
    const late = new HeadsetError('Bluetooth does not answer', 'The Bluetooth adapter does not begin to search.');
    await within(ANSWER_SECONDS, noble.startScanningAsync([], true), late, signal);
    for (let waited = 0; found().length === 0 && waited < SCAN_MS; waited += POLL_MS)
      await sleep(POLL_MS, undefined, { signal });
    if (!name) await sleep(RIVALS_MS, undefined, { signal });
  } finally {
    // Some adapters refuse a connection while they still search.
    const stopped = noble.off('discover', see).stopScanningAsync();
    await Promise.race([stopped.catch(() => undefined), sleep(POWER_MS, undefined, { ref: false })]);
  }
  if (found().length === 1) return found()[0];
  const names = listed([...seen.values()].map(nameOf).sort());
  if (found().length > 1) throw new HeadsetError(`several ${family}s: set Port`, `Found ${names}. Give one in Port.`);
  throw new HeadsetError(
    `no ${family} found`,
    `${name ? `"${name}" is not` : `No ${family} is`} found${seen.size > 0 ? `, only ${names}` : ''}. ` +
      'Turn it on, and close any app that is connected to it.',
  );
}

export async function openBluetooth(wanted: Wanted, session: Session): Promise<BluetoothLink> {
  const { signal } = session;
  const turn = searching.then(() => find(wanted, session));
  searching = turn.catch(() => undefined);
  const never = new HeadsetError('Bluetooth is busy', 'Other nodes keep the Bluetooth adapter busy with searching.');
  const device = await within(120, turn, never, signal);
  const name = nameOf(device);
  const silent = new HeadsetError('it does not answer', `${name} does not answer. Turn it off and on again.`);
  const answered = <T>(work: Promise<T>): Promise<T> => within(ANSWER_SECONDS, work, silent, signal);
  const lose = (): void =>
    session.end(new HeadsetError('disconnected', `${name} has disconnected. It is taken up again when it is back.`));
  session.onEnd(() => {
    device.off('disconnect', lose);
    return device.state === 'connected' ? device.disconnectAsync() : device.cancelConnect();
  });
  await answered(device.connectAsync());
  device.once('disconnect', lose);
  const { characteristics } = await answered(device.discoverSomeServicesAndCharacteristicsAsync([wanted.service], []));
  const byUuid = new Map(characteristics.map((own) => [own.uuid, own]));
  const get = (uuid: string): Characteristic => {
    if (byUuid.has(uuid)) return byUuid.get(uuid)!;
    throw new HeadsetError('an unknown model', `${name} is of an unknown model: it has no characteristic ${uuid}.`);
  };
  return {
    name,
    has: (uuid) => byUuid.has(uuid),
    subscribe(uuid, receive) {
      // On macOS, a failed read is a notification with no bytes.
      const hear = (bytes: Buffer | null): void => void (bytes && receive(bytes));
      const characteristic = get(uuid).on('data', hear);
      session.onEnd(() => characteristic.off('data', hear));
      return answered(characteristic.subscribeAsync());
    },
    write: async (uuid, bytes) =>
      device.state === 'connected' ? within(ANSWER_SECONDS, get(uuid).writeAsync(bytes, true), silent) : undefined,
  };
}

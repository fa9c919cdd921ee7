// InteraXon's Muse 2016, 2, S and S Athena, over Bluetooth.
import { setTimeout as sleep } from 'node:timers/promises';
import { listed } from '../../../data/describe';
import { openBluetooth, type BluetoothLink } from './bluetooth';
import { UNUSED, type Device, type Session } from './device';
import { batteryIn, ElectrodeJoiner, ELECTRODES, readAthena, WRAP } from './muse-packets';

const uuid = (number: number): string => `273e${number.toString(16).padStart(4, '0')}4c4d454d96bef03bac821358`;

const CONTROL = uuid(0x01);
const FIRST_ELECTRODE = 0x03;
const TELEMETRY = uuid(0x0b);
const ATHENA_DATA = [uuid(0x13), uuid(0x14)];

/** Each command with the milliseconds to wait after it: h halts, p21 is EEG with no lights, and d or dc001 starts. */
type Script = readonly (readonly [command: string, pause: number])[];
const START: Script = [
  ['h', 50],
  ['p21', 50],
  ['s', 50],
  ['d', 0],
];
/** It may miss the first dc001. L1 asks for low latency. */
const START_ATHENA: Script = [
  ['v6', 200],
  ['s', 200],
  ['h', 200],
  ['p21', 200],
  ['s', 200],
  ['dc001', 50],
  ['dc001', 100],
  ['L1', 300],
  ['s', 0],
];

async function listen(link: BluetoothLink, session: Session): Promise<Script> {
  // Its answers are not needed, but every known client subscribes to them before it sends a command.
  await link.subscribe(CONTROL, () => undefined);
  if (link.has(ATHENA_DATA[0])) {
    const read = (bytes: Buffer): void => readAthena(bytes, session);
    await link.subscribe(ATHENA_DATA[0], read);
    // Clients differ on whether the second one notifies, and the EEG does not need it.
    if (link.has(ATHENA_DATA[1])) await link.subscribe(ATHENA_DATA[1], read).catch(() => undefined);
    return START_ATHENA;
  }
  const joiner = new ElectrodeJoiner();
  for (const electrode of ELECTRODES.keys()) {
    await link.subscribe(uuid(FIRST_ELECTRODE + electrode), (bytes) => {
      const frame = joiner.add(electrode, bytes);
      if (frame) session.frame(frame);
    });
  }
  await link.subscribe(TELEMETRY, (bytes) => {
    const percent = batteryIn(bytes);
    if (percent !== undefined) session.battery(percent);
  });
  return START;
}

export const muse: Device = {
  name: 'Muse',
  rate: 256,
  wrap: WRAP,

  channels(given) {
    const isAmong = (names: readonly string[], name: string): boolean =>
      names.some((own) => own.toLowerCase() === name.toLowerCase());
    const unknown = given.find((name) => name !== UNUSED && !isAmong(ELECTRODES, name));
    if (unknown)
      throw new Error(`A Muse has no electrode "${unknown}". Clear Channels, or pick ${listed(ELECTRODES)}.`);
    return ELECTRODES.map((name) => (given.length === 0 || isAmong(given, name) ? name : UNUSED));
  },

  async connect(session) {
    const link = await openBluetooth({ family: 'Muse', service: 'fe8d' }, session);
    const send = (command: string): Promise<void> =>
      link.write(CONTROL, Buffer.from([command.length + 1, ...Buffer.from(`${command}\n`)]));
    const script = await listen(link, session);
    session.onEnd(() => send('h'));
    for (const [command, pause] of script) {
      await send(command);
      await sleep(pause, undefined, { signal: session.signal });
    }
    return link.name;
  },
};

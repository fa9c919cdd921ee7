// The serial transport, over npm's serialport.
import type { EventEmitter } from 'node:events';
import { HeadsetError, loadDriver, type Session } from './device';

export interface PortInfo {
  readonly path: string;
  readonly manufacturer?: string;
  readonly vendorId?: string;
  readonly productId?: string;
}

type Done = (error?: Error | null) => void;

/** The little that is used of the package, whose own types may not be installed. */
interface Port extends EventEmitter {
  open(done: Done): void;
  set(flags: { lowLatency: boolean }, done: Done): void;
  write(text: string, done: Done): void;
  drain(done: Done): void;
  close(done: Done): void;
}

interface Driver {
  readonly SerialPort: {
    new (options: { path: string; baudRate: number; autoOpen: boolean }): Port;
    list(): Promise<PortInfo[]>;
  };
}

export interface SerialLink {
  /** Resolves once the text has left. */
  write(text: string): Promise<void>;
}

const called = (call: (done: Done) => void): Promise<void> =>
  new Promise((resolve, reject) => call((error) => (error ? reject(error) : resolve())));

/** It opens none of them. */
export async function listPorts(): Promise<PortInfo[]> {
  const { SerialPort } = loadDriver<Driver>('serialport');
  return SerialPort.list().catch((error: Error) => {
    const advice = 'Give the port by name, such as /dev/ttyUSB0.';
    throw new HeadsetError('cannot list the ports', `Serial ports cannot be listed (${error.message}). ${advice}`);
  });
}

/** The driver gives no codes, only the system's words. On Windows, "Access denied" is a port in use. */
function whyNotOpen(path: string, { message }: Error): HeadsetError {
  if (/cannot lock|busy|access denied/i.test(message))
    return new HeadsetError(
      'the port is busy',
      `${path} is in use. Close the OpenBCI GUI, or whatever other program or node has it open.`,
    );
  if (/permission denied|not permitted/i.test(message))
    return new HeadsetError(
      'no permission for the port',
      `Node-RED's user has no permission to open ${path}. On Linux, run "sudo usermod -aG dialout $USER", and reboot.`,
    );
  if (/no such (file|device)|not found/i.test(message))
    return new HeadsetError('no such port', `There is no port ${path}. Plug in the dongle, or correct or clear Port.`);
  return new HeadsetError('cannot open the port', `${path} cannot be opened as a serial port (${message}).`);
}

export async function openSerial(
  path: string,
  baudRate: number,
  session: Session,
  receive: (bytes: Buffer) => void,
): Promise<SerialLink> {
  const port = new (loadDriver<Driver>('serialport').SerialPort)({ path, baudRate, autoOpen: false });
  const unplugged = new HeadsetError('unplugged', `${path} has gone. It is taken up again when it is plugged in.`);
  let isGone = false;
  const lose = (): void => ((isGone = true), session.end(unplugged));
  port.on('error', lose).on('close', lose);
  await called((done) => port.open(done)).catch((error: Error) => Promise.reject(whyNotOpen(path, error)));
  session.onEnd(() => called((done) => port.close(done)));
  // On Linux this turns an FTDI chip's latency timer from 16 ms to 1 ms. Other ports refuse, and have no such timer.
  if (process.platform === 'linux') await called((done) => port.set({ lowLatency: true }, done)).catch(() => undefined);
  port.on('data', receive);
  return {
    // A closed port would keep the text, and the caller, until it was opened again.
    write: (text) =>
      new Promise((resolve, reject) => {
        const fail = (): void => reject(unplugged);
        if (isGone) return fail();
        port.once('close', fail).write(text, (error) => {
          if (error) return fail();
          port.drain(() => (port.off('close', fail), resolve()));
        });
      }),
  };
}

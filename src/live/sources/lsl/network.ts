// Where Lab Streaming Layer lives on a network: liblsl's default ports and groups, over IPv4.
import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { isIPv4 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { parseList } from '../../../options/syntax';

export const LOOPBACK = '127.0.0.1';
export const ANYWHERE = '0.0.0.0';
export const BROADCAST = '255.255.255.255';
export const GROUPS = ['224.0.0.1', '224.0.0.183', '239.255.172.215'];
/** Shared by every outlet on a machine. A query that is not multicast reaches only one of them. */
export const DISCOVERY_PORT = 16571;
/** Each outlet takes one of these for UDP and one for TCP. Labs open them in their firewalls. */
export const PORT_RANGE = Array.from({ length: 32 }, (_, index) => 16572 + index);

export interface Peer {
  readonly host: string;
  /** An outlet's own UDP port, where it is outside the usual range. */
  readonly port?: number;
}

export const isLoopback = (address: string): boolean => address.startsWith('127.');

/** `lab-pc, 192.168.1.20, 127.0.0.1:17000`. Only an empty text gives no peers, since that means multicast. */
export function parseHosts(text: string): Peer[] {
  const items = parseList(text);
  return (items.length === 0 && text.trim() ? [text] : items).map((item) => {
    const [, host = '', port] = /^([\w.-]+)(?::(\d{1,5}))?$/.exec(item) ?? [];
    const isName = /[a-z]/i.test(host);
    const isMachine = isIPv4(host) && parseInt(host) > 0 && parseInt(host) < 224;
    if (!(isName || isMachine) || (port !== undefined && !(+port >= 1 && +port <= 65535))) {
      throw new Error(`Option "hosts": "${item}" is not a machine's name or IPv4 address, such as 127.0.0.1.`);
    }
    return port === undefined ? { host } : { host, port: Number(port) };
  });
}

export async function addressOf(host: string): Promise<string> {
  if (isIPv4(host)) return host;
  try {
    return (await lookup(host, { family: 4 })).address;
  } catch {
    throw new Error(`Host "${host}" has no IPv4 address. Check its name, or give its address.`);
  }
}

export function interfaceAddresses(): string[] {
  const all = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []);
  return all.filter(({ family }) => family === 'IPv4').map(({ address }) => address);
}

/** Tries each port in turn, until one is not taken. Port 0 is any free one. */
export async function onFreePort<T>(ports: readonly number[], open: (port: number) => Promise<T>): Promise<T> {
  for (const port of ports.slice(0, -1)) {
    try {
      return await open(port);
    } catch (error) {
      if (!['EADDRINUSE', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    }
  }
  return open(ports[ports.length - 1]);
}

export function openUdp(address: string, ports: readonly number[], reuseAddr = false): Promise<Socket> {
  return onFreePort(ports, async (port) => {
    const socket = createSocket({ type: 'udp4', reuseAddr });
    try {
      await once(socket.bind(port, address), 'listening');
    } catch (error) {
      socket.close();
      throw error;
    }
    // Windows reports an unreachable port on the next read. UDP promises nothing, and every question is asked again.
    return socket.on('error', () => undefined);
  });
}

/** Never fails: an interface with no route, or a socket just closed, is the same as a packet lost. */
export function sendUdp(socket: Socket, message: string | Buffer, port: number, address: string): Promise<void> {
  return new Promise((resolve) => {
    try {
      socket.send(message, port, address, () => resolve());
    } catch {
      resolve();
    }
  });
}

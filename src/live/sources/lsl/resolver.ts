// Finds the streams on the network, or on the hosts that are named.
import { randomInt } from 'node:crypto';
import type { Socket } from 'node:dgram';
import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { parseInfo, type StreamInfo } from './info';
import * as network from './network';

/** liblsl's own, for its default scope, the site. */
const MULTICAST_HOPS = 24;
const MOST_ANSWERS = 256;
const LONGEST_ANSWER = 8192;
/** A query is sent twice, since UDP may lose it. Every outlet gets time to answer, so that twins are noticed. */
const WAVES = 2;
const WAVE_MS = { loopback: 60, network: 250 };

export interface Found {
  readonly info: StreamInfo;
  /** Where the answer came from. An address in the description is ignored: it could send us anywhere. */
  readonly address: string;
}

export interface Survey {
  readonly streams: Found[];
  /** Hosts that have no address, and answers that made no sense. */
  readonly problems: string[];
}

interface Target {
  readonly address: string;
  readonly port?: number;
}

async function askHosts(socket: Socket, query: string, targets: readonly Target[]): Promise<void> {
  for (const { address, port } of targets) {
    const ports = port ? [port] : [network.DISCOVERY_PORT, ...network.PORT_RANGE];
    await Promise.all(ports.map((each) => network.sendUdp(socket, query, each, address)));
  }
}

async function askEveryone(socket: Socket, query: string): Promise<void> {
  await askHosts(socket, query, [{ address: network.LOOPBACK }]);
  socket.setBroadcast(true);
  socket.setMulticastTTL(MULTICAST_HOPS);
  await network.sendUdp(socket, query, network.DISCOVERY_PORT, network.BROADCAST);
  for (const address of network.interfaceAddresses()) {
    try {
      socket.setMulticastInterface(address);
    } catch {
      continue; // It has just gone down.
    }
    for (const group of network.GROUPS) await network.sendUdp(socket, query, network.DISCOVERY_PORT, group);
  }
}

/** Each different answer's XML, with the address that it first came from. No targets means multicast. */
async function collect(targets: readonly Target[], signal: AbortSignal): Promise<Map<string, string>> {
  const local = targets.length > 0 && targets.every(({ address }) => network.isLoopback(address));
  const socket = await (local
    ? network.openUdp(network.LOOPBACK, [0])
    : network.openUdp(network.ANYWHERE, [...network.PORT_RANGE, 0]));
  const id = randomInt(2 ** 47);
  const answers = new Map<string, string>();
  socket.on('message', (message, { address }) => {
    if (answers.size >= MOST_ANSWERS || message.length > LONGEST_ANSWER) return;
    if (targets.length > 0 && !targets.some((target) => target.address === address)) return;
    const text = message.toString();
    if (text.startsWith(`${id}\r\n`) && !answers.has(text)) answers.set(text, address);
  });
  try {
    // It asks for every stream, so that a name that is not found can be answered with those that are.
    const query = `LSL:shortinfo\r\nsession_id='default'\r\n${socket.address().port} ${id}\r\n`;
    for (let wave = 0; wave < WAVES; wave++) {
      signal.throwIfAborted();
      await (targets.length > 0 ? askHosts(socket, query, targets) : askEveryone(socket, query));
      await sleep(local ? WAVE_MS.loopback : WAVE_MS.network, undefined, { signal });
    }
    // After a busy spell timers run first, while the answers wait in the socket.
    await setImmediate();
  } finally {
    socket.close();
  }
  return new Map([...answers].map(([text, address]) => [text.slice(text.indexOf('\n') + 1), address]));
}

/** One round of asking. With no peers it multicasts; with peers it asks, and listens to, those alone. */
export async function survey(peers: readonly network.Peer[], signal: AbortSignal): Promise<Survey> {
  const problems: string[] = [];
  const targets: Target[] = [];
  for (const { host, port } of peers) {
    await network.addressOf(host).then(
      (address) => targets.push({ address, port }),
      (error: Error) => problems.push(error.message),
    );
  }
  if (peers.length > 0 && targets.length === 0) return { streams: [], problems };
  const streams = new Map<string, Found>();
  for (const [xml, address] of await collect(targets, signal)) {
    await parseInfo(xml).then(
      (info) => streams.set(info.uid, { info, address }),
      (error: Error) => problems.push(`An LSL stream at ${address} cannot be used. ${error.message}`),
    );
    await setImmediate();
  }
  return { streams: [...streams.values()], problems };
}

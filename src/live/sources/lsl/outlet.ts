// An LSL outlet of markers: one string channel with no regular rate.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { hostname } from 'node:os';
import { localClock } from './clock';
import type { Xml } from '../../../data/lsl-description';
import { infoToXml } from './info';
import * as network from './network';
import { matchesQuery } from './query';
import { Responder } from './responder';
import { encodeMarker, PROTOCOL, testPatterns } from './samples';

const MOST_CONNECTIONS = 64;
const LONGEST_REQUEST = 16384;
const REQUEST_MS = 5000;
const KEEPALIVE_MS = 10_000;
const GOODBYE_MS = 250;
/** Beyond what the system buffers. */
const MOST_UNSENT_BYTES = 2 ** 18;

export interface OutletSettings {
  readonly name: string;
  readonly type: string;
  /** Inlets find the stream again by this, after a restart. */
  readonly sourceId: string;
  /** The only machines that are answered, separated by commas. None means all, and multicast. */
  readonly hosts: string;
}

export interface OutletListener {
  consumers(count: number): void;
  warn(text: string): void;
}

export interface TimedMarker {
  readonly label: string;
  /** On `localClock`. */
  readonly time: number;
}

export class Outlet {
  private readonly uid = randomUUID();
  private readonly connections = new Set<Socket>();
  private readonly feeds = new Set<Socket>();
  private readonly responder = new Responder(this.admits.bind(this), this.describe.bind(this));
  private server: Server | undefined;
  private allowed: string[] = [];
  private info: Record<string, Xml> = {};
  private shortInfo = '';

  private constructor(private readonly listener: OutletListener) {}

  static async open(settings: OutletSettings, listener: OutletListener): Promise<Outlet> {
    const outlet = new Outlet(listener);
    try {
      await outlet.listen(settings);
      return outlet;
    } catch (error) {
      await outlet.close();
      throw error;
    }
  }

  get consumers(): number {
    return this.feeds.size;
  }

  /** Only the inlets that are connected now get them, as with liblsl. */
  push(markers: readonly TimedMarker[]): void {
    const bytes = Buffer.concat(markers.map(({ label, time }) => encodeMarker(label, time)));
    for (const socket of this.feeds) {
      if (socket.writableLength <= MOST_UNSENT_BYTES) {
        socket.write(bytes);
        continue;
      }
      // An inlet notices a broken connection, but would never notice markers left out.
      this.listener.warn(`The inlet at ${socket.remoteAddress} stopped reading, so it was cut off and lost markers.`);
      this.drop(socket);
    }
  }

  async close(): Promise<void> {
    const closed = [this.responder.close(), this.server && once(this.server.close(), 'close')];
    this.server = undefined;
    this.feeds.clear();
    for (const socket of this.connections) socket.destroySoon();
    const impatience = setTimeout(() => this.connections.forEach((socket) => socket.destroy()), GOODBYE_MS);
    await Promise.all(closed).finally(() => clearTimeout(impatience));
  }

  private async listen({ name, type, sourceId, hosts }: OutletSettings): Promise<void> {
    const peers = network.parseHosts(hosts);
    if (peers.some(({ port }) => port))
      throw new Error('Option "hosts": an inlet has no fixed port. Give its host alone.');
    this.allowed = await Promise.all(peers.map(({ host }) => network.addressOf(host)));
    const isLocal = peers.length > 0 && this.allowed.every(network.isLoopback);
    const address = isLocal ? network.LOOPBACK : network.ANYWHERE;
    this.server = await network.onFreePort([...network.PORT_RANGE, 0], async (port) => {
      const server = createServer({ noDelay: true, allowHalfOpen: true }, (socket) => this.accept(socket));
      await once(server.listen(port, address), 'listening');
      return server.on('error', (error) => this.listener.warn(`An inlet could not connect: ${error.message}`));
    });
    this.server.maxConnections = MOST_CONNECTIONS;
    const servicePort = await this.responder.listen(address);
    this.info = {
      name,
      type,
      channel_count: '1',
      channel_format: 'string',
      source_id: sourceId,
      nominal_srate: '0',
      version: (PROTOCOL / 100).toFixed(2),
      created_at: String(localClock()),
      uid: this.uid,
      session_id: 'default',
      hostname: hostname(),
      v4address: '',
      v4data_port: String((this.server.address() as AddressInfo).port),
      v4service_port: String(servicePort),
      v6address: '',
      v6data_port: '0',
      v6service_port: '0',
      desc: { channels: { channel: { label: 'Marker', type: 'Marker' } } },
    };
    this.shortInfo = infoToXml({ ...this.info, desc: '' });
    await this.responder
      .listenForDiscovery(address, peers.length === 0)
      .catch((error: Error) =>
        this.listener.warn(`Only inlets that list this machine in KnownPeers can find the stream: ${error.message}`),
      );
  }

  private admits(address = ''): boolean {
    return this.allowed.length === 0 || this.allowed.includes(address);
  }

  private describe(query: string): string {
    return matchesQuery(query, this.info) ? this.shortInfo : '';
  }

  private accept(socket: Socket): void {
    socket.on('error', () => this.drop(socket));
    if (!this.admits(socket.remoteAddress) || !this.shortInfo) return this.drop(socket);
    this.connections.add(socket);
    const deadline = setTimeout(() => this.feeds.has(socket) || this.drop(socket), REQUEST_MS);
    socket.on('close', () => (clearTimeout(deadline), this.drop(socket)));
    socket.on('end', () => socket.destroySoon());
    let request = '';
    const read = (bytes: Buffer): void => {
      request += bytes.toString('latin1');
      if (request.length > LONGEST_REQUEST) this.drop(socket);
      // With no listener the socket still flows, so whatever else it sends is thrown away.
      else if (this.serve(socket, Buffer.from(request, 'latin1').toString())) socket.off('data', read);
    };
    socket.on('data', read);
  }

  /** Returns false while the request is not whole. */
  private serve(socket: Socket, request: string): boolean {
    const [method, ...lines] = request.split('\r\n');
    const [, version, uid] = /^LSL:streamfeed(?:\/(\d+))?(?: (\S+))?$/.exec(method) ?? [];
    const isQuery = method === 'LSL:shortinfo';
    if (lines.length < (isQuery ? 2 : 1) || (version && !request.includes('\r\n\r\n'))) return false;
    if (method === 'LSL:fullinfo') socket.end(infoToXml(this.info));
    else if (isQuery) socket.end(this.describe(lines[0]));
    else if (!method.startsWith('LSL:streamfeed')) this.drop(socket);
    else if (!(+version >= PROTOCOL && +version < 200)) socket.end(`LSL/${PROTOCOL} 505 Version not supported\r\n\r\n`);
    else if (uid && uid !== this.uid) socket.end(`LSL/${PROTOCOL} 404 Not found\r\n\r\n`);
    else this.startFeed(socket);
    return true;
  }

  private startFeed(socket: Socket): void {
    const fields = [`UID: ${this.uid}`, 'Byte-Order: 1234', 'Suppress-Subnormals: 0'];
    socket.write([`LSL/${PROTOCOL} 200 OK`, ...fields, `Data-Protocol-Version: ${PROTOCOL}`, '\r\n'].join('\r\n'));
    for (const { values, time } of testPatterns('string', 1)) socket.write(encodeMarker(String(values[0]), time));
    socket.setKeepAlive(true, KEEPALIVE_MS);
    this.feeds.add(socket);
    this.listener.consumers(this.feeds.size);
  }

  private drop(socket: Socket): void {
    socket.destroy();
    this.connections.delete(socket);
    if (this.feeds.delete(socket)) this.listener.consumers(this.feeds.size);
  }
}

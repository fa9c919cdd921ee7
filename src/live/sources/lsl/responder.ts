// An outlet's UDP side: it answers queries for streams, and probes of its clock.
import type { RemoteInfo, Socket } from 'node:dgram';
import { once } from 'node:events';
import { answerProbe, localClock } from './clock';
import { DISCOVERY_PORT, GROUPS, interfaceAddresses, LOOPBACK, openUdp, PORT_RANGE, sendUdp } from './network';

const LONGEST_REQUEST = 4096;

export class Responder {
  private readonly sockets: Socket[] = [];

  constructor(
    private readonly admits: (address: string) => boolean,
    /** The short description, where the query matches it. */
    private readonly describe: (query: string) => string,
  ) {}

  /** Opens the outlet's own port, and gives its number. */
  async listen(address: string): Promise<number> {
    const socket = await openUdp(address, [...PORT_RANGE, 0]);
    this.sockets.push(socket.on('message', (message, from) => this.answer(socket, message, from)));
    return socket.address().port;
  }

  async listenForDiscovery(address: string, multicast: boolean): Promise<void> {
    const socket = await openUdp(address, [DISCOVERY_PORT], true);
    this.sockets.push(socket);
    socket.on('message', (message, from) => {
      if (!this.answer(socket, message, from) || from.address !== LOOPBACK) return;
      // A query from this machine reaches only one of the outlets that share the port. Pass it on, to hide none.
      for (const port of PORT_RANGE) void sendUdp(socket, message, port, LOOPBACK);
    });
    for (const local of multicast ? interfaceAddresses() : []) {
      for (const group of GROUPS) {
        try {
          socket.addMembership(group, local);
        } catch {
          // Not every interface has multicast, and one with two addresses has joined already.
        }
      }
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.sockets.splice(0).map((socket) => once(socket.close(), 'close')));
  }

  /** Returns whether it was a query for streams. */
  private answer(socket: Socket, message: Buffer, { address, port }: RemoteInfo): boolean {
    const received = localClock();
    if (!this.admits(address) || message.length > LONGEST_REQUEST) return false;
    const [method, body = '', sender = ''] = message.toString().split(/\r?\n/, 3);
    const time = method === 'LSL:timedata' && answerProbe(body, received);
    if (time) void sendUdp(socket, time, port, address);
    const [, returnPort, id] = /^(\d{1,5}) (\S{1,64})$/.exec(sender.trim()) ?? [];
    if (method !== 'LSL:shortinfo' || !id) return false;
    const description = this.describe(body);
    if (description) void sendUdp(socket, `${id}\r\n${description}`, Number(returnPort), address);
    return true;
  }
}

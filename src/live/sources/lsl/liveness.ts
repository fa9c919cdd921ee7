// A machine that loses power closes no connection, and nor, as a rule, does an outlet of liblsl that is closed while its
// program runs on. So an outlet counts as open only while it sends samples or answers queries.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { ANYWHERE, isLoopback, LOOPBACK, openUdp, sendUdp, type Peer } from './network';
import { survey, type Found } from './resolver';

const PING_MS = 100;
const SILENCE_MS = 1000;
const UNANSWERED_ROUNDS = 2;

async function answersDirectly({ info, address }: Found): Promise<boolean> {
  const socket = await openUdp(isLoopback(address) ? LOOPBACK : ANYWHERE, [0]);
  const answer = once(socket, 'message', { signal: AbortSignal.timeout(PING_MS) });
  void sendUdp(
    socket,
    `LSL:shortinfo\r\nsession_id='default'\r\n${socket.address().port} 1\r\n`,
    info.servicePort,
    address,
  );
  const [message] = await answer.catch(() => ['']);
  socket.close();
  return String(message).includes(`<uid>${info.uid}</uid>`);
}

/** It is asked directly, which is quick; then as it was found, in case a firewall lets only that through. */
export async function answers(found: Found, peers: readonly Peer[], signal: AbortSignal): Promise<boolean> {
  if (await answersDirectly(found)) return true;
  return (await survey(peers, signal)).streams.some(({ info }) => info.uid === found.info.uid);
}

/** `batches` counts what has been received. */
export async function untilDead(
  isOpen: () => Promise<boolean>,
  batches: () => number,
  signal: AbortSignal,
): Promise<void> {
  for (let unanswered = 0; unanswered < UNANSWERED_ROUNDS;) {
    const before = batches();
    await sleep(SILENCE_MS, undefined, { signal });
    const isAlive = batches() > before || (await isOpen()) || batches() > before;
    unanswered = isAlive ? 0 : unanswered + 1;
  }
}

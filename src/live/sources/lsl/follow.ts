// Finds a stream, reads it, and finds it again whenever it is lost.
import { setTimeout as sleep } from 'node:timers/promises';
import { choose, type Wanted } from './choose';
import { quote, StreamError } from './error';
import { feed, fullInfo } from './feed';
import { GhostGuard } from './ghost';
import type { StreamInfo } from './info';
import { answers, untilDead } from './liveness';
import type { Peer } from './network';
import { survey, type Found } from './resolver';
import type { Sample } from './samples';

/** The pause between attempts doubles up to the longest, so that a broken peer is not hammered. */
const PAUSE_MS = { first: 100, searching: 1000, failing: 5000 };

/** What is done with one connection. */
export interface Session {
  /** The first call, with no samples, says that the outlet has agreed. */
  samples(samples: Sample[]): void;
  end(): void;
}

export interface Follower {
  /** `seen` are the streams that answered, none of which is the one. */
  searching(seen: readonly StreamInfo[], last: StreamInfo | undefined): void;
  /** It may refuse the stream with a StreamError. The signal is aborted when the connection ends. */
  open(found: Found, signal: AbortSignal): Session;
  warn(text: string): void;
  /** Called on every attempt that fails for a reason other than the outlet's going away. */
  fail(error: Error): void;
}

async function read(
  found: Found,
  peers: readonly Peer[],
  follower: Follower,
  outer: AbortSignal,
  agreed: () => void,
): Promise<void> {
  outer.throwIfAborted();
  const connection = new AbortController();
  const { signal } = connection;
  const hangUp = (): void => connection.abort();
  outer.addEventListener('abort', hangUp);
  let session: Session | undefined;
  let batches = 0;
  const isOpen = (): Promise<boolean> => answers(found, peers, signal);
  const guard = new GhostGuard(found.info.rate, (samples) => session?.samples(samples), isOpen, signal);
  try {
    const info = await fullInfo(found, signal);
    if (!info) return;
    const full = { address: found.address, info };
    session = follower.open(full, signal);
    for await (const samples of feed(full, signal)) {
      if (batches++ === 0) {
        agreed();
        untilDead(isOpen, () => batches, signal).then(hangUp, hangUp);
      }
      guard.push(samples)?.catch(hangUp);
    }
  } catch (error) {
    if (signal.aborted) return;
    const reason = error as NodeJS.ErrnoException;
    // An outlet that closes with bytes unread resets the connection.
    if (['ECONNRESET', 'EPIPE'].includes(reason.code ?? '') || (batches > 0 && reason.syscall)) return;
    if (reason.syscall && !(await isOpen())) return;
    const advice = reason.syscall ? `. It answers queries, so check the firewall for TCP ports 16572 to 16603.` : '';
    throw new StreamError(`LSL stream ${quote(found.info.name)} at ${found.address}: ${reason.message}${advice}`);
  } finally {
    outer.removeEventListener('abort', hangUp);
    hangUp();
    session?.end();
    const ghost = found.info.rate === 0 && guard.held?.values.filter(Boolean).join('/');
    if (ghost)
      follower.warn(`The last marker, ${quote(ghost)}, is left out: liblsl 1.16 repeats an old one as it closes.`);
  }
}

/** Ends only when the signal stops it. */
export async function follow(
  wanted: Wanted,
  peers: readonly Peer[],
  follower: Follower,
  signal: AbortSignal,
): Promise<void> {
  let last: StreamInfo | undefined;
  for (let pause = PAUSE_MS.first; !signal.aborted;) {
    let longest = PAUSE_MS.searching;
    try {
      const { streams, problems } = await survey(peers, signal);
      const found = choose(streams, wanted, last);
      if (found) {
        await read(found, peers, follower, signal, () => (last = found.info));
        if (last === found.info) pause = PAUSE_MS.first;
      } else problems.forEach(follower.warn);
      const seen = found ? [] : streams.map(({ info }) => info);
      if (!signal.aborted) follower.searching(seen, last);
    } catch (error) {
      if (!signal.aborted) follower.fail(error as Error);
      longest = PAUSE_MS.failing;
    }
    await sleep(Math.min(pause, longest), undefined, { signal }).catch(() => undefined);
    pause = Math.min(2 * pause, longest);
  }
}

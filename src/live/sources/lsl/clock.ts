// LSL's time service: the exchange of NTP, over an outlet's UDP port.
import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { ANYWHERE, isLoopback, LOOPBACK, openUdp, sendUdp } from './network';

const PROBES = 8;
const FEWEST_ANSWERS = 6;
const ANSWERS_KEPT = 4 * PROBES;
const PROBE_MS = 15;
const PAUSE_MS = 2000;

/** Seconds on the system's monotonic clock. On Linux it is the one that liblsl reads. */
export const localClock = (): number => Number(process.hrtime.bigint()) / 1e9;

export interface Offset {
  /** The outlet's clock less ours. */
  readonly seconds: number;
  /** It is wrong by no more than this: half the round trip. */
  readonly error: number;
}

/** An outlet's answer to the line `id t0`: the same, then when it came and when it left. */
export function answerProbe(line: string, received: number): string | undefined {
  const [, id, sent] = /^\s*(-?\d{1,10}) +([\d.eE+-]{1,32})\s*$/.exec(line) ?? [];
  return id === undefined ? undefined : ` ${id} ${sent} ${received} ${localClock()}`;
}

/** Follows one outlet's clock. */
export class RemoteClock {
  private readonly answers: Offset[] = [];
  private readonly asked = new Map<number, number>();

  /** From the quickest of the recent exchanges, which had the least room for delay on one side. */
  get offset(): Offset | undefined {
    if (this.answers.length < FEWEST_ANSWERS) return undefined;
    return this.answers.reduce((best, answer) => (answer.error < best.error ? answer : best));
  }

  /** Probes until the signal stops it. `changed` is called on each answer. */
  async follow(address: string, port: number, signal: AbortSignal, changed: () => void): Promise<void> {
    const socket = await openUdp(isLoopback(address) ? LOOPBACK : ANYWHERE, [0]);
    socket.on('message', (message) => this.take(message.toString('latin1', 0, 200), localClock()) && changed());
    try {
      for (;;) {
        this.asked.clear();
        for (let probe = 0; probe < PROBES; probe++) {
          const [id, now] = [randomInt(2 ** 31), localClock()];
          this.asked.set(id, now);
          void sendUdp(socket, `LSL:timedata\r\n${id} ${now}\r\n`, port, address);
          await sleep(PROBE_MS, undefined, { signal });
        }
        await sleep(PAUSE_MS, undefined, { signal });
      }
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      socket.close();
    }
  }

  private take(answer: string, t3: number): boolean {
    const [id, , t1, t2] = answer.trim().split(/\s+/).map(Number);
    const t0 = this.asked.get(id) ?? NaN;
    this.asked.delete(id);
    const seconds = (t1 - t0 + (t2 - t3)) / 2;
    const error = (t3 - t0 - (t2 - t1)) / 2;
    if (!(Number.isFinite(seconds) && error >= 0)) return false;
    if (this.answers.push({ seconds, error }) > ANSWERS_KEPT) this.answers.shift();
    return true;
  }
}

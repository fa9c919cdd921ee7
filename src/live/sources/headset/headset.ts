// A device as live chunks: it connects, watches the samples, and connects again whenever they stop.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Chunk } from '../../../data/chunk';
import { parseOptions } from '../../../options/parse';
import { parseList } from '../../../options/syntax';
import { finish } from '../../../tasks/pause';
import type { Status } from '../lsl/health';
import { Repeats } from '../lsl/repeats';
import { wallTime } from '../../sample-clock';
import { streamOptions } from '../stream/options';
import { Receiver, type Received } from '../stream/receiver';
import { cyton, cytonDaisy } from './cyton';
import { HeadsetError, UNUSED, within, type Device, type Frame, type Session } from './device';
import { muse } from './muse';
import type { HeadsetOptions } from './options';

const DEVICES: Readonly<Record<HeadsetOptions['device'], Device>> = { cyton, 'cyton-daisy': cytonDaisy, muse };

/** A Cyton would otherwise make 250 messages a second. */
const GATHER_MS = 20;
const TICK_MS = 250;
/** Ticks, not seconds: while Node-RED itself is stalled, the device is not silent. */
const MOST_SILENT_TICKS = 12;
/** The pause between attempts doubles up to the longest. */
const PAUSE_MS = { first: 250, longest: 4000 };
const TIDY_SECONDS = 2;
const LOW_BATTERY = 15;

export interface HeadsetListener {
  /** `battery` is in percent, where the device tells it. */
  chunk(chunk: Chunk, battery: number | undefined): void;
  status(text: string, tone: Status['tone']): void;
  warn(text: string): void;
  fail(error: Error): void;
}

export class Headset {
  private readonly device: Device;
  private readonly channels: string[];
  private readonly receiver: Receiver;
  private readonly repeats = new Repeats();
  private frames: Frame[] = [];
  private gathering: NodeJS.Timeout | undefined;
  private silentTicks = 0;
  private hasSamples = false;
  private known: string | undefined;
  private battery: number | undefined;
  private shown = '';

  constructor(
    private readonly options: HeadsetOptions,
    private readonly listener: HeadsetListener,
  ) {
    this.device = DEVICES[options.device];
    this.channels = this.device.channels(parseList(options.channels));
    if (this.channels.every((name) => name === UNUSED)) throw new Error('Channels names no electrode. Name one.');
    const { rate, wrap } = this.device;
    this.receiver = new Receiver(parseOptions(streamOptions, { rate, wrap, channels: this.channels.join() }));
  }

  /** Ends, with the device stopped and let go, when the signal stops it. It reports its failures and carries on. */
  async run(stop: AbortSignal): Promise<void> {
    this.show(`looking for the ${this.device.name}`, 'busy');
    for (let pause = PAUSE_MS.first; !stop.aborted; pause = Math.min(2 * pause, PAUSE_MS.longest)) {
      await this.follow(stop);
      if (this.hasSamples) pause = PAUSE_MS.first;
      await sleep(pause, undefined, { signal: stop }).catch(() => undefined);
    }
  }

  private async follow(stop: AbortSignal): Promise<void> {
    const connection = new AbortController();
    const { signal } = connection;
    const hangUp = (): void => connection.abort();
    const tidying: (() => unknown)[] = [];
    const session: Session = {
      options: this.options,
      channels: this.channels,
      known: this.known,
      signal,
      frame: (frame) => void (signal.aborted || this.gather(frame)),
      battery: (percent) => (this.battery = Math.min(100, Math.round(percent))),
      warn: (text) => this.warn(text),
      end: (reason) => connection.abort(reason),
      onEnd: (tidy) => tidying.unshift(tidy),
    };
    stop.addEventListener('abort', hangUp);
    [this.hasSamples, this.silentTicks] = [false, 0];
    try {
      this.known = await this.device.connect(session);
      const ticks = setInterval(() => this.tick(session), TICK_MS);
      if (!signal.aborted) await once(signal, 'abort');
      clearInterval(ticks);
    } catch (error) {
      connection.abort(error);
    }
    stop.removeEventListener('abort', hangUp);
    this.deliver();
    this.send(this.receiver.interrupt());
    if (!stop.aborted) this.fail(signal.reason);
    // A device that has gone cannot be stopped, and that is no further trouble.
    for (const tidy of tidying) await within(TIDY_SECONDS, Promise.resolve().then(tidy), new Error()).catch(() => 0);
  }

  private gather(frame: Frame): void {
    this.frames.push(frame);
    [this.hasSamples, this.silentTicks] = [true, 0];
    this.gathering ??= setTimeout(() => this.deliver(), GATHER_MS);
  }

  private deliver(): void {
    clearTimeout(this.gathering);
    this.gathering = undefined;
    if (this.frames.length > 0)
      this.send(finish(this.receiver.receive({ payload: this.frames.splice(0) }, wallTime())));
  }

  private send({ chunks, error }: Received): void {
    for (const chunk of chunks) this.listener.chunk(chunk, this.battery);
    if (error) this.fail(error);
  }

  private tick(session: Session): void {
    const { device, battery } = this;
    const advice = 'Check that it is on, charged and near.';
    if (++this.silentTicks > MOST_SILENT_TICKS)
      return session.end(new HeadsetError('no samples', `The ${device.name} sends no samples. ${advice}`));
    this.send(finish(this.receiver.watch(wallTime())));
    if (!this.hasSamples) return this.show('waiting for samples', 'busy');
    const { state, text } = this.receiver.health(wallTime());
    const isLow = battery !== undefined && battery <= LOW_BATTERY;
    if (isLow) this.warn(`The ${device.name}'s battery is low.`);
    if (state === 'rate') this.warn(`The ${device.name}'s samples do not come at ${device.rate} Hz. See the status.`);
    this.show(
      battery === undefined ? text : `${text}, battery ${battery}%`,
      state === 'ok' && !isLow ? 'ok' : 'warning',
    );
  }

  private show(text: string, tone: Status['tone']): void {
    if (tone + text !== this.shown) this.listener.status(text, tone);
    this.shown = tone + text;
  }

  private warn(text: string): void {
    if (this.repeats.isNew(text)) this.listener.warn(text);
  }

  private fail(reason: unknown): void {
    const cause = (reason as Error | undefined)?.message ?? String(reason);
    const error =
      reason instanceof HeadsetError
        ? reason
        : new HeadsetError('the connection failed', `The connection to the ${this.device.name} failed (${cause}).`);
    if (this.repeats.isNew(error.message)) {
      this.listener.fail(error);
      // Reporting it may have taken over the status.
      this.shown = '';
    }
    this.show(error.brief, 'error');
  }
}

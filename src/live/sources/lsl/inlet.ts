// An LSL stream as live chunks, with the markers of a second stream in their places.
import { listed, plural } from '../../../data/describe';
import type { Chunk } from '../../../data/chunk';
import { newStreamName } from '../../chunks';
import { Pace } from '../stream/pace';
import { Aligner } from './aligner';
import { isSameDevice, wantedMarkers, wantedStream, type Wanted } from './choose';
import { Chunker, type Position } from './chunker';
import { localClock, RemoteClock } from './clock';
import { quote, StreamError } from './error';
import { follow, type Follower, type Session } from './follow';
import { Health, SILENCE_SECONDS, type Status } from './health';
import type { StreamInfo } from './info';
import { isMarkerStream, labelReader } from './labels';
import { layoutOf, type Layout } from './layout';
import { isLoopback, parseHosts, type Peer } from './network';
import type { InletOptions } from './options';
import { Repeats } from './repeats';
import type { Found } from './resolver';
import type { Sample } from './samples';
import { StampClock } from './stamp-clock';

const TICK_MS = 250;
/** Samples after a jump in the stamps wait no longer than this for later ones. */
const LONGEST_WAIT_SECONDS = 0.5;
/** A sender may hide a dropout, by counting out its stamps. One that is longer than this shows in the times of arrival. */
const LEAST_HIDDEN_SECONDS = 1;
const SHOWN_NAME = 24;

export interface InletListener {
  chunk(chunk: Chunk): void;
  /** Where the stream itself is one of markers. */
  marker(label: string): void;
  status(text: string, tone: Status['tone']): void;
  warn(text: string): void;
  fail(error: Error): void;
}

interface Signal {
  readonly chunker: Chunker;
  readonly clock: StampClock;
  readonly health: Health;
  waiting?: { readonly what: object | undefined; readonly since: number };
}

/** What outlives a connection. */
interface History {
  readonly info: StreamInfo;
  readonly shape: string;
  readonly position: Position;
  readonly pace: Pace;
}

export class Inlet {
  private readonly peers: Peer[];
  private readonly aligner = new Aligner((text) => this.warn(text));
  private readonly repeats = new Repeats();
  private signal: Signal | undefined;
  private history: History | undefined;
  /** What to show while no signal is connected. */
  private state: Status;
  private hasMarkers = false;
  private shown = '';

  constructor(
    private readonly options: InletOptions,
    private readonly listener: InletListener,
  ) {
    this.peers = parseHosts(options.hosts);
    this.state = { text: `looking for ${wantedStream(options).text}`, tone: 'busy' };
  }

  /** Ends, with every socket closed, when the signal stops it. It reports its failures and carries on. */
  async run(stop: AbortSignal): Promise<void> {
    const { options, peers } = this;
    const ticks = setInterval(() => this.tick(), TICK_MS);
    const wanted = wantedStream(options);
    this.show();
    await Promise.all([
      follow(wanted, peers, this.streamFollower(wanted), stop),
      options.markers && follow(wantedMarkers(options), peers, this.markerFollower(), stop),
    ]).finally(() => clearInterval(ticks));
  }

  private streamFollower(wanted: Wanted): Follower {
    return {
      searching: (seen, last) => {
        const sought = last ? `lost ${quote(last.name)}, looking for it` : `looking for ${wanted.text}`;
        const others = seen.length > 0 ? `; sees ${listed(seen.map(({ name }) => name).sort(), 4)}` : '';
        this.setState(sought + others, last ? 'warning' : 'busy');
      },
      open: (found, ended) => (isMarkerStream(found.info) ? this.openLabels(found) : this.openSignal(found, ended)),
      warn: (text) => this.warn(text),
      fail: (error) => (this.fail(error), this.setState(error.message, 'error')),
    };
  }

  private markerFollower(): Follower {
    return {
      searching: () => undefined,
      open: (found, ended) => {
        const [clock, labelsOf] = [this.followClock(found, ended), labelReader(found.info)];
        return {
          samples: (samples) => {
            this.hasMarkers = true;
            clock.observe(samples.at(-1)?.time);
            for (const sample of samples)
              for (const label of labelsOf(sample)) this.aligner.add(label, sample.time, clock);
            this.send([]);
          },
          end: () => {
            if (this.hasMarkers) this.warn(`Lost the marker stream ${quote(found.info.name)}. Looking for it.`);
            this.hasMarkers = false;
          },
        };
      },
      warn: (text) => this.warn(text),
      fail: (error) => this.fail(error),
    };
  }

  private openLabels({ info }: Found): Session {
    if (this.options.markers)
      throw new StreamError('It has no regular samples to place markers on. Clear "markers", or choose a signal.');
    const labelsOf = labelReader(info);
    return {
      samples: (samples) => {
        const labels = samples.flatMap(labelsOf);
        labels.forEach((label) => this.listener.marker(label));
        if (labels.length > 0 || samples.length === 0)
          this.setState(`${info.name.slice(0, SHOWN_NAME)}: ${labels.at(-1) ?? 'waiting for markers'}`, 'ok');
      },
      end: () => undefined,
    };
  }

  private openSignal(found: Found, ended: AbortSignal): Session {
    const { name, rate } = found.info;
    if (rate === 0) throw new StreamError('It states no sampling rate. Give it one where it is sent.');
    const warn = (text: string): void => this.warn(`LSL stream ${quote(name)}: ${text}`);
    const layout = layoutOf(found.info, this.options);
    layout.warnings.forEach(warn);
    const { position, pace } = this.resume(found.info, layout);
    const chunker = new Chunker(layout, rate, this.options.tolerance, position, warn);
    const health = new Health(name.slice(0, SHOWN_NAME), layout.signals.length, rate, position.lost + pace.counts.lost);
    const signal = { chunker, health, clock: this.followClock(found, ended) };
    return {
      samples: (samples) => {
        this.signal = signal;
        const { repeated } = chunker;
        signal.clock.observe(samples.at(-1)?.time);
        this.send(chunker.push(samples as Sample<number>[]));
        const hidden = pace.counts.lost;
        health.repeated = chunker.repeated;
        if (samples.length === 0) this.show();
        else if (samples.length > chunker.repeated - repeated && !pace.isWaiting)
          health.observe(position.next + hidden, position.lost + hidden, localClock());
      },
      end: () => {
        this.send(chunker.flush());
        for (const chunk of pace.flush()) this.listener.chunk(chunk);
        position.gap ||= position.next > 0;
        this.signal = undefined;
      },
    };
  }

  /** The same device with the same channels goes on with its stream, after a gap. Anything else starts another. */
  private resume(info: StreamInfo, { signals }: Layout): History {
    const { history } = this;
    const shape = JSON.stringify([info.rate, signals.map(({ name, kind }) => [name, kind])]);
    if (history && history.shape === shape && isSameDevice(history.info, info)) return history;
    if (history)
      this.warn(`LSL stream ${quote(info.name)} came back with another id, rate or channels, as a new stream.`);
    const { tolerance } = this.options;
    const least = tolerance === 'off' ? Infinity : Math.max(LEAST_HIDDEN_SECONDS, tolerance === 'auto' ? 0 : tolerance);
    const position = { stream: newStreamName(), next: 0, gap: !!history, lost: 0 };
    return (this.history = { info, shape, position, pace: new Pace(least) });
  }

  /** Clocks matter only where there are two streams to align. */
  private followClock({ address, info }: Found, ended: AbortSignal): StampClock {
    const clock = new RemoteClock();
    if (this.options.markers)
      clock.follow(address, info.servicePort, ended, () => this.send([])).catch((error: Error) => this.fail(error));
    return new StampClock(clock, isLoopback(address));
  }

  private send(chunks: Chunk[]): void {
    const { signal } = this;
    const markers = this.aligner.place(signal && { timeline: signal.chunker.timeline, clock: signal.clock });
    if (!signal) return;
    const [{ pace }, now] = [this.history!, localClock()];
    const paced = pace.push(signal.chunker.mark(chunks, markers), now, 0);
    for (const chunk of [...paced, ...pace.watch(now, SILENCE_SECONDS)]) this.listener.chunk(chunk);
  }

  private tick(): void {
    const { signal } = this;
    const now = localClock();
    const what = signal?.chunker.waiting;
    if (signal && signal.waiting?.what !== what) signal.waiting = { what, since: now };
    this.send(what && now - signal.waiting!.since >= LONGEST_WAIT_SECONDS ? signal.chunker.flush() : []);
    if (signal?.health.wrongRate())
      this.warn(`The samples do not come at the ${this.history!.info.rate} Hz that the stream states. See the status.`);
    this.show();
  }

  private setState(text: string, tone: Status['tone']): void {
    this.state = { text, tone };
    this.show();
  }

  private show(): void {
    let { text, tone } = this.signal?.health.status(localClock()) ?? this.state;
    const { dropped } = this.aligner;
    if (this.signal && this.options.markers && !this.hasMarkers)
      [text, tone] = [`${text}, no marker stream`, 'warning'];
    else if (this.signal && dropped > 0) text += `, ${plural(dropped, 'marker')} left out`;
    if (tone + text !== this.shown) this.listener.status(text, tone);
    this.shown = tone + text;
  }

  private warn(text: string): void {
    if (this.repeats.isNew(text)) this.listener.warn(text);
  }

  private fail(error: Error): void {
    if (!this.repeats.isNew(error.message)) return;
    this.listener.fail(error);
    // Reporting it may have taken over the status.
    this.shown = '';
  }
}

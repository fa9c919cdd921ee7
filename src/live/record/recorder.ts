// Decides what is recorded, and keeps it in memory and on disk.
import { basename } from 'node:path';
import { plural } from '../../data/describe';
import type { Options, OptionSpecs } from '../../options/spec';
import { begin, type Recording } from '../../pipeline/payloads';
import { finishInSlices } from '../../tasks/pause';
import { lengthOf, Timeline } from '../chunks';
import { JournalWriter } from './journal-writer';
import { stoppedError, type LiveMarker } from '../markers';
import { SampleClock } from '../sample-clock';
import { Take } from './take';

const MOST_EARLY_MARKERS = 100;
/** A marker that comes this many seconds away from any samples has no place among them. */
const PATIENCE = 2;

export const recordOptions = {
  path: {
    kind: 'text',
    label: 'Path',
    default: '',
    placeholder: 'recordings/session.bcirec',
    help: 'Written as the samples come. If the file exists, the name gets a number. Empty keeps the recording in memory only.',
  },
  begin: {
    kind: 'choice',
    label: 'Begin',
    default: 'stream',
    choices: { stream: 'with each new stream', command: 'only on "start"' },
    help: 'Either way, chunks from bci-cue are recorded while its calibration runs.',
  },
  limit: {
    kind: 'number',
    label: 'Limit',
    unit: 'MB',
    default: 250,
    above: 0,
    help: 'A recording of this size is sent, and another begins. 250 MB is over four hours of 8 channels at 250 Hz.',
  },
} as const satisfies OptionSpecs;

export interface Finished {
  readonly recording: Recording;
  readonly path?: string;
  readonly warnings: string[];
  /** The file is not whole. The recording is. */
  readonly error?: Error;
}

export class Recorder {
  isOn = false;
  /** Whether the recording holds a whole calibration. */
  isCalibrated = false;
  private readonly timeline = new Timeline();
  private readonly clock = new SampleClock();
  private stream: string | undefined;
  private isReplay = false;
  private take: Take | undefined;
  private writer: JournalWriter | undefined;
  /** Markers that wait for the first sample of a stream. */
  private early: { readonly marker: LiveMarker; readonly time: number }[] = [];
  /** When the next chunk is overdue. */
  private deadline = Infinity;
  private isStreamNew = false;
  private isResumed = false;

  constructor(private readonly options: Options<typeof recordOptions>) {}

  get isEmpty(): boolean {
    return !this.take;
  }

  get isFull(): boolean {
    return (this.take?.bytes ?? 0) >= this.options.limit * 1e6;
  }

  /** For a status. */
  get progress(): string {
    if (!this.take) return 'waiting for samples';
    const { samples, markers, gaps, header } = this.take;
    const where = this.writer ? `to ${basename(this.writer.path)}` : 'in memory';
    const losses = gaps > 0 ? `, ${plural(gaps, 'gap')}` : '';
    return `${Math.floor(samples / header.rate)} s, ${plural(markers, 'marker')}${losses}, ${where}`;
  }

  /** `mayBegin` is false for chunks that a calibration governs. `now` is the wall clock, in seconds. */
  add(payload: unknown, now: number, mayBegin = true): void {
    const chunk = this.timeline.check(payload);
    try {
      if (lengthOf(chunk) > 0) this.take?.check(chunk);
    } catch (error) {
      this.timeline.interrupt();
      throw error;
    }
    const place = this.timeline.place(chunk);
    const hasNews = lengthOf(chunk) > place.repeated;
    if (place.joint === 'new') {
      [this.stream, this.isStreamNew] = [place.stream, true];
      this.isOn ||= mayBegin && this.options.begin === 'stream';
    }
    if (place.joint === 'new' || place.joint === 'gap') this.clock.reset();
    if (hasNews) this.clock.observe(this.timeline.next, chunk.rate, now);
    if (hasNews) this.deadline = now + PATIENCE + lengthOf(chunk) / chunk.rate;
    this.isReplay = chunk.replay === true;
    if (!this.isOn) return void (this.early = []);
    if (hasNews) {
      this.take ??= this.load(new Take(chunk));
      this.take.add(chunk, this.isStreamNew ? { ...place, joint: 'new' } : place, this.isResumed);
      this.isStreamNew = this.isResumed = false;
      for (const { marker, time } of this.early.splice(0)) {
        if (marker.sample !== undefined || now - time < this.deadline - now)
          this.mark({ ...marker, sample: marker.sample ?? place.first }, now);
      }
    } else if (place.repeated > 0) return;
    for (const { onset, duration, label } of chunk.events ?? [])
      this.mark({ label, duration, sample: place.first + onset * chunk.rate }, now);
  }

  /** A marker's `sample` counts only where `stream`, if it is given, is the one that comes in. */
  mark(marker: LiveMarker, now: number, stream = this.stream): void {
    if (marker.timestamp !== undefined) throw new Error('Chunks have no timestamps. Send this marker to bci-stream.');
    if (!this.take || this.isStreamNew) {
      if (this.isOn || this.stream === undefined)
        this.early = [...this.early.slice(1 - MOST_EARLY_MARKERS), { marker, time: now }];
      return;
    }
    const { next } = this.timeline;
    const present = this.isReplay ? next : Math.max(next, this.clock.sampleAt(now) ?? next);
    const sample = stream === this.stream ? marker.sample : undefined;
    if (sample === undefined && now > this.deadline) throw stoppedError(marker);
    this.take.mark(sample ?? present, marker.label, marker.duration);
  }

  /** What comes next joins the same recording, after a break. */
  resume(): void {
    this.isStreamNew = this.isResumed = true;
  }

  /** Writes what has come so far, and says why if it could not. */
  async save(): Promise<Error | undefined> {
    const { take, writer } = this;
    if (!writer) return undefined;
    take!.seal();
    await writer.sync();
    return writer.error;
  }

  /** Closes the file and forgets the recording. */
  async close(): Promise<{ path?: string; error?: Error }> {
    const { take, writer } = this;
    this.take = this.writer = undefined;
    this.isCalibrated = false;
    take?.seal();
    await writer?.close();
    return { path: writer?.exists ? writer.path : undefined, error: writer?.error };
  }

  /** Ends the recording. While it is still on, the next chunk begins another. */
  async finish(): Promise<Finished> {
    return { ...(await this.soFar(false)), ...(await this.close()) };
  }

  /** The recording up to now. It is not ended. */
  async soFar(goesOn = true): Promise<Finished> {
    const { take, writer } = this;
    if (!take) throw new Error('Nothing has been recorded. Wire live chunks to this node, and send it "start".');
    const error = await this.save();
    const { data, strays } = await finishInSlices(take.toRecording(goesOn));
    const path = writer?.exists ? writer.path : undefined;
    const warnings = strays > 0 ? [`Left out ${plural(strays, 'marker')} where there are no samples.`] : [];
    if (take.gaps > 0) warnings.push(`The recording has ${plural(take.gaps, 'gap')}. No trial will span one.`);
    const origin = { recorded: take.header.started, ...(path && { files: [basename(writer!.path)] }) };
    return { recording: begin(data, origin) as Recording, path, warnings, error };
  }

  private load(take: Take): Take {
    if (this.options.path) this.writer = new JournalWriter(this.options.path, take.header, take.blocks);
    return take;
  }
}

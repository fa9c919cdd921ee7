// Follows what every node sends, and bounds how much data that keeps alive.
import { totalmem } from 'node:os';
import type { Data } from '../../../src/data/types';
import type { Payload } from '../../../src/pipeline/payloads';
import { outputs, type Sender } from '../glue/outputs';
import { NodeRecord } from './record';
import type { Outline } from './types';

export interface Bounds {
  /** How long data is kept after it was sent or last looked at. */
  readonly keepMs: number;
  /** Of all the data that is kept. The chain that was used last stays, whatever its size. */
  readonly mostBytes: number;
}

const BOUNDS: Bounds = { keepMs: 5 * 60_000, mostBytes: Math.min(2 ** 28, totalmem() / 16) };
const SWEEP_MS = 10_000;

function arraysOf(data: Data | undefined): readonly Float64Array[] {
  if (!data) return [];
  if (data.kind === 'features') return [data.values.data];
  return data.bands.flatMap(({ rows, mix = [] }) => [...rows, ...mix.map((matrix) => matrix.data)]);
}

function buffersOf({ content, history }: Payload): ArrayBufferLike[] {
  return [...arraysOf(content), ...arraysOf(history.source), ...history.cache.values()].map(({ buffer }) => buffer);
}

export class PreviewStore {
  private readonly records = new Map<string, NodeRecord>();
  private count = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly bounds = BOUNDS) {
    outputs.on('sent', this.onSent).on('closed', this.onClosed);
  }

  /** A node inside a subflow runs once for each instance, and the one that sent last is given. */
  find(id: string): NodeRecord | undefined {
    if (this.records.has(id)) return this.records.get(id);
    const instances = [...this.records.values()].filter(({ sender }) => sender.id.endsWith(`-${id}`));
    return instances.sort((a, b) => b.order - a.order)[0];
  }

  /** Of the last data to reach a node: what it took or, as when it failed on it, what `upstream` sent since. */
  outlineAt(id: string, upstream: readonly string[]): Outline | undefined {
    const own = this.find(id);
    const known = [
      { order: own?.order ?? 0, outline: own?.inputOutline },
      ...upstream
        .map((other) => this.find(other))
        .map((record) => ({ order: record?.order ?? 0, outline: record?.outputOutline })),
    ];
    return known.sort((a, b) => b.order - a.order).find(({ outline }) => outline)?.outline;
  }

  /** Lets go of the data that is too old, or too much. */
  sweep(): void {
    const records = [...this.records.values()].sort((a, b) => b.usedAt - a.usedAt);
    const latest = records.find(({ data }) => data)?.data?.history.source;
    const counted = new Set<ArrayBufferLike>();
    let bytes = 0;
    for (const record of records) {
      record.dropUnwatched();
      if (!record.data) continue;
      for (const buffer of buffersOf(record.data))
        if (!counted.has(buffer) && counted.add(buffer)) bytes += buffer.byteLength;
      const isTooMuch = bytes > this.bounds.mostBytes && record.data.history.source !== latest;
      if (isTooMuch || performance.now() - record.usedAt > this.bounds.keepMs) record.release();
    }
  }

  close(): void {
    outputs.off('sent', this.onSent).off('closed', this.onClosed);
    for (const id of this.records.keys()) this.onClosed(id);
  }

  private readonly onSent = (sender: Sender, payload: unknown, port: number, input: unknown): void => {
    let record = this.records.get(sender.id);
    if (!record) {
      this.records.set(sender.id, (record = new NodeRecord(sender)));
      this.timer ??= setInterval(() => this.sweep(), SWEEP_MS).unref();
    }
    record.order = ++this.count;
    try {
      if (record.note(payload, port, input)) this.sweep();
    } catch {
      // A preview must never fail a flow. It is better lost than left showing an older message.
      this.records.delete(sender.id);
    }
  };

  private readonly onClosed = (id: string): void => {
    this.records.delete(id);
    if (this.records.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  };
}

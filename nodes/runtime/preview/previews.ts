// Makes a node's figures when the editor asks for them. It is loaded at the first request.
import { randomUUID } from 'node:crypto';
import { facts } from '../../../src/plots/facts';
import type { Figure, Traces, View } from '../../../src/plots/figure';
import { figuresOf, figuresTask, tracesTask } from '../../../src/plots/figures';
import type { Versions } from '../../../src/plots/report';
import { subjectOf, type Subject } from '../../../src/plots/subject';
import { pooled } from '../../../src/tasks/pool';
import type { Runner } from '../../../src/tasks/task';
import { refusal } from '../files/folder';
import type { Ticket } from '../files/types';
import { outputs } from '../glue/outputs';
import { downloadsOf, prepare } from './downloads';
import type { NodeRecord } from './record';
import type { Preview } from './types';

/** However many editors watch a stream, its figures are made no more often than this. */
const LIVE_MS = 100;
const MOST_WAITING = 16;
const NOTICES = {
  nothing: 'Nothing has left this node since it was deployed. Run the flow.',
  released: 'No one was looking, so the data was let go to free memory. Run the flow again.',
  waiting: 'A stream is followed only while you look. Waiting for samples.',
};

interface Viewing {
  /** Sets a node apart from the one that it replaced on deploy. */
  readonly name: string;
  live?: { readonly at: number; readonly page: number; readonly version: number; readonly figures: Figure[] };
}

const viewings = new WeakMap<NodeRecord, Viewing>();
let queue: Promise<unknown> = Promise.resolve();
let waiting = 0;

/** One at a time, so that previews never take more than one worker from the flows. */
function inTurn<T>(work: () => Promise<T>): Promise<T> {
  if (waiting >= MOST_WAITING) return Promise.reject(new Error('Too many figures are being drawn. Try again.'));
  waiting++;
  const result = queue.then(work).finally(() => waiting--);
  queue = result.catch(() => undefined);
  return result;
}

async function onWorker<T>({ sender }: NodeRecord, work: (runner: Runner) => Promise<T>): Promise<T> {
  const stop = new AbortController();
  const onClosed = (id: string): void => void (id === sender.id && stop.abort());
  outputs.on('closed', onClosed);
  try {
    return await work(pooled(stop.signal, () => undefined));
  } finally {
    outputs.off('closed', onClosed);
  }
}

/** Only data and scalp maps take long enough to need a worker. */
async function draw(record: NodeRecord, subject: Subject): Promise<Figure[]> {
  return subject.kind === 'data' || subject.kind === 'model'
    ? onWorker(record, (runner) => runner.run(figuresTask, subject))
    : figuresOf(subject);
}

async function settledFigures(record: NodeRecord): Promise<readonly Figure[]> {
  if (record.drawn || !(record.data ?? record.result ?? record.model)) return record.drawn ?? [];
  return inTurn(async () => {
    if (record.drawn) return record.drawn;
    const { settled, data, result, model } = record;
    const figures: Figure[] = [];
    for (const subject of [subjectOf(data), result, subjectOf(model)])
      if (subject) figures.push(...(await draw(record, subject)));
    if (record.settled === settled) record.drawn = figures;
    return figures;
  });
}

function liveFigures(record: NodeRecord, viewing: Viewing, page: number): NonNullable<Viewing['live']> {
  const { live } = viewing;
  if (live?.page === page && performance.now() < live.at + LIVE_MS) return live;
  return (viewing.live = { at: performance.now(), page, version: record.version, figures: record.liveFigures(page) });
}

/** `known` is the version that the editor has. */
export async function previewOf(record: NodeRecord | undefined, known: string, page: number): Promise<Preview> {
  if (!record)
    return {
      version: 'none',
      isLive: false,
      ...(known !== 'none' && { figures: [], moving: [], notice: NOTICES.nothing }),
    };
  const viewing = viewings.get(record) ?? { name: randomUUID() };
  viewings.set(record, viewing);
  record.look();
  const isLive = record.live !== undefined;
  const settled = `${viewing.name}.${record.settled}.${record.wasReleased}/`;
  if (known === settled + record.version) return { version: known, isLive };
  const live = isLive ? liveFigures(record, viewing, page) : { version: record.version, figures: [] };
  const moving = [
    ...live.figures,
    ...(record.messages.length > 0 ? [facts('messages', 'Last sent', record.messages)] : []),
  ];
  const about = { version: settled + live.version, isLive, moving, options: record.sender.options };
  try {
    const figures = known.startsWith(settled) ? undefined : await settledFigures(record);
    const notice = record.wasReleased ? NOTICES.released : isLive && moving.length === 0 ? NOTICES.waiting : undefined;
    return {
      ...about,
      figures,
      notice,
      downloads: downloadsOf(record),
      hasSamples: isLive || record.data !== undefined,
    };
  } catch (error) {
    return { ...about, figures: [], notice: `It could not be drawn. ${(error as Error).message}` };
  }
}

export function tracesOf(record: NodeRecord | undefined, view: View): Promise<Traces | undefined> {
  return inTurn(async () => {
    const subject = subjectOf(record?.data);
    return subject && onWorker(record!, (runner) => runner.run(tracesTask, { subject, view }));
  });
}

export function downloadOf(record: NodeRecord | undefined, format: string, versions: Versions): Promise<Ticket> {
  if (!record) throw refusal(404, NOTICES.nothing);
  return inTurn(() => onWorker(record, (runner) => prepare(record, format, runner, versions)));
}

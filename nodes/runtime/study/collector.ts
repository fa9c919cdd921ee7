// The state of bci-study: the rows of each source's latest run, and those that came from no run.
import { listed, plural } from '../../../src/data/describe';
import { isObject } from '../../../src/data/from-plain';
import { isPayload } from '../../../src/pipeline/payloads';
import { AWAITED } from '../../../src/study/caveats';
import { studySummary } from '../../../src/study/findings';
import { readEntries, readEntry, UNNAMED, type Failure, type Row } from '../../../src/study/rows';
import type { Gathered } from '../../../src/study/rows';
import { makeStudy } from '../../../src/study/study';
import type { Study, STUDY_OPTIONS } from '../../../src/study/types';
import type { Behaviour, Host, Message, Reply } from '../glue/definition';
import { runOf, runs, type Run } from './run';

/** Scores that come this close together are sent as one study. */
const BATCH_MS = 250;

const cellOf = ({ subject, key }: Row): string => JSON.stringify([subject, key]);

export class Collector implements Behaviour {
  /** By the source's id. */
  private readonly passes = new Map<string, { run: Run; rows: Row[] }>();
  /** By subject and pipeline, so that a second score replaces the first. */
  private readonly loose = new Map<string, Row>();
  private failures: Failure[] = [];
  /** What the last message had besides its payload, such as an HTTP request to answer. */
  private fields: Record<string, unknown> = {};
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly host: Host<typeof STUDY_OPTIONS>) {
    runs.on('begin', this.onBegin).on('end', this.onEnd);
  }

  input(msg: Message, reply: Reply): void {
    const { metric } = this.host.options;
    if (msg.reset) return this.reset();
    if (Array.isArray(msg.payload)) {
      const study = makeStudy(readEntries(msg.payload, metric), metric);
      this.reset();
      this.show(study);
      return reply(study);
    }
    const run = runOf(msg);
    // Data straight from the source tells who is to come, where the scores return by another way.
    const entry = run && isPayload(msg.payload) ? [] : this.read(msg);
    if (run && !this.passes.has(run.source)) this.follow(run);
    if (!Array.isArray(entry)) this.failures.push(entry);
    else if (run) this.passes.get(run.source)!.rows.push(...entry);
    else for (const row of entry) this.loose.set(cellOf(row), row);
    this.fields = { ...msg };
    for (const name of ['payload', 'subject', 'error', 'bciHistory', 'tuning', '_msgid']) delete this.fields[name];
    this.timer ??= setTimeout(() => this.update(), BATCH_MS);
  }

  close(): void {
    runs.off('begin', this.onBegin).off('end', this.onEnd);
    clearTimeout(this.timer);
  }

  private read({ payload, subject, error }: Message): Row[] | Failure {
    const whose = typeof subject === 'string' || typeof subject === 'number' ? `${subject}` : undefined;
    if (whose && isObject(error)) return { subject: whose, message: `${error.message}`.replace(/^Error: /, '') };
    return readEntry(payload, this.host.options.metric, 'The payload', whose);
  }

  private reset(): void {
    this.passes.clear();
    this.forgetLoose();
    this.host.status('empty', 'idle');
  }

  private forgetLoose(): void {
    clearTimeout(this.timer);
    this.loose.clear();
    [this.failures, this.timer] = [[], undefined];
  }

  private follow(run: Run): void {
    this.passes.set(run.source, { run, rows: [] });
  }

  private readonly onBegin = (run: Run): void => {
    if (!this.passes.has(run.source)) return;
    this.forgetLoose();
    this.follow(run);
    this.host.status('waiting for scores', 'busy');
  };

  private readonly onEnd = (run: Run): void => {
    if (this.passes.get(run.source)?.run === run) this.update();
  };

  private gathered(): Gathered {
    const passes = [...this.passes.values()];
    const rows = [...passes.flatMap((pass) => pass.rows), ...this.loose.values()];
    // People who were pooled in one score have no rows of their own.
    const isPooled = rows.some(({ subject }) => subject === UNNAMED);
    const failures = [...passes.flatMap(({ run }) => run.failures), ...this.failures];
    return {
      rows,
      failures,
      expected: isPooled ? [] : passes.flatMap(({ run }) => run.subjects),
      isSorted: rows.every(({ design }) => design),
    };
  }

  /** Shows the table so far, and sends it unless a source is still at work. */
  private update(): void {
    const { host } = this;
    clearTimeout(this.timer);
    this.timer = undefined;
    const all = [...this.passes.values()].map(({ run }) => run);
    const isRunning = all.some(({ state }) => state === 'running');
    try {
      const gathered = this.gathered();
      const { rows, failures, expected = [] } = gathered;
      if (all.some(({ state }) => state === 'stopped')) return host.status('its source was stopped', 'warning');
      if (rows.length === 0) {
        const failed = new Set(failures.map(({ subject }) => subject));
        if (isRunning || expected.some((subject) => !failed.has(subject)))
          return host.status('waiting for scores', 'busy');
        throw new Error(`There is no score: ${listed([...failed], 4)} failed. ${failures[0].message}`);
      }
      const study = makeStudy(gathered, host.options.metric);
      const awaited = new Set(study.holes.filter(({ reason }) => reason === AWAITED).map(({ subject }) => subject));
      const progress = `${study.subjects.length - awaited.size} of ${plural(study.subjects.length, 'subject')}`;
      if (isRunning) return host.progress(progress, study);
      if (awaited.size > 0) host.status(`${progress}, no ${listed([...awaited], 1)}`, 'warning');
      else this.show(study);
      host.emit({ ...this.fields, payload: study });
    } catch (error) {
      host.fail(error);
    }
  }

  private show(study: Study): void {
    const { caveats, holes } = study;
    const gaps = holes.length > 0 ? `, ${plural(holes.length, 'hole')}` : '';
    this.host.finished(studySummary(study) + gaps, caveats);
  }
}

// How a node stands: its whole status, its warnings, and whether its result still follows from what is upstream.
import type { Node, NodeAPI } from 'node-red';
import { isLiveChunk } from '../../../src/pipeline/accept';
import { isModel } from '../../../src/pipeline/model';
import { isPayload } from '../../../src/pipeline/payloads';
import { Downstream, nameOf, type Reached } from './downstream';
import type { Shown, StatusLine } from './status';

const MOST_WARNINGS = 30;

export interface Condition extends Partial<Shown> {
  readonly warnings: readonly string[];
  /** What has happened since its last result, as in `"epochs" failed`. */
  readonly outdatedBy?: string;
}

/** One message, from its arrival to its end. */
export interface Job {
  readonly isLive: boolean;
  readonly isModel: boolean;
  /** The node's count of outdatings when it arrived. */
  readonly era: number;
  /** Set where it was outdated before it arrived. */
  readonly outdatedBy?: string;
  hasBegun?: boolean;
  hasResult?: boolean;
}

export const standings = new Map<string, Standing>();

/** Results whose work was under way when it was outdated. They are still sent, and what is made of them is old too. */
const born = new WeakMap<object, string>();

export class Standing implements Reached {
  /** The message in hand. */
  job: Job | undefined;
  private readonly downstream: Downstream;
  private readonly modelPorts = new Set<number>();
  private era = 0;
  private cause = '';
  private outdatedBy: string | undefined;
  /** The status of its last result. Other statuses, such as a stream's, are never marked. */
  private result: Shown | undefined;
  /** Whether its last result is a Model that it keeps, which data cannot outdate. */
  private isKeeping = false;
  /** The status of a result that is still growing. */
  private growing: Shown | undefined;
  private warnings = new Set<string>();
  private recent = new Set<string>();

  constructor(
    private readonly node: Node,
    private readonly line: StatusLine,
    RED: NodeAPI,
  ) {
    this.downstream = new Downstream(RED, standings);
    standings.set(node.id, this);
  }

  get condition(): Condition {
    return { ...this.line.current, warnings: [...this.warnings], outdatedBy: this.outdatedBy };
  }

  arrived(payload: unknown, isLive: boolean): Job {
    return { isLive, isModel: isModel(payload), era: this.era, outdatedBy: born.get(payload as object) };
  }

  take(job: Job): void {
    this.job = job;
    if (!job.isLive) this.recent.clear();
  }

  /** The message in hand has turned out to be work that takes a while. */
  working(): void {
    const { job } = this;
    if (!job || job.isLive || job.hasBegun || job.hasResult) return;
    job.hasBegun = true;
    this.supersede(job, 'began a new run');
  }

  warned(text: string): void {
    for (const list of [this.warnings, this.recent]) {
      list.add(text);
      if (list.size > MOST_WARNINGS) list.delete(list.values().next().value!);
    }
  }

  /** The status now shows a result. */
  finished(): void {
    if (this.job) this.job.hasResult = true;
    this.renewWarnings();
    this.settle();
  }

  /** The status now shows the progress of a result to which each run upstream adds, as to a study's table. */
  grew(): void {
    [this.growing, this.outdatedBy] = [this.line.current, undefined];
  }

  /** The status now shows the error of a message that is not of a stream. */
  failed(job: Job): void {
    this.renewWarnings();
    this.supersede(job, 'failed');
    [this.result, this.isKeeping] = [this.line.current, false];
  }

  sent(payload: unknown, port: number): void {
    const sendsModel = isModel(payload);
    if (!sendsModel && !isPayload(payload) && (!this.job?.hasResult || isLiveChunk(payload))) return;
    this.modelPorts[sendsModel ? 'add' : 'delete'](port);
    this.isKeeping = sendsModel && port > 0;
    this.settle();
    if (this.outdatedBy && typeof payload === 'object' && payload) born.set(payload, this.outdatedBy);
    const cause = this.outdatedBy ?? `${nameOf(this.node)} sent a newer result`;
    this.downstream.from(this.node.id, cause, (own) => own === port, true);
  }

  /**
   * What was recorded stays true, and a source says for itself when it runs again. Flows loop back through both, as
   * for feedback or the next file, and would otherwise outdate what they have just made.
   */
  stops(isRun: boolean): boolean {
    const { type } = this.node;
    if (isRun && this.growing && this.growing === this.line.current) return true;
    return type === 'bci-record' || (isRun && (type === 'bci-source' || type === 'bci-simulator'));
  }

  outdate(cause: string, byModel: boolean): void {
    if (this.isKeeping && !byModel) return;
    this.era++;
    this.cause = cause;
    this.mark(cause);
  }

  feeds(port: number, byModel: boolean): boolean {
    return byModel || port === 0 || !this.modelPorts.has(port);
  }

  sendsModel(port: number): boolean {
    return this.modelPorts.has(port);
  }

  close(): void {
    if (standings.get(this.node.id) === this) standings.delete(this.node.id);
  }

  private renewWarnings(): void {
    [this.warnings, this.recent] = [this.recent, new Set()];
  }

  private supersede(job: Job, what: 'failed' | 'began a new run'): void {
    if (job.isModel || !this.isKeeping) this.outdatedBy = `this node ${what}`;
    this.downstream.from(
      this.node.id,
      `${nameOf(this.node)} ${what}`,
      (port) => this.feeds(port, job.isModel),
      what !== 'failed',
    );
  }

  private settle(): void {
    const { job, line } = this;
    if (line.current?.tone === 'ok' || line.current?.tone === 'warning') this.result = line.current;
    this.outdatedBy = undefined;
    const cause = job && !job.isLive && (job.era === this.era ? job.outdatedBy : this.cause);
    if (cause) this.mark(cause);
  }

  private mark(cause: string): void {
    this.outdatedBy = cause;
    if (!this.result || this.line.current !== this.result) return;
    this.line.soon(this.isKeeping ? 'old model, still in use' : 'out of date', 'idle');
    this.result = this.line.current;
  }
}

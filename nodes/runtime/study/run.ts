// Follows each subject's message through the pack's nodes, by its id, which outlives a Function node. So bci-source
// knows when the flow is ready for the next, and bci-study who failed where, and when the run is over.
import { EventEmitter } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import type { Node } from 'node-red';
import type { Failure } from '../../../src/study/rows';

/** Each wire takes a turn of the event loop, so a message may cross this many other nodes unseen. */
const QUIET_TURNS = 32;

/** One message of a run. Its subjects are several where they were pooled. */
class Turn {
  private busy = 0;
  private visits = 0;
  private wake: (() => void) | undefined;

  constructor(
    readonly run: Run,
    readonly subjects: readonly string[],
  ) {}

  /** Gives what to call once the node is done. */
  enter(node: string): (error?: Error) => void {
    this.busy++;
    this.visits++;
    return (error) => {
      if (error)
        for (const subject of this.subjects) this.run.failures.push({ subject, message: `${node}: ${error.message}` });
      if (--this.busy === 0) this.wake?.();
    };
  }

  async settled(signal: AbortSignal): Promise<void> {
    const wake = (): void => this.wake?.();
    signal.addEventListener('abort', wake);
    for (let seen = -1; (this.busy > 0 || seen !== this.visits) && !signal.aborted;) {
      if (this.busy > 0) await new Promise<void>((resolve) => (this.wake = resolve));
      seen = this.visits;
      for (let turn = 0; turn < QUIET_TURNS; turn++) await setImmediate();
    }
    signal.removeEventListener('abort', wake);
  }
}

const turns = new Map<string, Turn>();

export const runs = new EventEmitter<{ begin: [Run]; end: [Run] }>().setMaxListeners(0);

/** One pass of a source over its subjects. It holds no data. */
export class Run {
  readonly failures: Failure[] = [];
  state: 'running' | 'ended' | 'stopped' = 'running';
  private readonly ids: string[] = [];

  constructor(
    readonly source: string,
    readonly subjects: readonly string[],
  ) {
    runs.emit('begin', this);
  }

  /** Calls `send`, which sends a message with this id, and waits until no node of the pack has it. */
  async pass(id: string, subjects: readonly string[], send: () => void, signal: AbortSignal): Promise<void> {
    const turn = new Turn(this, subjects);
    turns.set(id, turn);
    this.ids.push(id);
    send();
    await turn.settled(signal);
  }

  end(wasStopped: boolean): void {
    this.state = wasStopped ? 'stopped' : 'ended';
    runs.emit('end', this);
  }

  /** Until then, a message that a Delay node held back is still known. */
  forget(): void {
    for (const id of this.ids) turns.delete(id);
  }
}

export const runOf = ({ _msgid }: { _msgid: string }): Run | undefined => turns.get(_msgid)?.run;

/** A node's `done`, which also tells the message's run. A source must not wait for a message that waits for it. */
export function attend(msg: { _msgid: string }, node: Node, done: (error?: Error) => void): typeof done {
  const turn = turns.get(msg._msgid);
  if (!turn || turn.run.source === node.id) return done;
  const leave = turn.enter(node.name || node.type);
  return (error) => {
    leave(error);
    done(error);
  };
}

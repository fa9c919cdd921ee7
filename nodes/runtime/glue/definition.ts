import type { NodeAPI, NodeMessageInFlow } from 'node-red';
import type { Options, OptionSpecs } from '../../../src/options/spec';
import type { Runner } from '../../../src/tasks/task';

export type Message = NodeMessageInFlow & Record<string, unknown>;
export type Tone = 'ok' | 'busy' | 'warning' | 'error' | 'idle';

/** What the wrapper gives a node. Once the node is closed, sending and showing do nothing. */
export interface Host<S extends OptionSpecs = OptionSpecs> {
  readonly id: string;
  readonly RED: NodeAPI;
  readonly options: Options<S>;
  /** Runs tasks on the workers, shows their progress, and stops them on close. */
  readonly runner: Runner;
  /** Aborted on close. */
  readonly signal: AbortSignal;
  status(text: string, tone?: Tone): void;
  /** A status that changes often. The editor gets a few a second, and always the last. */
  throttledStatus(text: string, tone?: Tone): void;
  /** Shows a result, and logs its warnings. A new run, a failure or a deploy upstream then marks it as out of date. */
  finished(text: string, warnings?: readonly string[]): void;
  warn(text: string): void;
  /** For a failure outside `input`, as on a socket or timer: it reaches Catch nodes and the status. */
  fail(error: unknown): void;
  /** Sends a new message, outside `input`. */
  emit(fields: Record<string, unknown>, port?: number): void;
  /** Gives the editor's preview something that no message carries, as if it had left by `port`. */
  preview(payload: unknown, port?: number): void;
  /** Shows a result that further runs upstream add to, and so do not outdate. */
  progress(text: string, sofar: unknown): void;
  /** Applies `fileWorkingDirectory`, as the core File nodes do, and takes `~` and quotes. */
  resolve(path: string): string;
}

/** Sends the message on with a new payload, and any other fields. It may be called any number of times. */
export type Reply = (payload: unknown, port?: number, fields?: Record<string, unknown>) => void;

export interface Behaviour {
  /** Messages come one at a time, in order. A throw or a rejection goes to Catch nodes and the status. */
  input?(msg: Message, reply: Reply): void | Promise<void>;
  /** The share of a place in the queue that a waiting message takes. The default is 1; a live chunk needs far less. */
  weight?(msg: Message): number;
  /** Whether a message is one of a stream, whose repeated error is told only now and then. By default, a live chunk is. */
  isLive?(msg: Message): boolean;
  /** Runs as soon as closing begins, while `host.emit` still sends. */
  closing?(): void;
  /** Runs once the message in hand is done. Nothing can be sent any more. */
  close?(): void | Promise<void>;
}

export interface NodeDefinition<S extends OptionSpecs = OptionSpecs> {
  readonly type: `bci-${string}`;
  /** Picks its colour. */
  readonly role: 'input' | 'signal' | 'learning' | 'output';
  readonly options: S;
  /** The ports' labels. */
  readonly input?: string;
  readonly outputs: readonly string[];
  /** Whether it runs a stage, whose options bci-tune's form then offers. */
  readonly isStage?: boolean;
  /** Whether its messages are a stream's though they are not chunks, so that a wrong option cannot bury the log. */
  readonly takesStream?: boolean;
  /** A button on the node sends it an empty message. */
  readonly button?: boolean;
  /** Called on deploy. If it throws, or an option is wrong, the status says so and so does every message's error. */
  start(host: Host<S>): Behaviour;
}

/** What a node's file exports. The build makes the editor page from the definition. */
export type NodeModule = ((RED: NodeAPI) => void) & { readonly definition: NodeDefinition };

// The one wrapper for input, order, errors, status and closing. A throw that got past it would end Node-RED.
import { setMaxListeners } from 'node:events';
import type { Node, NodeAPI, NodeDef, NodeMessage } from 'node-red';
import { parseOptions } from '../../../src/options/parse';
import type { Options, OptionSpecs } from '../../../src/options/spec';
import { isLiveChunk } from '../../../src/pipeline/accept';
import { pooled, stopIdleWorkers } from '../../../src/tasks/pool';
import { attend } from '../study/run';
import type { Behaviour, Host, Message, NodeDefinition, NodeModule, Reply } from './definition';
import { outputs } from './outputs';
import { resolvePath, unquoted, type FileSettings } from './paths';
import { MOST_WAITING, Queue } from './queue';
import { Repeats } from './repeats';
import { Standing } from './standing';
import { StatusLine } from './status';

type Send = (messages: (NodeMessage | null)[]) => void;

const open = new Set<object>();

const asError = (error: unknown): Error =>
  error instanceof Error ? error : new Error(String((error as Error)?.message ?? error));

class Running<S extends OptionSpecs> {
  private readonly line: StatusLine;
  private readonly standing: Standing;
  private readonly queue = new Queue();
  private readonly repeats = new Repeats();
  private readonly stop = new AbortController();
  private readonly behaviour: Behaviour;
  private options = {} as Options<S>;

  constructor(
    private readonly node: Node,
    private readonly definition: NodeDefinition<S>,
    RED: NodeAPI,
    config: NodeDef,
  ) {
    open.add(this);
    setMaxListeners(0, this.stop.signal);
    this.line = new StatusLine(node);
    this.standing = new Standing(node, this.line, RED);
    try {
      const { path } = config as { path?: unknown };
      const tidied = typeof path === 'string' && { path: unquoted(path.trim()) };
      this.options = parseOptions(definition.options, { ...config, ...tidied });
      this.behaviour = definition.start(this.host(RED));
    } catch (error) {
      this.line.show(asError(error).message, 'error');
      if (!definition.input) node.error(asError(error).message);
      this.behaviour = { input: () => Promise.reject(error), ...(definition.takesStream && { isLive: () => true }) };
    }
  }

  receive(msg: Message, send: Send, done: (error?: Error) => void): void {
    const { signal } = this.stop;
    const { standing } = this;
    const job = standing.arrived(msg.payload, this.behaviour.isLive?.(msg) ?? isLiveChunk(msg.payload));
    const end = (error?: Error): void => {
      if (standing.job === job) standing.job = undefined;
      done(error);
    };
    const fail = (error: unknown): void => {
      if (signal.aborted) return end();
      const { message } = asError(error);
      if (!job.isLive) this.repeats.forget();
      else if (!this.repeats.isDue(message)) {
        this.line.throttled(message, 'error');
        return end();
      }
      this.line.show(message, 'error');
      if (!job.isLive) standing.failed(job);
      end(asError(error));
    };
    const run = (): void | Promise<void> => {
      if (signal.aborted) return end();
      standing.take(job);
      const reply: Reply = (payload, port = 0, fields) =>
        this.send(send, { ...msg, ...fields, payload }, port, msg.payload);
      try {
        const result = this.behaviour.input?.(msg, reply);
        return result ? result.then(() => end(), fail) : end();
      } catch (error) {
        return fail(error);
      }
    };
    if (!this.queue.add({ run, weight: this.behaviour.weight?.(msg) ?? 1 })) {
      fail(
        new Error(
          `Busy: the queue of ${MOST_WAITING} waiting messages is full, so this one is refused. Send them more slowly.`,
        ),
      );
    }
  }

  async close(): Promise<void> {
    try {
      this.behaviour.closing?.();
    } catch (error) {
      this.node.error(asError(error).message);
    }
    this.line.close();
    this.standing.close();
    this.stop.abort();
    try {
      await this.queue.empty();
      await this.behaviour.close?.();
    } finally {
      outputs.emit('closed', this.node.id);
      if (open.delete(this) && open.size === 0) await stopIdleWorkers();
    }
  }

  private send(send: Send, msg: NodeMessage, port: number, input?: unknown): void {
    if (this.stop.signal.aborted) return;
    this.announce(msg.payload, port, input);
    send(this.definition.outputs.map((_, index) => (index === port ? msg : null)));
  }

  private announce(payload: unknown, port: number, input?: unknown): void {
    const sender = { id: this.node.id, type: this.definition.type, options: this.options as Options };
    if (this.stop.signal.aborted) return;
    this.standing.sent(payload, port);
    outputs.emit('sent', sender, payload, port, input);
  }

  private host(RED: NodeAPI): Host<S> {
    const { node, line, standing, options } = this;
    const { signal } = this.stop;
    const warn = (text: string): void => {
      if (signal.aborted) return;
      standing.warned(text);
      node.warn(text);
    };
    return {
      id: node.id,
      RED,
      options,
      signal,
      runner: pooled(signal, (text) => {
        if (!signal.aborted) standing.working();
        line.throttled(text, 'busy');
      }),
      status: (text, tone = 'ok') => {
        if (tone === 'busy' && !signal.aborted) standing.working();
        line.show(text, tone);
      },
      throttledStatus: (text, tone = 'ok') => line.throttled(text, tone),
      finished: (text, warnings = []) => {
        warnings.forEach(warn);
        line.show(text, warnings.length > 0 ? 'warning' : 'ok');
        standing.finished();
      },
      warn,
      fail: (error) => {
        if (signal.aborted) return;
        line.show(asError(error).message, 'error');
        node.error(asError(error), {});
      },
      emit: (fields, port = 0) => this.send((messages) => node.send(messages), fields, port),
      preview: (payload, port = 0) => this.announce(payload, port),
      progress: (text, sofar) => {
        line.show(text, 'busy');
        standing.grew();
        this.announce(sofar, 0);
      },
      resolve: (path) => resolvePath(RED.settings as FileSettings, path),
    };
  }
}

/** A node's file is `export = defineNode({ … })`. */
export function defineNode<S extends OptionSpecs>(definition: NodeDefinition<S>): NodeModule {
  const register = (RED: NodeAPI): void => {
    RED.nodes.registerType(definition.type, function (this: Node, config: NodeDef) {
      RED.nodes.createNode(this, config);
      const running = new Running(this, definition, RED, config);
      this.on('input', (msg, send, done) => running.receive(msg as Message, send, attend(msg, this, done)));
      // Node-RED waits only for a handler that declares `done`.
      this.on('close', (done: () => void) => {
        void running
          .close()
          .catch((error) => this.error(asError(error).message))
          .finally(done);
      });
    });
  };
  return Object.assign(register, { definition: definition as unknown as NodeDefinition });
}

import type { Node, NodeStatus } from 'node-red';
import type { Tone } from './definition';

const THROTTLE_MS = 250;
const LONGEST = 70;
const LOOKS: Record<Tone, NodeStatus> = {
  ok: { fill: 'green', shape: 'dot' },
  busy: { fill: 'blue', shape: 'ring' },
  warning: { fill: 'yellow', shape: 'dot' },
  error: { fill: 'red', shape: 'ring' },
  idle: { fill: 'grey', shape: 'ring' },
};

/** The line under a node. */
export class StatusLine {
  private timer: NodeJS.Timeout | undefined;
  private pending: [string, Tone] | undefined;
  private closed = false;

  constructor(private readonly node: Node) {}

  show(text: string, tone: Tone): void {
    this.pending = undefined;
    if (!this.closed)
      this.node.status({ ...LOOKS[tone], text: text.length > LONGEST ? `${text.slice(0, LONGEST - 1)}…` : text });
  }

  throttled(text: string, tone: Tone): void {
    if (this.closed) return;
    if (this.timer) {
      this.pending = [text, tone];
      return;
    }
    this.show(text, tone);
    this.timer = setTimeout(() => {
      this.timer = undefined;
      if (this.pending) this.throttled(...this.pending);
    }, THROTTLE_MS).unref();
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }
}

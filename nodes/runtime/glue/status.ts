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
/** The folders of an absolute path. Those after the first may have spaces in their names. */
const FOLDERS = /(?<=^|[\s"(])(?:[A-Za-z]:)?[/\\][^\s/\\]+[/\\](?:(?:[^\s/\\]| (?![/\\])){1,40}[/\\])*/g;

export interface Shown {
  readonly text: string;
  readonly tone: Tone;
}

/** A path loses its folders before anything else is cut, since its file's name says most. */
export function shortened(text: string): string {
  if (text.length <= LONGEST) return text;
  const short = text.slice(0, 2000).replace(FOLDERS, '…/');
  return short.length > LONGEST ? `${short.slice(0, LONGEST - 1)}…` : short;
}

/** The line under a node. */
export class StatusLine {
  /** The last that was asked for, uncut. */
  current: Shown | undefined;
  private timer: NodeJS.Timeout | undefined;
  private pending: Shown | undefined;
  private closed = false;

  constructor(private readonly node: Node) {}

  show(text: string, tone: Tone): void {
    this.draw((this.current = { text, tone }));
  }

  throttled(text: string, tone: Tone): void {
    if (this.timer) this.pending = this.current = { text, tone };
    else this.show(text, tone);
    this.wait();
  }

  /** Shown in a moment, unless something else is by then, so that a quick run does not flicker. */
  soon(text: string, tone: Tone): void {
    this.pending = this.current = { text, tone };
    this.wait();
  }

  /** Node-RED would leave the line under the node that replaces this one. */
  close(): void {
    if (this.current && !this.closed) this.node.status({});
    this.closed = true;
    clearTimeout(this.timer);
  }

  private draw({ text, tone }: Shown): void {
    this.pending = undefined;
    if (!this.closed) this.node.status({ ...LOOKS[tone], text: shortened(text) });
  }

  private wait(): void {
    if (this.closed) return;
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      if (!this.pending) return;
      this.draw(this.pending);
      this.wait();
    }, THROTTLE_MS).unref();
  }
}

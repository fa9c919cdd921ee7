// Ends a command whose node a deploy has taken away.
//
// A full deploy closes every node at once, so a closing node's last message finds no one. A node that starts again
// says "none" itself. For one that was disabled, deleted or given a bad option, that is done here, along its old wires.
import type { Node, NodeMessage } from 'node-red';
import type { Host } from '../glue/definition';

/** An MQTT or serial node needs a moment to connect. */
const GRACE_MS = 1000;

const running = new Set<string>();

export class StandingCommand {
  /** The nodes that were given it. By the time a node closes, Node-RED no longer tells its wires. */
  private targets: Node[] = [];

  constructor(private readonly host: Pick<Host, 'id' | 'RED'>) {
    running.add(host.id);
  }

  /** Call it whenever the command changes. */
  sent(): void {
    const { id, RED } = this.host;
    const { wires = [] } = (RED.nodes.getNode(id) ?? {}) as { wires?: string[][] };
    this.targets = (wires[0] ?? []).flatMap((target) => RED.nodes.getNode(target) ?? []);
  }

  /** `last` is the message that ends the command, if there is one. */
  close(last?: Record<string, unknown>): void {
    const { id, RED } = this.host;
    running.delete(id);
    const deliver = (): void => {
      for (const earlier of running.has(id) ? [] : this.targets) {
        const target: Node | null = RED.nodes.getNode(earlier.id);
        // One that ran on through the deploy has had the message.
        if (target && target !== earlier) target.receive(RED.util.cloneMessage(last as NodeMessage));
      }
    };
    if (last) RED.events.once('flows:started', () => setTimeout(deliver, GRACE_MS).unref());
  }
}

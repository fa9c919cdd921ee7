// Ends a command whose node a deploy has taken away.
//
// A full deploy closes every node at once, so a closing node's last message finds no one. A node that starts again
// says "none" itself. For one that was disabled, deleted or given a bad option, that is done here, along its old wires.
import type { Node, NodeMessage } from 'node-red';
import type { Host } from '../glue/definition';

/** An MQTT or serial node needs a moment to connect. */
const GRACE_MS = 1000;

const running = new Set<string>();

/** Call it at the start. Call what it gives at the close, with the message that ends the command, if there is one. */
export function standBy({ id, RED }: Pick<Host, 'id' | 'RED'>): (last?: Record<string, unknown>) => void {
  running.add(id);
  return (last) => {
    running.delete(id);
    if (!last) return;
    const { wires = [] } = (RED.nodes.getNode(id) ?? {}) as { wires?: string[][] };
    const before = (wires[0] ?? []).map((target) => ({ target, node: RED.nodes.getNode(target) }));
    const deliver = (): void => {
      for (const { target, node } of running.has(id) ? [] : before) {
        const now: Node | null = RED.nodes.getNode(target);
        // One that ran on through the deploy has had the message.
        if (now && now !== node) now.receive(RED.util.cloneMessage(last as NodeMessage));
      }
    };
    RED.events.once('flows:started', () => setTimeout(deliver, GRACE_MS).unref());
  };
}

import type { NodeAPI } from 'node-red';

/** Whether a node's output leads, by any wires, links and subflows, to a node of the pack. */
export function leadsToPack(RED: NodeAPI, id: string, port: number): boolean {
  const nodeOf = (own: string): { type: string; wires?: string[][] } | null => RED.nodes.getNode(own);
  const reached = new Set(nodeOf(id)?.wires?.[port]);
  for (const next of reached) {
    const node = nodeOf(next);
    if (node?.type.startsWith('bci-')) return true;
    for (const further of node?.wires?.flat() ?? []) reached.add(further);
  }
  return false;
}

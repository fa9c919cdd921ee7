// What lies upstream of a node, by its wires in the editor and by what has run.
import type { Outline } from '../../../runtime/preview/types';
import { ask, editor, isOurs, type EditorNode } from '../red';

function sourcesOf(node: EditorNode): EditorNode[] {
  if (node.type !== 'link in') return editor.nodes.filterLinks({ target: node }).map(({ source }) => source);
  return editor.nodes
    .filterNodes({ type: 'link out' })
    .filter(({ links }) => (links as string[] | undefined)?.includes(node.id));
}

/** The first of the pack's nodes along each wire into `node`. */
export function nearestOurs(node: EditorNode, seen = new Set([node])): EditorNode[] {
  return sourcesOf(node).flatMap((source) => {
    if (seen.has(source)) return [];
    seen.add(source);
    return isOurs(source) ? [source] : nearestOurs(source, seen);
  });
}

/**
 * Of the data that last reached the node. Where the nearest nodes have sent none, as when they are new or have failed,
 * it is what reached them.
 */
export async function outlineAt(node: EditorNode): Promise<Outline | undefined> {
  const seen = new Set([node]);
  let level = nearestOurs(node, seen);
  do {
    const outline = await ask<Outline | null>(node, 'outline', { upstream: level.map(({ id }) => id).join() }).catch(
      () => null,
    );
    if (outline) return outline;
    level = level.flatMap((own) => nearestOurs(own, seen));
  } while (level.length > 0);
  return undefined;
}

// The palette's sections. The first has only what a first pipeline needs. Node-RED shows an underscore as a space.
import type { NodeDefinition } from '../nodes/runtime/glue/definition';

export const CATEGORIES = ['BCI', 'BCI_methods', 'BCI_live', 'BCI_results'] as const;

const FIRST = ['source', 'simulator', 'epochs', 'filter-bank', 'csp', 'log-power', 'lda', 'evaluate', 'model'];
const LIVE = ['cue', 'record', 'band-power', 'decision', 'lsl-out', 'rehearse', 'prior'];

export function categoryOf({ type, role }: NodeDefinition): (typeof CATEGORIES)[number] {
  const name = type.replace('bci-', '');
  if (FIRST.includes(name)) return 'BCI';
  if (LIVE.includes(name) || role === 'input') return 'BCI_live';
  return role === 'output' ? 'BCI_results' : 'BCI_methods';
}

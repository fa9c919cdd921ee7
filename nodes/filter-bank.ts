import { stageNode } from './runtime/glue/stage-node';

export = stageNode('filter-bank', { output: 'the same, filtered', live: { phase: 'causal' } });

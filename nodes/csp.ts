import { stageNode } from './runtime/glue/stage-node';

export = stageNode('csp', { output: 'Trials, spatially filtered' });

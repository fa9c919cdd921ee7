import { stageNode } from './glue/stage-node';

export = stageNode('csp', { output: 'Trials, spatially filtered' });

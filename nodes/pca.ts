import { stageNode } from './glue/stage-node';

export = stageNode('pca', { output: 'the same, as components' });

import { stageNode } from './runtime/glue/stage-node';

export = stageNode('pca', { output: 'the same, as components' });

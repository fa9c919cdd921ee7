import { componentsOf } from '../src/stages/ica';
import { stageNode } from './runtime/glue/stage-node';

export = stageNode('ica', { output: 'the same, cleaned', second: { label: 'the components', payload: componentsOf } });

import { componentsOf } from '../src/stages/ica';
import { stageNode } from './glue/stage-node';

export = stageNode('ica', { output: 'the same, cleaned', second: { label: 'the components', payload: componentsOf } });

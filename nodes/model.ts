import { defineNode } from './runtime/glue/define-node';
import { Keeper, modelOptions } from './runtime/keeper/keeper';

export = defineNode({
  type: 'bci-model',
  role: 'output',
  options: modelOptions,
  input: 'a Model to keep, or data to predict',
  outputs: ['predictions', 'the Model, once kept and saved'],
  start: (host) => new Keeper(host),
});

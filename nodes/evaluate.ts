import { isPredictions, wrongPayload } from '../src/pipeline/accept';
import { crossValidate } from '../src/pipeline/evaluate';
import { isModel } from '../src/pipeline/model';
import { beatsChance, scorePredictions, scoreSummary } from '../src/pipeline/score';
import { foldOptions } from '../src/stats/folds';
import { defineNode } from './runtime/glue/define-node';

const AT_CHANCE =
  'The score is not above chance: guessing could have given it. Check the events, the band and the channels.';

export = defineNode({
  type: 'bci-evaluate',
  role: 'output',
  options: foldOptions,
  input: 'Model, or predictions with truth',
  outputs: ['score'],
  start: (host) => ({
    async input({ payload, subject }, reply) {
      if (!isModel(payload) && !isPredictions(payload)) throw wrongPayload(payload, ['model']);
      const score = isModel(payload)
        ? await crossValidate(payload, host.options, host.runner)
        : scorePredictions(payload);
      const whose = typeof subject === 'string' ? `${subject}: ` : '';
      host.finished(scoreSummary(score), [...score.caveats, ...(beatsChance(score) ? [] : [whose + AT_CHANCE])]);
      const { name } = host.RED.nodes.getNode(host.id) ?? {};
      // These go in the score, which may be all that crosses a network.
      reply({ ...score, ...(typeof subject === 'string' && { subject }), ...(name && { pipeline: name }) });
    },
  }),
});

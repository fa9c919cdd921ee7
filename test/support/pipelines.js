// The main job, as a flow and as library calls, and small data to give it.
const { createHash } = require('node:crypto');
const { simulate } = require('../..');

const CSP_LDA = ['filter-bank', 'csp', 'log-power', 'lda'];

/** For the library's `warn`, where a test expects warnings and does not read them. */
const quiet = () => undefined;

const smallTrials = (options) => simulate({ channels: 8, rate: 128, trials: 24, output: 'trials', ...options });

/** Stages as the library takes them, as nodes for `chain`. */
const nodesOf = (stages) =>
  stages.map((stage) => [stage].flat()).map(([name, options]) => ({ type: `bci-${name}`, ...options }));

/** A task's events, as bci-epochs takes them. */
const eventsOf = ({ events }) =>
  Object.entries(events)
    .map((pair) => pair.join('='))
    .join(', ');

/** The text of a model file whose checksum is right for whatever it now holds. */
function resealed(file) {
  const body = { ...file, sha256: undefined };
  return JSON.stringify({ ...body, sha256: createHash('sha256').update(JSON.stringify(body)).digest('hex') });
}

module.exports = { CSP_LDA, eventsOf, nodesOf, quiet, resealed, smallTrials };

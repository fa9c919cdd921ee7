// The row that times the core alone, on one thread.
const { run } = require('../..');
const { trialSamples } = require('../../dist/src/data/samples');
const { freshTrials, quantile } = require('./workload');

/** The bank is lazy, so this asks for every sample of every band, as an export does. */
async function filterBank() {
  const spent = [];
  for (let count = 0; count < 6; count++) {
    const trials = freshTrials();
    const start = performance.now();
    const { content } = await run(trials, [['filter-bank', { bands: '4-40/4' }]]);
    for (const rows of trialSamples(content)) if (rows.length !== 9 * 22) throw new Error('A band is missing.');
    spent.push(performance.now() - start);
  }
  return { first: spent[0], warm: quantile(spent.slice(1), 0.5) };
}

module.exports = { filterBank };

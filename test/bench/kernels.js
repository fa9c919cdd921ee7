// The rows that time the core alone, on one thread.
const { run } = require('../..');
const { trialSamples } = require('../../dist/src/data/samples');
const { fastIca } = require('../../dist/src/stages/ica/fast-ica');
const { Random } = require('../../dist/src/stats/random');
const { freshTrials, quantile } = require('./workload');

async function medianMs(make, work) {
  const spent = [];
  for (let count = 0; count < 5; count++) {
    const data = make(count);
    const start = performance.now();
    const repeats = (await work(data)) ?? 1;
    spent.push((performance.now() - start) / repeats);
  }
  return { ms: quantile(spent, 0.5) };
}

/** The bank is lazy, so this asks for every sample of every band, as an export does. */
const filterBank = () =>
  medianMs(
    () => freshTrials(),
    async (trials) => {
      const { content } = await run(trials, [['filter-bank', { bands: '4-40/4' }]]);
      for (const rows of trialSamples(content)) if (rows.length !== 9 * 22) throw new Error('A band is missing.');
    },
  );

function laplace(seed) {
  const random = new Random(seed);
  const sample = () => Math.log((1 - random.uniform()) / (1 - random.uniform())) / Math.SQRT2;
  return { rows: 64, cols: 57600, data: new Float64Array(64 * 57600).map(sample) };
}

/** Twenty iterations with their set-up, which no tolerance cuts short, as in the peer. */
const icaIteration = () => medianMs(laplace, (data) => (fastIca(data, 1, 20, undefined, -1), 20));

module.exports = { filterBank, icaIteration };

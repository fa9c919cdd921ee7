// Seeded plain data for tests.
const { Random } = require('../../dist/src/stats/random');

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;

/** Trials of white noise. With `gain`, each class has a louder channel. */
function noiseTrials({ seed = 1, trials = 40, channels = 4, samples = 100, classes = 2, gain = 1 } = {}) {
  const random = new Random(seed);
  return {
    data: times(trials, (trial) =>
      times(channels, (channel) =>
        times(samples, () => 10 * random.normal() * (channel === trial % classes ? gain : 1)),
      ),
    ),
    rate: 100,
    labels: times(trials, (trial) => 'abcd'[trial % classes]),
  };
}

module.exports = { mean, noiseTrials, times };

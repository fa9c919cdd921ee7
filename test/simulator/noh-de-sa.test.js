// Figure 1 of Noh and de Sa (2013), with the pack's own spatial filters.
const { covariancesOf } = require('../../dist/src/data/covariance');
const { simulateNohDeSa } = require('../../dist/src/simulator/simulate');
const { ccaFilters, chooseFilters, contrasts, normalise } = require('../../dist/src/stages/csp/filters');
const { assertClose } = require('../support/data');

/** CCA, CSP and CCACSP at each noise level, from the same experiment in NumPy and SciPy over 1000 mixings. */
const EXPECTED = new Map([
  [0.1, [0.981, 0.999, 0.998]],
  [1, [0.919, 0.884, 0.959]],
  [3, [0.827, 0.632, 0.825]],
  [10, [0.669, 0.577, 0.632]],
]);
const MIXINGS = 200;

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);

function covariance(rows) {
  const centres = rows.map(mean);
  return rows.map((a, i) => rows.map((b, j) => dot(a, b) / a.length - centres[i] * centres[j]));
}

/** Each telling source's best correlation with what any filter makes of the clean mixture. */
function recovery(filters, mixing, between) {
  const correlations = filters.map(({ weights }) => {
    const gains = between.map((_, source) =>
      dot(
        weights,
        mixing.map((row) => row[source]),
      ),
    );
    const shared = between.map((row) => dot(row, gains));
    return shared.map((value, source) => Math.abs(value) / Math.sqrt(dot(gains, shared) * between[source][source]));
  });
  return mean([0, 1, 2].map((source) => Math.max(...correlations.map((row) => row[source]))));
}

/** It calls the filters directly, because the paper trains on one trial a class, which bci-csp refuses. */
function experiment(noise, subject, clean) {
  const { trials, mixing } = simulateNohDeSa({ noise, subject, trials: 2 });
  const data = trials.content;
  const [plain, lagged] = [0, 1].map((lag) => covariancesOf(data, data.bands[0], { lag }));
  const moments = normalise(plain, lagged, data.trials);
  const [contrast] = contrasts(moments, { classes: ['1', '2'], members: [[0], [1]] }, 0);
  const [cca, csp, ccacsp] = [ccaFilters(moments, 2, 0), chooseFilters(contrast, 2, 0), chooseFilters(contrast, 4, 4)];
  const byClass = [
    [cca, cca],
    [csp, csp],
    [ccacsp.slice(0, 4), ccacsp.slice(4)],
  ];
  return byClass.map((sets) => mean(sets.map((filters, label) => recovery(filters, mixing, clean[label]))));
}

describe("Noh and de Sa's simulation", () => {
  for (const [noise, expected] of EXPECTED) {
    it(`recovers the sources as in NumPy at noise ${noise}`, () => {
      const clean = simulateNohDeSa({ trials: 2 }).sources.map(covariance);
      const results = Array.from({ length: MIXINGS }, (_, subject) => experiment(noise, subject, clean));
      const found = [0, 1, 2].map((method) => mean(results.map((result) => result[method])));
      assertClose(found, expected, 0.03);
    });
  }
});

const { butterworth, response } = require('../../dist/src/signal/design');
const { assertClose } = require('../support/data');

describe('Butterworth design', () => {
  for (const order of [1, 2, 5, 8]) {
    it(`is 3 dB down at every edge, at order ${order}`, () => {
      for (const band of [{ low: 8, high: 30 }, { low: 0.5, high: 100 }, { low: 1 }, { high: 40 }]) {
        const filter = butterworth(band, order, 250, 'causal');
        for (const edge of Object.values(band)) assertClose(response(filter, edge, 250), Math.SQRT1_2, 1e-10);
      }
    });
  }
});

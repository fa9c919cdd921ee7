const assert = require('node:assert/strict');
const { findFault } = require('../../dist/src/signal/quality');
const { noise } = require('../support/recordings');

describe('the quality of a channel', () => {
  const cases = [
    ['noise', noise(5000), undefined],
    ['noise that is rounded to a few values', noise(5000).map((value) => Math.round(value / 100)), undefined],
    ['noise that ends in a little padding', noise(5000).fill(0, 4900), undefined],
    ['a constant', Array(5000).fill(-187500), 'flat'],
    ['a channel that dies half way', noise(5000).fill(0, 2500), 'flat'],
    ['a clipped wave', Array.from({ length: 5000 }, (_, at) => Math.min(Math.sin(at / 10), 0.9)), 'railed'],
    ['a held class label', Array.from({ length: 5000 }, (_, at) => 1 + (Math.floor(at / 500) % 2)), 'stepped'],
    ['pulses', Array.from({ length: 5000 }, (_, at) => (at % 500 === 9 ? 769 : 0)), 'stepped'],
  ];
  for (const [what, row, fault] of cases) {
    it(`is ${fault ?? 'sound'} for ${what}`, () => assert.equal(findFault(Float64Array.from(row)), fault));
  }
});

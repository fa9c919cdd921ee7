const assert = require('node:assert/strict');
const { evaluate, predict, simulate, train } = require('../../dist/src');

const STAGES = ['filter-bank', 'csp', 'log-power', 'lda'];
const trials = (options) => simulate({ output: 'trials', ...options });

describe('simulated motor imagery', () => {
  let model;
  const heldOut = async (options) => (await evaluate(await predict(model, trials(options)))).accuracy;
  before(async () => (model = await train(trials({}), STAGES)));

  it('can be learned, but not perfectly', async () => {
    // The same trials and folds in NumPy and scikit-learn give 71 of 80.
    assert.equal((await evaluate(model)).correct, 71);
  });

  it('tests a model with another seed, and defeats it with a large shift', async () => {
    assert.ok((await heldOut({ seed: 2 })) >= 0.8);
    assert.ok((await heldOut({ seed: 2, shift: 3 })) < 0.7);
  });
});

const assert = require('node:assert/strict');
const { simulate } = require('../..');
const { sharedBytes } = require('../../dist/src/tasks/garbage');
const { chain, deploy, undeploy } = require('../support/flow');

describe('The count of shared memory, which prompts collections', () => {
  afterEach(undeploy);

  it('takes in a recording once, however often it comes back from a worker', async () => {
    const flow = await deploy(chain('bci-epochs', 'bci-filter-bank', 'bci-pca', 'bci-csp'));
    const before = sharedBytes();
    const recording = simulate({ trials: 20, channels: 8 });
    const bytes = 8 * 8 * recording.toPlain().data[0].length;
    await flow.run(recording);
    const times = (sharedBytes() - before) / bytes;
    assert.ok(times >= 1 && times < 1.5, `${times} times its size`);
  });
});

const assert = require('node:assert/strict');
const { simulate } = require('../../dist/src/simulator/simulate');
const { chain, deploy, undeploy } = require('../support/flow');

describe('bci-simulator', () => {
  afterEach(undeploy);

  it("sends the library's data, begins a new history and passes the rest of the message on", async () => {
    const options = { seed: '7', trials: '4', channels: '3', rate: '', output: 'trials' };
    const flow = await deploy(chain({ type: 'bci-simulator', ...options }));
    flow.send(1, 'simulator', { topic: 'kept', bciHistory: 'stale' });
    const msg = await flow.next();
    assert.deepEqual(msg.payload.toPlain(), simulate(options).toPlain());
    assert.deepEqual([msg.topic, 'bciHistory' in msg, msg.payload.history.origin.seed], ['kept', false, 7]);
    assert.equal(flow.status('simulator').text, '4 trials, 3 ch');
  });

  it('gives a Catch node an electrode that it does not know', async () => {
    const flow = await deploy(chain({ type: 'bci-simulator', channels: 'C3, nose' }));
    assert.match(await flow.error(1), /"nose" is not a 10-20/);
  });
});

const assert = require('node:assert/strict');
const { simulate } = require('../../dist/src/simulator/simulate');
const { chain, deploy, undeploy } = require('../support/flow');

const DECISION = { type: 'bci-decision', smoothing: 0, dwell: 0, refractory: 0, timeout: 600 };
const windows = (...lefts) => ({
  classes: ['left', 'right'],
  probabilities: lefts.map((left) => [left, 1 - left]),
  times: lefts.map((_, index) => 2 + index / 10),
});
const commands = async (flow, count) => {
  const found = [];
  while (found.length < count) found.push((await flow.next()).payload);
  return found.join(' ');
};

describe('bci-decision', () => {
  afterEach(undeploy);

  it('gives a Switch node something to route, with the detail beside it', async () => {
    const rules = ['left', 'right'].map((v) => ({ t: 'eq', v, vt: 'str' }));
    const route = { type: 'switch', property: 'payload', rules, outputs: 2, wires: [['left'], ['right']] };
    const flow = await deploy(chain(DECISION, route));
    flow.send(windows(1, 0.25), 'decision', { topic: 'chair' });
    const { topic, decision } = await flow.next('right');
    assert.deepEqual([topic, decision.probability, decision.time], ['chair', 0.75, 2.1]);
    assert.equal(flow.received('left').length, 1);
  });

  for (const [send, expected] of [
    ['changes', 'none left right'],
    ['always', 'none left left right'],
  ]) {
    it(`sends ${send}`, async () => {
      const flow = await deploy(chain({ ...DECISION, send }));
      flow.send(windows(0.5, 1, 1, 0));
      assert.equal(await commands(flow, expected.split(' ').length), expected);
    });
  }

  it('says none after a deploy, and each time that predictions stop', async () => {
    const flow = await deploy(chain({ ...DECISION, timeout: 0.2 }));
    assert.equal((await flow.next()).decision.reason, 'stopped');
    for (let round = 0; round < 2; round++) {
      flow.send(windows(1));
      assert.equal(await commands(flow, 2), 'left none');
    }
  });

  it('falls to none on a bad message', async () => {
    const flow = await deploy(chain(DECISION));
    assert.equal(await flow.run(windows(1)), 'left');
    assert.match(await flow.error('left'), /Found "left" where it needs predictions/);
    assert.equal(await commands(flow, 1), 'none');
  });

  it('lets go within half a second when an electrode goes flat or rails, behind a real model', async () => {
    const stages = ['bci-epochs', 'bci-filter-bank', 'bci-csp', 'bci-log-power', 'bci-lda'];
    const model = { type: 'bci-model', wires: [['decision'], ['kept']] };
    const flow = await deploy(chain(...stages, model, { ...DECISION, threshold: 0, send: 'always' }));
    const subject = { channels: 8, rate: 100, trials: 10 };
    flow.send(simulate(subject));
    await flow.next('kept');
    for (const [reason, value] of Object.entries({ flat: 0, railed: 187500 })) {
      const { data, rate, channels } = simulate({ ...subject, seed: 2 }).toPlain();
      data[3].fill(value, 500);
      flow.send({ data, rate, channels, stream: reason, replay: true }, 'model');
      const decisions = [];
      do decisions.push((await flow.next()).decision);
      while (decisions.at(-1).reason !== reason);
      // The gate may stop a step before the signal has stood still for long enough to be named.
      const [lastHeld, named] = [decisions.findLast(({ command }) => command !== 'none'), decisions.at(-1)];
      assert.ok(lastHeld.time > 4.9 && named.time > 5 && named.time <= 5.5, `${lastHeld.time}, ${named.time}`);
    }
  });
});

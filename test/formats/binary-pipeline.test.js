const assert = require('node:assert/strict');
const { evaluate, predict, run, simulate, train } = require('../../dist/src');
const { write } = require('../../dist/src/formats/export/export');
const { read } = require('../../dist/src/formats/read');
const { assertClose } = require('../support/data');
const { chain, deploy, undeploy } = require('../support/flow');

const EPOCHS = ['epochs', { events: 'left, right' }];
const BANK = ['filter-bank', { bands: '8-12, 16-24' }];
const CSP = ['csp', { pairs: 2 }];
const sent = async (payload) => read(await write(payload));

describe('a pipeline across the binary form', () => {
  const recording = simulate({ channels: 6, trials: 20, runs: 2, rate: 100 });
  afterEach(undeploy);

  it('carries the samples that the stages made, and the list of those stages', async () => {
    const stages = [['channels', { reference: 'average' }], BANK, EPOCHS, CSP, 'log-power'];
    for (let count = 1; count <= stages.length; count++) {
      const payload = await run(recording, stages.slice(0, count));
      const back = await sent(await sent(payload));
      assert.deepEqual(back.toPlain(), payload.toPlain());
      assert.equal(back.history.lost.length, count);
    }
  });

  it("keeps CSP's blocks and patterns", async () => {
    const filtered = await run(recording, [EPOCHS, BANK, CSP]);
    const back = await sent(filtered);
    const [expected, found] = await Promise.all(
      [filtered, back].map((data) => run(data, [['log-power', { relative: true }]])),
    );
    assertClose(found.toPlain().data, expected.toPlain().data, 1e-9);
    assert.deepEqual(back.content.bands[1].scalp, filtered.content.bands[1].scalp);
  });

  it('scores the same on the far side, with a caveat, unless a stage has used the labels', async () => {
    const score = async (data, stages) =>
      evaluate(await train(data, [...stages, 'log-power', 'lda']), { scheme: 'groups' });
    const far = await score(await sent(await run(recording, [EPOCHS, BANK])), [CSP]);
    assert.deepEqual(far.confusion, (await score(recording, [EPOCHS, BANK, CSP])).confusion);
    assert.match(far.caveats.join(), /bci-filter-bank/);
    await assert.rejects(
      score(await sent(await run(recording, [EPOCHS, BANK, CSP])), []),
      /bci-csp learned from the labels/,
    );
  });

  it('carries a Model that predicts the same, its predictions and its score', async () => {
    const model = await train(recording, [EPOCHS, BANK, CSP, 'log-power', 'lda']);
    const flow = await deploy(chain('bci-export', 'bci-source'));
    const predictions = await predict(model, recording);
    assert.deepEqual(await predict(await flow.run(model), recording), predictions);
    for (const plain of [predictions, await evaluate(model)]) {
      assert.deepEqual(await flow.run(plain), JSON.parse(JSON.stringify(plain)));
      for (const format of ['csv', 'numpy'])
        assert.ok((await write(plain, { format })).includes('accuracy' in plain ? 'kappa' : 'truth'));
    }
    await assert.rejects(write(model, { format: 'csv' }), /CSV cannot hold a Model. Use the binary form/);
  });

  it('remembers CSP through a Function node, and warns where the format cannot', async () => {
    const rebuild = {
      type: 'function',
      func: 'const { data, labels } = msg.payload.toPlain(); msg.payload = { data, labels }; return msg;',
    };
    const flow = await deploy(chain('bci-csp', 'bci-log-power', rebuild, { type: 'bci-export', format: 'csv' }));
    await flow.run(await run(recording, [EPOCHS]));
    assert.match(flow.warnings('export').join(), /bci-csp used the labels .* too high a score/);
  });
});

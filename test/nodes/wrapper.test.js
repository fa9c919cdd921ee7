const assert = require('node:assert/strict');
const helper = require('node-red-node-test-helper');
const { defineNode } = require('../../dist/nodes/runtime/glue/define-node');
const { Repeats } = require('../../dist/nodes/runtime/glue/repeats');
const { deploy, undeploy } = require('../support/flow');
const { until } = require('../support/node-red');

describe("the nodes' wrapper", () => {
  afterEach(undeploy);

  it('lets a node send a last message as it closes', async () => {
    const start = (host) => ({
      closing: () => host.emit({ payload: 'last' }),
      close: () => host.emit({ payload: 'too late' }),
    });
    const node = defineNode({ type: 'bci-last', role: 'output', options: {}, outputs: ['out'], start });
    await helper.load(node, [
      { id: 'last', type: 'bci-last', wires: [['out']] },
      { id: 'out', type: 'helper' },
    ]);
    const received = [];
    helper.getNode('out').on('input', ({ payload }) => received.push(payload));
    await helper.getNode('last').close();
    await until(() => received.length > 0, 'the last message');
    assert.deepEqual(received, ['last']);
  });

  it("tells a stream's repeated error five times, and every other message's", async () => {
    const flow = await deploy([{ id: 'lda', type: 'bci-lda', wires: [] }]);
    for (let first = 0; first < 25; first++) flow.send({ data: [[1]], rate: 25, stream: 'a', first });
    for (const topic of [1, 2, 3]) flow.send('no data', 'lda', { topic });
    await until(() => flow.received('caught').at(-1)?.topic === 3, 'the errors');
    assert.deepEqual(
      flow.received('caught').map(({ topic }) => topic),
      [...Array(5).fill(undefined), 1, 2, 3],
    );
  });

  it('tells a repeated error again after ten seconds, and another at once', () => {
    const repeats = new Repeats();
    for (let count = 0; count < 4; count++) repeats.isDue('a', 0);
    const told = [
      ['a', 0],
      ['a', 9999],
      ['b', 9999],
      ['a', 10_000],
    ].map((call) => repeats.isDue(...call));
    assert.deepEqual(told, [true, false, true, true]);
  });
});

const assert = require('node:assert/strict');
const { readdirSync } = require('node:fs');
const { scratchFolder } = require('../support/data');
const { example } = require('../support/examples');
const { deploy, undeploy } = require('../support/flow');
const { until } = require('../support/node-red');

/** Deploys an example with helpers in place of the nodes that only show its results, and clicks Start. */
async function click(name, settings) {
  const nodes = example(name).filter(({ type }) => !['tab', 'comment', 'debug', 'file'].includes(type));
  const flow = await deploy(
    nodes.map((node) => ({ ...node, z: 'tab' })),
    settings,
  );
  flow.send(undefined, nodes.find(({ type }) => type === 'inject').id);
  return flow;
}

describe('the example', () => {
  afterEach(undeploy);

  it("of Noh and de Sa's simulation shows CSP alone falling behind in noise", async () => {
    const flow = await click("Noh and de Sa's simulation");
    const table = {};
    while (Object.keys(table).length < 6) {
      const { topic, payload } = await flow.next('sinusoids-table');
      table[topic] = payload;
    }
    for (const method of ['CCA', 'CSP', 'CCACSP']) assert.ok(table[`noise 0.1, ${method}`] > 0.95, method);
    for (const method of ['CCA', 'CCACSP'])
      assert.ok(table[`noise 3, ${method}`] > table['noise 3, CSP'] + 0.1, method);
  });

  it('of reports and exports writes its four exports, and its report and figure', async () => {
    const fileWorkingDirectory = scratchFolder();
    const flow = await click('Reports and exports', { fileWorkingDirectory });
    assert.match((await flow.next('bci10-svg')).payload, /^<svg/);
    assert.match((await flow.next('bci10-html')).payload, /Left against right hand/);
    const ends = () => readdirSync(fileWorkingDirectory).map((name) => name.replace('bci-example', ''));
    await until(() => ends().sort().join() === '-model.bci,-score.csv,-trials.npz,.edf', ends);
  });
});

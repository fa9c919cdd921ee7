const assert = require('node:assert/strict');
const { dataPath, describeWithData } = require('../../support/data');
const { chain, deploy, undeploy } = require('../../support/flow');

/** In seconds, from SciPy: peaks over 100 µV at 1-10 Hz that only the two front channels have. */
const BLINKS = [4.296, 4.96, 5.38, 5.784, 6.228, 13.884, 15.428, 16.052, 16.468, 80.8];
const filter = (id, bands) => ({ id, type: 'bci-filter-bank', bands });

async function through(...nodes) {
  const path = dataPath('formats/openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt');
  const flow = await deploy(chain({ type: 'bci-source', path }, ...nodes));
  const { data } = (await flow.run('go')).toPlain();
  await undeploy();
  return data;
}

describeWithData('bci-ica on the OpenBCI recording', () => {
  afterEach(undeploy);

  it('takes the blinks out of the two front channels', async () => {
    const height = (row) =>
      BLINKS.reduce((sum, time) => sum + Math.abs(row[Math.round(250 * time)]), 0) / BLINKS.length;
    const before = await through(filter('slow', '1-10'));
    const after = await through('bci-ica', filter('slow', '1-10'));
    for (const channel of [0, 1]) {
      assert.ok(height(before[channel]) > 100);
      assert.ok(height(after[channel]) < 0.1 * height(before[channel]), `${height(after[channel])} µV are left`);
    }
  });

  it('leaves the alpha at the back of the head', async () => {
    const power = (data) => data[7].slice(7000, 18000).reduce((sum, value) => sum + value * value, 0);
    const kept =
      power(await through('bci-ica', filter('alpha', '8-13'))) / power(await through(filter('alpha', '8-13')));
    assert.ok(Math.abs(kept - 1) < 0.1, `${kept} of its power is left`);
  });
});

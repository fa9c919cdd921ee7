// Run by ../lsl.test.js.
const assert = require('node:assert/strict');
const { assertIsolated } = require('../../support/liblsl');
const { exampleFlows, runFlows } = require('../../support/live-examples');

assertIsolated();

describe('the Lab Streaming Layer example', () => {
  it('keeps to this machine, and with no amplifier hears its own test marker', async () => {
    const flows = exampleFlows('Lab Streaming Layer');
    for (const { type, hosts } of flows) if (type.startsWith('bci-lsl')) assert.equal(hosts, '127.0.0.1');
    const red = await runFlows(flows);
    try {
      // A marker that is sent before the inlet has connected is not kept for it.
      await red.until(async () => (await red.click('lsl-test'), red.heard('lsl-heard').length > 0), 60);
      assert.equal(red.heard('lsl-heard')[0].payload, 'hello');
      assert.deepEqual(red.errors(), []);
    } finally {
      await red.stop();
    }
  });
});

const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const { join } = require('node:path');
const { promisify } = require('node:util');
const { scratchFolder } = require('../support/data');
const { example } = require('../support/examples');
const { until } = require('../support/node-red');
const { SCREENSHOTS, TAB, useEditor } = require('./editor');

describe('the gauge in Dashboard 2', function () {
  this.timeout(600_000);
  const nodes = example('Alpha gauge in Dashboard 2');
  const editor = useEditor(async () => {
    // As a development dependency, every Node-RED of every test would load it.
    const userDir = scratchFolder();
    const needs = Object.entries(nodes.find(({ modules }) => modules).modules).map((pair) => pair.join('@'));
    const flags = ['--prefer-offline', '--ignore-scripts', '--no-audit', '--no-fund'];
    await promisify(execFile)('npm', ['install', '--prefix', userDir, ...flags, ...needs]);
    return { flows: [TAB], userDir };
  });

  it('rises when the eyes close, and says when the stream has stopped', async () => {
    const { browser, red } = editor;
    await editor.page.evaluate((nodes) => void RED.view.importNodes(nodes, { touchImport: true }), nodes);
    await editor.page.evaluate(() => RED.workspaces.show('gauge'));
    await editor.deploy();
    const tell = async (payload) => {
      const __user_inject_props__ = [{ p: 'payload', v: payload, vt: 'str' }];
      await until(async () => (await red.post('/inject/gauge-start', { __user_inject_props__ })).ok, 'the flow');
    };

    const page = await browser.newPage({ viewport: { width: 800, height: 500 } });
    page.setDefaultTimeout(90_000);
    await page.goto(`${red.origin}/dashboard/alpha`);
    const needle = async () => Number.parseFloat(await page.textContent('.nrdb-ui-gauge-value span'));
    await page.getByText('no signal').waitFor();
    await tell('open');
    await page.getByText('% of the power').waitFor();
    await until(async () => (await needle()) < 20, 'little alpha');
    await tell('closed');
    await until(async () => (await needle()) > 50, 'much alpha');
    await page.screenshot({ path: join(SCREENSHOTS, 'dashboard.png') });
    await editor.screenshot('dashboard-flow');
    await tell('stop');
    await page.getByText('no signal').waitFor();
    assert.deepEqual([await needle(), red.log().match(/\[error\].*/g)], [0, null]);
  });
});

const assert = require('node:assert/strict');
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { exampleFlows } = require('../support/live-examples');
const { until } = require('../support/node-red');
const { useEditor } = require('./editor');

describe('the walk of docs/studies.md', () => {
  const changes = { 'compare-source': { simulate: 4 } };
  const editor = useEditor(() => ({ flows: exampleFlows('Which pipeline is best', { changes }) }));

  it('fills the table in the sidebar, writes the report, and shows ERD for the epochs', async () => {
    await editor.page.evaluate(() => RED.sidebar.show('bci'));
    await editor.select('compare-study');
    await editor.run('compare-run');
    // While it fills, the runs for later people do not outdate it.
    await editor.figure('table').waitFor();
    const hasFaded = editor.page.waitForFunction(() => {
      if (document.querySelector('.bci-faded')) return 'faded';
      return /^4 subjects/.test(RED.nodes.node('compare-study').status.text) && 'done';
    });
    assert.equal(await (await hasFaded).jsonValue(), 'done');
    await editor.figure('findings').filter({ hasText: 'With 4 subjects' }).waitFor();
    assert.match(await editor.figure('table').textContent(), /CSP.*mCCACSP.*tangent space.*sim01.*sim02.*mean/s);
    await editor.figure('paired').waitFor();
    const report = join(editor.red.userDir, 'bci-study.html');
    await until(() => existsSync(report) && readFileSync(report, 'utf8').includes('</html>'), 'the report');
    assert.match(readFileSync(report, 'utf8'), /from 4 people, simulated/);
    await editor.screenshot('study');

    await editor.select('compare-epochs');
    await editor.figure('erd').filter({ hasText: 'right at C3' }).waitFor();
    await editor.screenshot('erd');
  });
});

const assert = require('node:assert/strict');
const { join } = require('node:path');
const { simulate, write } = require('../..');
const { startNodeRed } = require('../support/node-red');
const { row, TAB, useEditor } = require('./editor');

const SCORE = 'of 20), kappa';
const FLOWS = [
  TAB,
  ...row([
    { type: 'bci-source', path: 'mine.edf' },
    { type: 'bci-epochs', events: 'left, right' },
    'bci-filter-bank',
    { id: 'out', type: 'link out', links: ['in'], wires: [] },
    { id: 'in', type: 'link in', links: ['out'] },
    { id: 'inside', type: 'subflow:spatial' },
    { type: 'function', func: 'return msg;', outputs: 1 },
    'bci-log-power',
    'bci-lda',
    { type: 'bci-evaluate', folds: 2, x: 380 },
  ]),
  {
    id: 'spatial',
    type: 'subflow',
    name: 'spatial',
    in: [{ x: 50, y: 50, wires: [{ id: 'csp' }] }],
    out: [{ x: 350, y: 50, wires: [{ id: 'csp', port: 0 }] }],
  },
  { id: 'csp', type: 'bci-csp', z: 'spatial', pairs: 1, x: 200, y: 50, wires: [[]] },
];

describe('old results', function () {
  this.timeout(400_000);
  const editor = useEditor(() => ({ flows: FLOWS }));
  const box = (kind, hasText) => editor.page.locator(`.bci-sidebar .bci-${kind}`, { hasText });
  const status = (id) => editor.page.evaluate((id) => RED.nodes.node(id).status, id);
  const isCleared = (id) => editor.page.waitForFunction((id) => !RED.nodes.node(id).status?.text, id);
  const record = (options) =>
    write(simulate({ trials: 20, channels: 4, rate: 128, difficulty: 0, ...options }), {
      path: join(editor.red.userDir, 'mine.edf'),
    });

  async function score() {
    await editor.run('source');
    await editor.status('evaluate', SCORE);
    await editor.select('evaluate');
    await editor.page.getByLabel('Download: Report').waitFor();
    assert.equal(await editor.page.locator('.bci-faded').count(), 0);
  }

  async function isOld(cause) {
    await editor.status('evaluate', 'out of date');
    assert.equal((await status('evaluate')).fill, 'grey');
    await editor.select('evaluate');
    await box('old', cause).waitFor();
    await editor.page.locator('.bci-faded [data-figure="score"]').waitFor();
    assert.equal(await editor.page.locator('.bci-downloads').count(), 0);
  }

  before(() => record());

  it('are cleared by a full deploy', async () => {
    await score();
    await editor.edit('filter-bank', { order: 4 });
    await editor.deploy();
    for (const id of ['filter-bank', 'lda', 'evaluate']) await isCleared(id);
    await editor.select('evaluate');
    await editor.page.getByText('Nothing has left this node').waitFor();
  });

  it('are cleared by a deploy of modified flows, and marked where it leaves them running', async () => {
    await score();
    await editor.edit('filter-bank', { order: 3 });
    await editor.deploy('flows');
    for (const id of ['source', 'filter-bank']) await isCleared(id);
    await isOld('"filter-bank" was changed');
  });

  it('are marked after a deploy of modified nodes, through links and subflows, and only downstream', async () => {
    await score();
    await editor.edit('filter-bank', { order: 2 });
    await editor.deploy('nodes');
    await isOld('"filter-bank" was changed');
    await isCleared('filter-bank');
    assert.equal((await status('epochs')).fill, 'green');
    await editor.screenshot('outdated-by-deploy');
  });

  it("are marked when another pack's node is changed, or a wire is removed", async () => {
    const change = async (edit) => {
      await score();
      await editor.page.evaluate(edit);
      await editor.page.evaluate(() => RED.nodes.dirty(true));
      await editor.deploy('nodes');
    };
    await change(() => void (RED.nodes.node('function').func = 'return { ...msg };'));
    await isOld('"function" was changed');
    await change(() =>
      RED.nodes.removeLink((window.wire = RED.nodes.filterLinks({ source: RED.nodes.node('lda') })[0])),
    );
    await isOld('the wire from "lda" was removed');
    assert.equal((await status('lda')).fill, 'green');
    await editor.page.evaluate(() => (RED.nodes.addLink(window.wire), RED.nodes.dirty(true)));
    await editor.deploy('nodes');
  });

  it('are marked when a node upstream fails, whose whole error is shown', async () => {
    await score();
    await record({ preset: 'eyes', trials: 4 });
    await editor.run('source');
    await isOld('"epochs" failed');
    await editor.screenshot('outdated-by-failure');
    await editor.select('epochs');
    const shown = await box('error', 'no event named').textContent();
    assert.ok(shown.length > 70 && editor.red.log().includes(`${shown}\n`), shown);
    await editor.screenshot('sidebar-error');
  });

  it('give way to a yellow node with all its warnings, and a yellow score at chance', async () => {
    await record();
    await editor.edit('filter-bank', { bands: '0.1-0.3' });
    await editor.deploy('nodes');
    await editor.run('source');
    await editor.status('evaluate', 'not above chance');
    assert.deepEqual([(await status('filter-bank')).fill, (await status('evaluate')).fill], ['yellow', 'yellow']);
    await editor.select('filter-bank');
    await box('warning', 'Bands are in hertz').waitFor();
    await editor.screenshot('sidebar-warning');
  });

  it('do not outlast a restart of Node-RED', async () => {
    const { userDir, origin, stop } = editor.red;
    await stop('SIGKILL');
    editor.red = await startNodeRed({ userDir, settings: { uiPort: Number(new URL(origin).port) } });
    await isCleared('evaluate');
    // The page could not reach Node-RED meanwhile.
    editor.errors.splice(0, Infinity, ...editor.errors.filter((text) => !/ERR_|WebSocket/.test(text)));
  });
});

const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { read } = require('../..');
const { adminAuth, logIn } = require('../support/login');
const { until } = require('../support/node-red');
const { row, TAB, useEditor } = require('./editor');

const SCRIPT = '<script>alert(1)</script>';
const IMAGE = '<img src=x onerror=alert(2)>';
const RENAME = `const plain = msg.payload.toPlain();
plain.channels[4] = '${SCRIPT}';
for (const event of plain.events) if (event.label === 'left') event.label = '${IMAGE}';
return { payload: plain };`;
const SUBJECT = { type: 'bci-simulator', trials: 20, channels: 19, rate: 128 };
const FLOWS = [
  TAB,
  ...row([
    { ...SUBJECT, blinks: true },
    { type: 'bci-ica', components: 8, wires: [['epochs', 'rename'], []] },
    { type: 'bci-epochs', events: `left=${SCRIPT}, right`, name: IMAGE },
    ...['bci-filter-bank', 'bci-pca', 'bci-csp', 'bci-log-power', 'bci-select', 'bci-kcca'],
    { type: 'bci-lda', wires: [['evaluate', 'model', 'tune']] },
    { type: 'bci-evaluate', folds: 2 },
    'bci-plot',
  ]),
  ...row(
    [{ ...SUBJECT, id: 'live', live: true }, { type: 'bci-model', wires: [['decision'], []] }, 'bci-decision'],
    300,
  ),
  ...row([{ id: 'rename', type: 'function', func: RENAME, outputs: 1 }, 'bci-channels'], 380),
  ...row([{ type: 'bci-tune', grid: 'kcca.rho = 0.1, 1, 10', folds: 2 }], 460),
];

describe('the sidebar, under adminAuth and another httpAdminRoot', function () {
  this.timeout(400_000);
  const editor = useEditor(() => ({
    flows: FLOWS,
    settings: { httpAdminRoot: '/lab/admin', adminAuth: adminAuth({ lab: '*', guest: 'read', clerk: 'flows.read' }) },
    user: 'lab',
  }));
  let red, page;
  before(() => ({ red, page } = editor));
  const component = (number) => page.locator(`.bci-sidebar [data-component="${number}"]`);
  const removed = () =>
    page
      .locator('.bci-sidebar [data-removed]')
      .evaluateAll((cards) => cards.map((card) => Number(card.dataset.component)));
  const picture = () =>
    editor
      .figure('traces')
      .locator('canvas')
      .evaluate((canvas) => canvas.toDataURL());
  async function look(id, ...figures) {
    await editor.select(id);
    for (const name of figures) await editor.figure(name).waitFor();
    await editor.screenshot(`sidebar-${id}`);
  }

  it('is open at first, on the score, and asks for nothing while it is hidden', async () => {
    await page.locator('.bci-sidebar h3', { hasText: 'evaluate' }).waitFor();
    await page.click('#red-ui-tab-info-link-button');
    const asked = [];
    page.on('request', (request) => /(csp|simulator)\/preview/.test(request.url()) && asked.push(request.url()));
    await editor.select('csp');
    await editor.select('simulator');
    assert.deepEqual(asked, []);
  });

  it('has a button in view, and shows figures as soon as the flow has run', async () => {
    await page.click('#red-ui-tab-bci-link-button');
    await page.getByText('Nothing has left this node').waitFor();
    await editor.run('simulator');
    await editor.status('plot', 'kB');
    await editor.figure('quality').waitFor();
  });

  it("shows each node's figures", async () => {
    await look('simulator', 'traces', 'spectrum', 'quality', 'channel-spectra');
    await look('ica', 'traces', 'components', 'sources');
    await look('epochs', 'classes', 'spectrum');
    await look('filter-bank', 'response');
    await look('pca', 'eigenvalues');
    await look('csp', 'patterns', 'eigenvalues');
    assert.equal(await editor.figure('patterns').locator('.bci-map').count(), 6);
    await look('log-power', 'scatter', 'information');
    await look('select', 'scatter', 'information');
    await look('kcca', 'scatter', 'correlations');
    await look('lda', 'weights');
    await look('tune', 'tuning');
    await look('model', 'model');
    await look('evaluate', 'confusion', 'folds');
    const [accuracy] = /[\d.]+% \(\d+ of 20\)/.exec(await editor.node('evaluate').textContent());
    assert.ok((await editor.figure('score').textContent()).includes(accuracy));
    await look('plot', 'confusion');
  });

  it('keeps labels, channel names and node names as text', async () => {
    await look('epochs', 'classes');
    assert.equal(await page.textContent('.bci-sidebar h3'), IMAGE);
    assert.ok((await editor.figure('classes').textContent()).includes(SCRIPT));
    assert.equal(await page.locator('.bci-sidebar :is(script, img)').count(), 0);
    await look('channels', 'quality');
    assert.ok((await editor.figure('quality').textContent()).includes(SCRIPT));
    assert.ok((await editor.figure('data').textContent()).includes(`${IMAGE} (10)`));
    assert.equal(await page.locator('.bci-sidebar :is(script, img)').count(), 0);
  });

  it('moves through the trials and the channels', async () => {
    await look('epochs', 'traces');
    await editor.figure('traces').getByLabel('Place in the data').fill('6');
    await page.getByText('trial 7 of 20').waitFor();
    const before = await picture();
    await page.getByLabel('Channels to show').selectOption({ index: 2 });
    await until(async () => (await picture()) !== before, 'other channels');
  });

  it('opens traces large, where the gain and the channels can be changed', async () => {
    await look('ica', 'sources');
    const [large, sources] = [page.locator('dialog.bci-large'), page.locator('[data-figure="sources"]')];
    const spacing = async () => Number(/([\d.]+) µV a row/.exec(await sources.textContent())[1]);
    await sources.getByLabel('Open large').click();
    await until(async () => (await large.locator('canvas').boundingBox())?.width > 1200, 'a wide canvas');
    assert.ok((await large.locator('canvas').boundingBox()).height > 600);
    const before = await spacing();
    await large.getByLabel('Raise the gain').click();
    assert.equal(await spacing(), before / 2);
    const moved = page.waitForResponse(/traces\?.*place=5&figure=sources/);
    await large.getByLabel('Place in the data').fill('5');
    assert.equal((await (await moved).json()).times[0], 5);
    await editor.screenshot('large-sources');
    await large.getByText('Close').press('Delete');
    await page.keyboard.press('Escape');
    await editor.figure('components').waitFor();
    assert.ok(await editor.settings('ica'));
  });

  it('opens any other figure large', async () => {
    for (const [id, name, part] of [
      ['csp', 'patterns', '> svg'],
      ['evaluate', 'folds', '> svg'],
      ['simulator', 'channel-spectra', 'canvas'],
    ]) {
      await look(id, name);
      await editor.figure(name).getByLabel('Open large').click();
      const drawing = page.locator(`dialog [data-figure="${name}"] ${part}`);
      await until(async () => (await drawing.boundingBox())?.width > 1200, 'a wide drawing');
      await editor.screenshot(`large-${name}`);
      await page.getByRole('button', { name: 'Close', exact: true }).click();
    }
  });

  it("downloads a node's data, model, score, report and figures", async () => {
    const saved = async (id, name, label) => {
      await look(id, name);
      return readFileSync(await editor.download(`Download: ${label}`));
    };
    const recording = await read(await saved('simulator', 'traces', 'EDF+'));
    assert.deepEqual([recording.channels.length, recording.rate], [19, 128]);
    assert.deepEqual(JSON.parse(await saved('lda', 'weights', 'Model')).classes, [SCRIPT, 'right']);
    assert.match(`${await saved('evaluate', 'folds', 'CSV')}`, /accuracy/);
    const report = `${await saved('evaluate', 'folds', 'Report')}`;
    for (const name of ['confusion', 'traces', 'patterns']) assert.ok(report.includes(`data-figure="${name}"`), name);
    assert.match(`${await saved('csp', 'patterns', 'SVG')}`, /^<svg[^]*data-figure="patterns"/);
  });

  it('scrolls a stream, and follows its probabilities and decisions', async () => {
    await editor.run('live');
    await look('live', 'traces', 'spectrum', 'quality');
    const before = await picture();
    await until(async () => (await picture()) !== before, 'the traces to scroll');
    await look('model', 'probabilities', 'model');
    await look('decision', 'probabilities', 'decision');
    assert.match(await editor.figure('probabilities').textContent(), /threshold, 70%/);
    await editor.run('live');
    await editor.status('live', 'stopped');
  });

  it('gives figures only to those who may read, and runs a node only for those who may write', async () => {
    const status = async (path, token, method = 'GET') =>
      (
        await fetch(`${red.url}/bci/simulator/${path}`, {
          method,
          headers: token && { authorization: `Bearer ${token}` },
        })
      ).status;
    const [guest, clerk] = [await logIn(red, 'guest', 'read'), await logIn(red, 'clerk', 'flows.read')];
    assert.ok(guest && clerk);
    for (const path of ['preview', 'traces?page=x&place=-1', 'outline?upstream[a]=1'])
      assert.deepEqual(
        [await status(path), await status(path, clerk), await status(path, guest)],
        [401, 401, 200],
        path,
      );
    assert.equal(await status('run', guest, 'POST'), 401);
  });

  it('excludes an ICA component by a click, which can be undone, and takes effect on deploy', async () => {
    await look('ica', 'components');
    const [blink, ...others] = await removed();
    assert.deepEqual(others, []);
    const original = await editor.settings('ica');
    await component(7).click();
    await page.getByText('needs a deploy').waitFor();
    assert.deepEqual(await removed(), [blink, 7]);
    await editor.screenshot('sidebar-ica-picked');
    await page.evaluate(() => RED.actions.invoke('core:undo'));
    assert.deepEqual([await removed(), await editor.settings('ica')], [[blink], original]);
    assert.equal(await page.evaluate(() => RED.nodes.dirty()), false);

    for (const number of [7, 8, blink]) await component(number).click();
    await component(8).press('Enter');
    const { rule, exclude, picks } = await editor.settings('ica');
    const { channels, patterns } = JSON.parse(picks);
    assert.deepEqual(
      [rule, exclude, Object.keys(patterns), channels.length, patterns[7].length],
      ['none', '7', ['7'], 19, 19],
    );
    await editor.deploy();
    await page.getByText('Nothing has left this node').waitFor();
    await editor.run('simulator');
    await editor.status('ica', 'removed 1 of 8 (7)');
    await component(7).getByText('picked').waitFor();
    assert.deepEqual(await removed(), [7]);
    assert.equal(await page.getByText('needs a deploy').count(), 0);
  });

  it('forgets the pattern of a number that is deleted and typed again', async () => {
    await component(5).click();
    await editor.openForm('ica');
    for (const text of ['5, 7, 2-', '5, ', '5, 7']) await page.fill('#node-input-exclude', text);
    await editor.saveForm();
    const { exclude, picks } = await editor.settings('ica');
    assert.deepEqual([exclude, Object.keys(JSON.parse(picks).patterns)], ['5, 7', ['5']]);
  });

  it('shows a pick at the component that has its pattern, whatever its number', async () => {
    await page.evaluate(() => {
      const node = RED.nodes.node('ica');
      const { channels, patterns } = JSON.parse(node.picks);
      Object.assign(node, { exclude: '2', picks: JSON.stringify({ channels, patterns: { 2: patterns[5] } }) });
      RED.events.emit('nodes:change', node);
    });
    assert.deepEqual(await removed(), [5]);
  });
});

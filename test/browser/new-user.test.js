const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { simulate, write } = require('../..');
const { example } = require('../support/examples');
const { until } = require('../support/node-red');
const { SCREENSHOTS, TAB, useEditor } = require('./editor');

const CHAIN = ['source', 'epochs', 'filter-bank', 'csp', 'log-power', 'lda', 'evaluate'];

describe('a new user', function () {
  this.timeout(400_000);
  const editor = useEditor(() => ({ flows: [TAB] }));
  let browser, red, page;
  before(() => ({ browser, red, page } = editor));

  async function drag(from, to) {
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move(to.x, to.y, { steps: 6 });
    await page.mouse.up();
  }

  async function middleOf(locator) {
    await locator.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await locator.boundingBox();
    return { x: x + width / 2, y: y + height / 2 };
  }

  async function fillIn(id, edit) {
    await editor.node(id).locator('.red-ui-flow-node').dblclick();
    await page.waitForFunction(() => document.activeElement.closest('.red-ui-tray'));
    await edit();
    await editor.screenshot(`new-user-${(await editor.settings(id)).type}`);
    await editor.saveForm();
  }

  it('finds what a first pipeline needs in the first of the palette sections', async () => {
    const sections = await page
      .locator('.red-ui-palette-category:has([data-palette-type^="bci-"])')
      .evaluateAll((all) =>
        all.map((section) => [
          section.querySelector('.red-ui-palette-header').textContent,
          [...section.querySelectorAll('[data-palette-type]')].map(({ dataset }) => dataset.paletteType.slice(4)),
        ]),
      );
    assert.deepEqual(sections[0], ['BCI', ['source', 'simulator', ...CHAIN.slice(1), 'model']]);
    assert.deepEqual(sections.map(([name]) => name).sort(), ['BCI', 'BCI live', 'BCI methods', 'BCI results']);
  });

  it('builds a pipeline from the palette with the mouse, and sees its score', async () => {
    await write(simulate({ trials: 30, difficulty: 0 }), { path: join(red.userDir, 'mine.edf') });
    const ids = [];
    for (const [at, name] of CHAIN.entries()) {
      const place = { x: 330 + 90 * at, y: 150 + 80 * at };
      await drag(await middleOf(page.locator(`.red-ui-palette-node[data-palette-type="bci-${name}"]`)), place);
      ids.push(await page.evaluate((type) => RED.nodes.filterNodes({ type })[0].id, `bci-${name}`));
      if (at === 0) continue;
      const port = (id, side) => middleOf(editor.node(id).locator(`.red-ui-flow-port-${side} .red-ui-flow-port`));
      await drag(await port(ids[at - 1], 'output'), await port(ids[at], 'input'));
    }
    await fillIn(ids[0], () => page.fill('#node-input-path', 'mine.edf'));
    await editor.deploy();
    await editor.run(ids[0]);
    await editor.status(ids[1], 'trials');
    await fillIn(ids[1], async () => {
      for (const name of ['left', 'right']) await page.locator('.bci-chip', { hasText: name }).click();
    });
    await fillIn(ids[3], async () => {
      await page.fill('#node-input-pairs', '2');
      await page.getByRole('button', { name: 'Figures' }).click();
      await editor.figure('patterns').waitFor();
    });
    await fillIn(ids[6], () => page.fill('#node-input-folds', '3'));
    await editor.deploy();

    await editor.run(ids[0]);
    await editor.status(ids[6], 'of 30), kappa');
    await editor.select(ids[6]);
    await editor.figure('score').getByText('3 folds').waitFor();
    await editor.screenshot('new-user-score');
  });

  it('runs the example that writes a report, which opens with no network', async () => {
    await page.close();
    await red.deploy(example('Reports and exports'));
    await until(async () => (await red.post('/inject/bci10-run')).ok, 'the example to start');
    const written = (name, end) =>
      until(() => readFileSync(join(red.userDir, name), { encoding: 'utf8', flag: 'a+' }).includes(end), red.log, 240);
    await Promise.all([written('bci-report.html', '</html>'), written('bci-patterns.svg', '</svg>')]);
    for (const colorScheme of ['light', 'dark']) {
      const viewer = await browser.newPage({ colorScheme, offline: true, viewport: { width: 960, height: 900 } });
      viewer.on('console', (message) => editor.errors.push(message.text()));
      await viewer.goto(pathToFileURL(join(red.userDir, 'bci-patterns.svg')).href);
      assert.equal(await viewer.locator('.bci-map').count(), 4);
      await viewer.goto(pathToFileURL(join(red.userDir, 'bci-report.html')).href);
      assert.equal(await viewer.textContent('h1'), 'Left against right hand, simulated');
      const ink = await viewer
        .locator('svg text')
        .first()
        .evaluate((text) => getComputedStyle(text).fill);
      assert.equal(ink, colorScheme === 'dark' ? 'rgb(228, 228, 228)' : 'rgb(34, 34, 34)');
      await viewer.screenshot({ path: join(SCREENSHOTS, `report-${colorScheme}.png`), fullPage: true });
    }
  });
});

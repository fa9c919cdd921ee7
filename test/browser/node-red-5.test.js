const assert = require('node:assert/strict');
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { scratchFolder } = require('../support/data');
const { example } = require('../support/examples');
const { installed } = require('../support/package');
const { useEditor } = require('./editor');
const { layoutFaults } = require('./layout');

const BINARY = `node-${process.platform}-${process.arch}`;

describe('Node-RED 5, in its dark theme', function () {
  this.timeout(400_000);
  const editor = useEditor(async () => {
    const folder = process.env.BCI_NODE_RED_5 ?? (await installed(['--ignore-scripts', `${BINARY}@22`, 'node-red@5']));
    // On a slow machine, Node-RED 5 shows its first tip before it has made the box for it, and throws.
    const userDir = scratchFolder();
    const user = { editor: { view: { 'view-show-tips': false } } };
    writeFileSync(join(userDir, '.config.users.json'), JSON.stringify({ _: user }));
    return {
      userDir,
      flows: [
        ...example('Train and score'),
        { id: 'spare', type: 'tab', label: 'Spare' },
        { id: 'source', type: 'bci-source', z: 'spare', x: 200, y: 100 },
      ],
      command: [join(folder, 'node_modules', BINARY, 'bin/node')],
      script: join(folder, 'node_modules/node-red/red.js'),
      page: { colorScheme: 'dark', stored: { 'view-dark-theme': 'dark' } },
    };
  });
  const brightness = (locator, property) =>
    locator.evaluate((own, property) => Number(/\d+/.exec(getComputedStyle(own)[property])), property);

  it('opens on the figures of the first example, light on dark, with two scores that differ', async () => {
    await editor.run('bci01-run');
    await editor.status('bci01-held-out', 'of 60), kappa');
    await editor.status('bci01-evaluate', 'of 80), kappa');
    await editor.figure('folds').waitFor();
    await editor.screenshot('node-red-5');
    const [first, second] = await editor.page
      .locator('.red-ui-flow-node-status-label', { hasText: '%' })
      .allTextContents();
    assert.notEqual(parseFloat(first), parseFloat(second));
    assert.ok((await brightness(editor.page.locator('.bci-sidebar'), 'backgroundColor')) < 90);
    assert.ok((await brightness(editor.figure('folds').locator('text').first(), 'fill')) > 150);
    assert.deepEqual(await editor.page.evaluate(layoutFaults), []);
  });

  it('opens traces large', async () => {
    await editor.select('bci01-simulator');
    await editor.figure('traces').getByLabel('Open large').click();
    await editor.page.waitForFunction(() => document.querySelector('dialog canvas')?.clientWidth > 1200);
    await editor.screenshot('node-red-5-large');
    await editor.page.keyboard.press('Escape');
  });

  it('marks what a deploy has outdated', async () => {
    await editor.edit('bci01-csp', { pairs: 2 });
    await editor.deploy('nodes');
    for (const id of ['bci01-evaluate', 'bci01-held-out']) await editor.status(id, 'out of date');
    await editor.select('bci01-evaluate');
    await editor.page.getByText('Out of date: "csp" was changed').waitFor();
    await editor.screenshot('node-red-5-outdated');
  });

  it('uploads and downloads a file', async () => {
    await editor.page.click('#red-ui-workspace-tabs >> text=Spare');
    await editor.select('source');
    await editor.openForm('source');
    const picker = editor.page.locator('[data-bci-option="path"]');
    await picker.locator('.bci-browse').click();
    await picker
      .locator('[type="file"]')
      .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from('1') });
    assert.equal(readFileSync(await editor.download('Download a.csv'), 'utf8'), '1');
    assert.equal(await editor.page.inputValue('#node-input-path'), join('bci-data', 'a.csv'));
    await editor.screenshot('node-red-5-files');
  });
});

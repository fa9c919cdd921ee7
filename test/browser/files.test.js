const assert = require('node:assert/strict');
const { randomBytes } = require('node:crypto');
const { mkdirSync, readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { simulate, write } = require('../..');
const { scratchFolder } = require('../support/data');
const { adminAuth } = require('../support/login');
const { row, TAB, useEditor } = require('./editor');

const IMAGE = '<img src=x onerror=alert(1)>.edf';
const FLOWS = [
  TAB,
  ...row(['bci-source', 'bci-export', 'bci-model', 'bci-record'].map((type) => ({ type, wires: [] }))),
];

describe('paths in forms, under adminAuth and another httpAdminRoot', function () {
  this.timeout(400_000);
  let folder, mine, page;
  const editor = useEditor(() => {
    [folder, mine] = [scratchFolder(), scratchFolder()];
    const settings = { fileWorkingDirectory: folder, bciUploadLimit: 30 };
    return {
      flows: FLOWS,
      user: 'lab',
      settings: { ...settings, httpAdminRoot: '/lab', adminAuth: adminAuth({ lab: '*' }) },
    };
  });
  before(() => ({ page } = editor));
  const picker = () => page.locator('[data-bci-option="path"]');
  const click = (name) => picker().getByRole('button', { name, exact: true }).click();
  const says = (text) => picker().getByText(text).waitFor();
  const holds = (path) => page.waitForFunction((path) => $('#node-input-path').val() === path, path);
  const local = (name, content) => (writeFileSync(join(mine, name), content), join(mine, name));
  const edf = (trials) => write(simulate({ trials, channels: 4, rate: 128 }), { format: 'edf' });

  /** As from a file manager. */
  async function drop(...files) {
    const session = await page.context().newCDPSession(page);
    const { x, y } = await page.locator('#node-input-name').boundingBox();
    for (const type of ['dragEnter', 'dragOver', 'drop'])
      await session.send('Input.dispatchDragEvent', { type, x, y, data: { items: [], files, dragOperationsMask: 1 } });
  }

  async function reads(text) {
    await editor.saveForm();
    await editor.deploy();
    await editor.run('source');
    await editor.status('source', text);
  }

  it('take dropped files, which the node then reads', async () => {
    await editor.openForm('source');
    await drop(local('run (1).edf', await edf(4)), local('run, 2.edf', await edf(6)));
    await says('Uploaded 2 of 2');
    await says('up to 30 MB each');
    await picker().getByLabel('Download run (1).edf').waitFor();
    await editor.screenshot('files-dropped');
    await reads('10 events');
  });

  it('take a dropped folder', async () => {
    mkdirSync(join(mine, 'study/more'), { recursive: true });
    for (const name of ['study/a.edf', 'study/more/b.edf']) local(name, await edf(8));
    await editor.openForm('source');
    await drop(join(mine, 'study'));
    await holds('study');
    assert.deepEqual(readdirSync(join(folder, 'study'), { recursive: true }).sort(), ['a.edf', 'more', 'more/b.edf']);
    await reads('8 events');
  });

  it('ask before they replace a file', async () => {
    writeFileSync(join(folder, 'notes.csv'), 'old');
    await editor.openForm('source');
    for (const [choice, result, content] of [
      ['Keep the old', 'Kept 1 as before', 'old'],
      ['Replace', 'Uploaded 1 of 1', 'new'],
    ]) {
      await drop(local('notes.csv', 'new'));
      await says('notes.csv is already there');
      await editor.screenshot('files-replace');
      await click(choice);
      await says(result);
      assert.equal(readFileSync(join(folder, 'notes.csv'), 'utf8'), content);
    }
    // The browser logs each refusal.
    assert.deepEqual(
      editor.errors.splice(0).map((text) => /status of (\d+)/.exec(text)?.[1]),
      ['409', '409'],
    );
  });

  it('send a large file in pieces with progress, can cancel it, and refuse one past the limit', async () => {
    const bytes = randomBytes(20e6);
    let release;
    const held = new Promise((resolve) => (release = resolve));
    await page.route(/offset=8388608/, async (route) => (await held, route.continue()), { times: 1 });
    await drop(local('large.edf', bytes));
    await page.waitForFunction(() => document.querySelector('.bci-upload progress')?.value > 8e6);
    await editor.screenshot('files-progress');
    await click('Cancel upload');
    release();
    await says('cancelled');
    assert.deepEqual(
      readdirSync(folder).filter((name) => /large|upload/.test(name)),
      [],
    );
    await drop(join(mine, 'large.edf'));
    await holds('large.edf');
    assert.ok(bytes.equals(readFileSync(await editor.download('Download large.edf'))));
    await drop(local('huge.edf', Buffer.alloc(31e6)));
    await says('huge.edf has 31 MB, and the limit is 30 MB.');
    await editor.cancelForm();
  });

  it('can each be browsed for, with names shown as text', async () => {
    writeFileSync(join(folder, 'study', IMAGE), '');
    for (const id of ['source', 'export', 'model', 'record']) {
      await editor.openForm(id);
      assert.equal(await page.locator('.bci-browse').count(), id === 'source' ? 2 : 1);
      await picker().locator('.bci-browse').click();
      await click('study');
      await click(id === 'model' ? 'Save in this folder' : IMAGE);
      await holds(id === 'model' ? 'study/model.json' : `study/${IMAGE}`);
      await editor.cancelForm();
    }
  });
});

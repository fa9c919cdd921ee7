const assert = require('node:assert/strict');
const { describeWithPty, emulateCyton } = require('../support/cyton');
const { row, TAB, useEditor } = require('./editor');

describeWithPty('the form of bci-headset', () => {
  let board;
  const editor = useEditor(async () => {
    board = await emulateCyton();
    // Neither has the dongle's USB ids, so the node opens no port by itself.
    const ports = [{ path: '/dev/ttyS17' }, { path: board.path }, { path: `${board.path}<b>`, vendorId: '2341' }];
    const env = { BCI_TEST_PORTS: JSON.stringify(ports) };
    return { flows: [TAB, ...row(['bci-headset'])], env };
  });
  after(() => board?.unplug());

  it('lists the ports, and one click on a port gives a stream', async () => {
    const { page } = editor;
    const buttons = page.locator('.bci-ports button');
    await editor.status('headset', 'no dongle found');
    await editor.openForm('headset');
    await buttons.first().waitFor();
    assert.deepEqual(await buttons.allTextContents(), [board.path, `${board.path}<b>`, 'Look again']);
    await page.selectOption('#node-input-device', 'muse');
    await buttons.first().waitFor({ state: 'hidden' });
    await page.selectOption('#node-input-device', 'cyton');
    await buttons.first().click();
    await editor.screenshot('headset-form');
    await editor.saveForm();
    await editor.deploy();
    await editor.status('headset', /^8 ch, 2\d\d\.\d Hz/);
  });
});

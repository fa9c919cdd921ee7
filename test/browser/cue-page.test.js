const assert = require('node:assert/strict');
const { join } = require('node:path');
const { adminAuth, logIn } = require('../support/login');
const { SCREENSHOTS, useBrowser } = require('./editor');

const LABEL = '<img src=x onerror=alert(1)> left';
const flows = (classes) => [
  { id: 'tab', type: 'tab' },
  {
    id: 'cue',
    z: 'tab',
    x: 200,
    y: 100,
    type: 'bci-cue',
    classes,
    trials: 2,
    rest: 0.2,
    jitter: 0,
    cue: 0.2,
    imagine: 600,
    wires: [[], []],
  },
];

describe("the subject's page", () => {
  const settings = { httpAdminRoot: '/admin', httpNodeRoot: '/lab/', adminAuth: adminAuth({ lab: '*' }) };
  const used = useBrowser(() => ({ flows: flows(LABEL), settings }));
  let red, page, token;
  const admin = (path, body = {}) =>
    fetch(red.url + path, {
      method: 'POST',
      headers: { 'content-type': 'application/json', authorization: `Bearer ${token}` },
      body: JSON.stringify(body),
    });
  const phase = (name) => page.waitForSelector(`body[data-phase="${name}"]`, { timeout: 60000 });

  before(async () => {
    red = used.red;
    token = await logIn(red, 'lab');
    page = await used.browser.newPage();
  });

  it('shows cues as text with no login, under other roots, and loads nothing else', async () => {
    const requests = [];
    page.on('request', (request) => requests.push(request.url().replace(red.origin, '')));
    await page.goto(`${red.origin}/lab/bci/cue`);
    await phase('idle');
    await page.screenshot({ path: join(SCREENSHOTS, 'cue-ready.png') });
    assert.equal((await red.post('/bci/cue/run')).status, 401);
    assert.equal((await admin('/bci/cue/run')).status, 200);
    await phase('imagine');
    assert.equal(await page.textContent('#label'), LABEL);
    assert.equal(await page.locator('img').count(), 0);
    assert.deepEqual([...new Set(requests)], ['/lab/bci/cue', '/lab/bci/cue/events']);
  });

  it('goes full screen at a click', async () => {
    await page.click('body');
    await page.waitForFunction(() => document.fullscreenElement !== null);
  });

  it('follows the node across a deploy, and says when it is gone', async () => {
    await admin('/flows', flows('right'));
    await phase('idle');
    await admin('/bci/cue/run');
    await phase('imagine');
    assert.equal(await page.textContent('#label'), 'right');
    await page.screenshot({ path: join(SCREENSHOTS, 'cue-imagine.png') });
    assert.equal((await fetch(`${red.origin}/lab/bci/cue?node=other`)).status, 404);
    await admin('/flows', []);
    await phase('offline');
  });

  it('takes the node that has a stream, of several that are idle', async () => {
    const [tab, idle] = flows('left, right');
    const subject = { id: 'subject', z: 'tab', x: 0, y: 0, type: 'bci-simulator', live: true, wires: [['fed']] };
    await admin('/flows', [tab, idle, { ...idle, id: 'fed', buttons: true }, subject]);
    await phase('idle');
    await admin('/bci/subject/run');
    await page.getByRole('button', { name: 'Calibrate', exact: true }).waitFor();
  });

  it("is linked from the node's form", async () => {
    await admin('/flows', flows('left, right'));
    await page.goto(`${red.url}/?access_token=${token}`);
    await page.waitForFunction(() => window.RED?.nodes?.node('cue'), null, { timeout: 120000 });
    await page.evaluate(() => RED.editor.edit(RED.nodes.node('cue')));
    const href = await page.getByText("Open the subject's page").getAttribute('href');
    assert.equal(href, '/lab/bci/cue?node=cue');
    await page.waitForTimeout(500);
    await page.screenshot({ path: join(SCREENSHOTS, 'cue-form.png') });
    await page.goto(red.origin + href);
    await phase('idle');
  });
});

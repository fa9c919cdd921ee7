// Opens Node-RED's editor in Chromium, and works it with the mouse.
const assert = require('node:assert/strict');
const { existsSync, mkdirSync } = require('node:fs');
const { delimiter, join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { chromium } = require('playwright-core');
const { logIn } = require('../support/login');
const { runFlows } = require('../support/live-examples');
const { until } = require('../support/node-red');

const OFF = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((name) => `--disable-${name}`);
const SCREENSHOTS = join(__dirname, '../../screenshots');
const DEPLOYS = { full: 'full', flows: 'modified-flows', nodes: 'modified-nodes' };
/** A second click on a node within this time would open its form. */
const DOUBLE_CLICK_MS = 700;
const PATIENCE_MS = 90_000;

function launch() {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  if (!executablePath) throw new Error('The browser tests need chromium on the PATH.');
  mkdirSync(SCREENSHOTS, { recursive: true });
  return chromium.launch({ executablePath, args: [...OFF, '--no-first-run'] });
}

/** Lays nodes out in rows on one tab, each wired to the next unless it says otherwise. */
function row(nodes, top = 60, across = 4) {
  const named = nodes.map((node) => (typeof node === 'string' ? { type: node } : node));
  const ids = named.map((node) => node.id ?? node.type.replace('bci-', ''));
  return named.map((node, at) => ({
    id: ids[at],
    z: 'tab',
    x: 130 + 180 * (at % across),
    y: top + 70 * Math.floor(at / across),
    wires: [ids.slice(at + 1, at + 2)],
    ...node,
  }));
}

const TAB = { id: 'tab', type: 'tab', label: 'Flow' };

/** `errors` gathers what the page logs as an error, throws or alerts, and any request to another origin. */
async function openEditor(browser, red, { token, stored = {}, ...options } = {}) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, ...options });
  page.setDefaultTimeout(PATIENCE_MS);
  const errors = [];
  page.on(
    'console',
    (message) => message.type() === 'error' && errors.push(`${message.text()} ${message.location().url}`),
  );
  page.on('pageerror', (error) => errors.push(error.stack));
  page.on('dialog', (dialog) => (errors.push(`dialog: ${dialog.message()}`), dialog.dismiss()));
  await page.route(
    (url) => url.origin !== red.origin,
    (route) => (errors.push(`request to ${route.request().url()}`), route.abort()),
  );
  await page.addInitScript((entries) => Object.assign(localStorage, entries), stored);
  await page.goto(`${red.url}/${token ? `?access_token=${token}` : ''}`);
  await page.waitForFunction(() => window.RED?.workspaces?.active());
  await page.locator('#red-ui-loading-progress').waitFor({ state: 'hidden' });

  let clicked = {};
  const node = (id) => page.locator(`g.red-ui-flow-node-group[id="${id}"]`);
  const figure = (name) => page.locator(`.bci-sidebar [data-figure="${name}"]`).first();
  const closeForm = async (button) => {
    await page.click(`#node-dialog-${button}`);
    await page.locator('.red-ui-tray').waitFor({ state: 'detached' });
    await page.locator('#red-ui-editor-shade').waitFor({ state: 'hidden' });
  };
  return {
    page,
    errors,
    node,
    figure,
    /** The node as it would be deployed. */
    settings: (id) => page.evaluate((id) => RED.nodes.convertNode(RED.nodes.node(id)), id),
    async select(id) {
      if (clicked.id === id) await sleep(Math.max(0, clicked.at + DOUBLE_CLICK_MS - Date.now()));
      await node(id).locator('.red-ui-flow-node').click();
      clicked = { id, at: Date.now() };
    },
    run: (id) => node(id).locator('.red-ui-flow-node-button-button').click(),
    status: (id, text) => node(id).locator('.red-ui-flow-node-status-label').filter({ hasText: text }).waitFor(),
    async openForm(id) {
      await page.evaluate((id) => RED.editor.edit(RED.nodes.node(id)), id);
      // The tray takes the focus once it has slid in.
      await page.waitForFunction(() => document.activeElement.closest('.red-ui-tray'));
    },
    saveForm: () => closeForm('ok'),
    cancelForm: () => closeForm('cancel'),
    /** Changes a node's settings through its form. */
    async edit(id, settings) {
      await this.openForm(id);
      for (const [name, value] of Object.entries(settings)) await page.fill(`#node-input-${name}`, `${value}`);
      await this.saveForm();
    },
    /** `type` is `full`, `flows` or `nodes`. */
    async deploy(type = 'full') {
      await page.evaluate((type) => RED.actions.invoke(`core:set-deploy-type-to-${type}`), DEPLOYS[type]);
      // Node-RED answers a deploy before the new flows have started.
      const starts = () => red.log().split(/Started (?:flows|modified)/).length;
      const earlier = starts();
      await page.click('#red-ui-header-button-deploy');
      await until(() => starts() > earlier, 'the flows to start');
      await page.waitForFunction(() => !RED.nodes.dirty());
      await page.locator('#red-ui-editor-shade').waitFor({ state: 'hidden' });
    },
    /** Clicks a button, and gives the path of what the browser saved. */
    async download(label) {
      const [saved] = await Promise.all([
        page.waitForEvent('download'),
        page.getByLabel(label, { exact: true }).click(),
      ]);
      return saved.path();
    },
    screenshot: (name) => page.screenshot({ path: join(SCREENSHOTS, `${name}.png`) }),
  };
}

/** Gives a suite its own Node-RED and browser, before its first test. `setUp` gives the options of `startNodeRed`. */
function useBrowser(setUp) {
  const used = {};
  before(async function () {
    this.timeout(600_000);
    used.options = await setUp();
    used.browser = await launch();
    used.red = await runFlows(used.options.flows, used.options);
  });
  after(async () => {
    await used.browser?.close();
    await used.red?.stop();
  });
  return used;
}

/** The same with an open editor, and any error in its page fails the test. `setUp` may add a `user` and the `page`'s options. */
function useEditor(setUp) {
  const editor = useBrowser(setUp);
  before(async () => {
    const { user, page } = editor.options;
    const token = user && (await logIn(editor.red, user));
    Object.assign(editor, await openEditor(editor.browser, editor.red, { token, ...page }));
  });
  afterEach(() => assert.deepEqual(editor.errors.splice(0), []));
  return editor;
}

module.exports = { openEditor, row, SCREENSHOTS, TAB, useBrowser, useEditor };

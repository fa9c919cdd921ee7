const assert = require('node:assert/strict');
const { parseOptions } = require('../../dist/src/options/parse');
const { candidatesOf } = require('../../dist/src/pipeline/tune-grid');
const { STAGES } = require('../../dist/src/stages');
const pack = require('../../package.json');
const { EXAMPLES } = require('../support/examples');
const { row, TAB, useEditor } = require('./editor');

const TYPES = Object.keys(pack['node-red'].nodes);
const SCRIPT = '<script>alert(1)</script>';
const RENAME = `const plain = msg.payload.toPlain();
plain.channels[0] = '${SCRIPT}';
plain.events.push({ onset: 1, label: '${SCRIPT}' }, { onset: 2, label: 'a=b' }, { onset: 3, label: 'a, b' });
return { payload: plain };`;
const FLOWS = [
  TAB,
  ...row([
    { type: 'bci-simulator', trials: 12, channels: 'C3, Cz, C4, Pz', rate: 128 },
    { type: 'function', func: RENAME, outputs: 1 },
    'bci-channels',
    { type: 'bci-epochs', events: 'T1' },
    'bci-filter-bank',
  ]),
];

describe('the forms', function () {
  this.timeout(600_000);
  const editor = useEditor(() => ({ flows: FLOWS }));
  let red, page;
  before(() => ({ red, page } = editor));
  const chip = (option, text) =>
    page.locator(`[data-bci-offers="${option}"] button`).filter({ has: page.getByText(text, { exact: true }) });
  const value = (option) => page.inputValue(`#node-input-${option}`);
  const importNodes = (nodes) =>
    page.evaluate((nodes) => void RED.view.importNodes(nodes, { touchImport: true }), nodes);

  async function savesUnchanged(id) {
    const before = await editor.settings(id);
    await page.evaluate((id) => (RED.workspaces.show(RED.nodes.node(id).z), RED.nodes.dirty(false)), id);
    await editor.openForm(id);
    assert.equal(await page.locator('.red-ui-tray :is(.bci-problem, .input-error)').count(), 0, before.type);
    await editor.saveForm();
    assert.deepEqual(await editor.settings(id), before);
    assert.equal(await page.evaluate(() => RED.nodes.dirty()), false, before.type);
  }

  it('offer the events with their counts, also after the node has failed on them', async () => {
    await editor.openForm('epochs');
    await page.getByText('Run the flow once').waitFor();
    await editor.cancelForm();
    await editor.run('simulator');
    await editor.status('epochs', 'no event named');
    await editor.openForm('epochs');
    assert.equal(await chip('events', 'left').textContent(), 'left×6');
    assert.ok(await chip('events', 'a, b').isDisabled());
    await page.fill('#node-input-events', 'right = R');
    for (const text of ['left', SCRIPT, 'right', 'a=b']) await chip('events', text).click();
    assert.equal(await value('events'), `left, ${SCRIPT}, a=b=a b`);
    await editor.screenshot('form-epochs');
    await editor.saveForm();
    assert.equal((await editor.settings('epochs')).events, `left, ${SCRIPT}, a=b=a b`);
  });

  it('offer the channels that reached the node', async () => {
    await editor.openForm('channels');
    await page.fill('#node-input-pick', 'cz');
    assert.equal(await chip('pick', 'Cz').getAttribute('aria-pressed'), 'true');
    await chip('pick', 'C4').click();
    await chip('drop', SCRIPT).click();
    assert.deepEqual([await value('pick'), await value('drop')], ['cz, C4', SCRIPT]);
    await editor.screenshot('form-channels');
    await editor.cancelForm();
  });

  it("draw the filter bank's response as it is typed, at the data's rate", async () => {
    await editor.openForm('filter-bank');
    const response = page.locator('.red-ui-tray [data-figure="response"]');
    await response.getByText('rate of 128 Hz').waitFor();
    await page.fill('#node-input-bands', '8-12, 16-24');
    await response.getByText('16-24 Hz').waitFor();
    await editor.screenshot('form-filter-bank');
    await page.fill('#node-input-bands', '30-90');
    await page.locator('.red-ui-tray').getByText('reaches past half the sampling rate (64 Hz)').waitFor();
    await editor.cancelForm();
  });

  it('list the upstream options for bci-tune, each of which gives a search that runs', async () => {
    const stages = [...STAGES.map(({ name }) => name), 'filter-bank'];
    const nodes = row([...stages.map((name, at) => ({ id: `stage${at}`, type: `bci-${name}` })), 'bci-tune'], 260);
    await importNodes(nodes);
    await editor.openForm('tune');
    const headings = await page.locator('[data-bci-offers="grid"] b').allTextContents();
    assert.deepEqual(
      headings,
      stages.map((name, at) => (name === 'filter-bank' ? `${name}#${at < 3 ? 1 : 2}` : name)),
    );
    const plans = stages.map((stage) => ({
      stage,
      options: parseOptions(STAGES.find(({ name }) => name === stage).options),
    }));
    const grids = await page.locator('[data-bci-offers="grid"] button').evaluateAll((buttons) =>
      buttons.map((button) => {
        button.click();
        const grid = $('#node-input-grid').val();
        button.click();
        return grid;
      }),
    );
    assert.ok(grids.includes('csp.pairs = 2, 3, 4'));
    for (const grid of grids) assert.ok(candidatesOf(grid, plans).length > 1, grid);
    await chip('grid', 'pairs').click();
    await chip('grid', 'kernel').click();
    assert.equal(await value('grid'), 'csp.pairs = 2, 3, 4; svm.kernel = linear, rbf');
    await editor.screenshot('form-tune');
    await editor.cancelForm();
  });

  it('open and save for every node with no setting changed', async () => {
    await importNodes(
      row(
        TYPES.map((type) => ({ id: `bare-${type}`, type, wires: [] })),
        600,
      ),
    );
    for (const type of TYPES) await savesUnchanged(`bare-${type}`);
  });

  // Nothing here is deployed, so no example reaches for a device or a broker.
  it('open and save in every example, which imports whole and valid', async () => {
    const seen = new Set();
    assert.ok(EXAMPLES.length > 0);
    for (const name of EXAMPLES) {
      const nodes = await (await fetch(`${red.url}/library/examples/flows/${pack.name}/${encodeURI(name)}`)).json();
      // One that needs another pack is imported by a test that installs it.
      if (nodes.some(({ modules }) => modules)) continue;
      await importNodes(nodes);
      const faults = await page.evaluate(
        (ids) =>
          ids.filter((id) => {
            const node = RED.nodes.node(id) ?? RED.nodes.workspace(id) ?? RED.nodes.group(id) ?? RED.nodes.junction(id);
            return !node || node.type === 'unknown' || node.valid === false;
          }),
        nodes.map(({ id }) => id),
      );
      assert.deepEqual(faults, [], name);
      for (const node of nodes.filter(({ type }) => type.startsWith('bci-'))) {
        const kind = JSON.stringify({ ...node, id: 0, z: 0, g: 0, x: 0, y: 0, wires: 0, name: 0 });
        if (!seen.has(kind)) await savesUnchanged(node.id);
        seen.add(kind);
      }
    }
  });
});

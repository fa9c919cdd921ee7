const assert = require('node:assert/strict');
const { example, EXAMPLES } = require('../support/examples');
const { row, TAB, useEditor } = require('./editor');
const { layoutFaults } = require('./layout');

/** These reach no device, network or file of the user's. */
const HARMLESS = /^(tab|group|comment|junction|inject|debug|function|change|switch|join|split|link \w+|file|bci-.*)$/;
const NEEDS_MORE = /^bci-(source|stream|headset|lsl-in|lsl-out|cue|record)$/;
const canRun = (nodes) => nodes.every(({ type, live }) => HARMLESS.test(type) && !NEEDS_MORE.test(type) && !live);

/** For the examples that need a headset, a broker, files or minutes: what each node says once it has run. */
const USUAL = {
  'bci-source': '375 s, 64 ch, 160 Hz, 90 events',
  'bci-simulator': 'playing, 120 s',
  'bci-stream': '8 ch, 250 Hz, 120 s',
  'bci-headset': '8 ch, 250 Hz, 120 s',
  'bci-lsl-in': '8 ch, 250 Hz, 120 s',
  'bci-lsl-out': '1 inlet',
  'bci-cue': 'trial 12 of 40: right',
  'bci-record': '375 s, 8 ch, 250 Hz, 90 events',
  'bci-log-power': '80 trials, 6 features',
  'bci-tangent-space': '80 trials, 36 features',
  'bci-select': '80 trials, 40 features',
  'bci-kcca': '80 trials, 3 features',
  'bci-lda': '80 trials, 6 features, 2 classes',
  'bci-svm': '80 trials, 6 features, 2 classes',
  'bci-logistic': '80 trials, 6 features, 2 classes',
  'bci-tune': 'select.count 40, kcca.rho 0.01 (best of 8)',
  'bci-evaluate': '88.8% (71 of 80), kappa 0.77',
  'bci-model': 'saved: left, right; 80 trials',
  'bci-decision': 'none (left 61.5%)',
  'bci-rehearse': 'hits 32/40, wrong 2, false 0.7/min',
  'bci-band-power': '12.5 µV²',
  'mqtt in': 'connected',
  'mqtt out': 'connected',
};

describe('the layout of the examples, at 1440 × 900 with the sidebar open', () => {
  const deployed = EXAMPLES.filter((name) => canRun(example(name)));
  const editor = useEditor(() => ({ flows: deployed.flatMap(example) }));

  async function faultsOf(tab) {
    await editor.page.evaluate((id) => {
      RED.workspaces.show(id);
      RED.view.select(null);
      RED.view.redraw(true, true);
      $('#red-ui-workspace-chart').scrollLeft(0).scrollTop(0);
    }, tab);
    await editor.page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    return editor.page.evaluate(layoutFaults);
  }

  async function run(nodes) {
    for (const { id } of nodes.filter(({ type }) => type === 'inject')) await editor.red.post(`/inject/${id}`);
    const ids = nodes.filter(({ type }) => type.startsWith('bci-')).map(({ id }) => id);
    const colours = await editor.page.waitForFunction((ids) => {
      const fills = ids.map((id) => RED.nodes.node(id).status?.fill);
      return (fills.includes('red') || fills.every((fill) => fill === 'green' || fill === 'yellow')) && fills;
    }, ids);
    assert.ok(!(await colours.jsonValue()).includes('red'), editor.red.log());
  }

  // Nothing of these is deployed.
  const pretend = (nodes) =>
    editor.page.evaluate(
      ([nodes, usual]) => {
        RED.nodes.import(nodes);
        for (const { id, type } of nodes) {
          const text = usual[type] ?? (type.startsWith('bci-') && '80 trials, 32 ch');
          if (text)
            Object.assign(RED.nodes.node(id), { status: { fill: 'green', shape: 'dot', text }, dirtyStatus: true });
        }
      },
      [nodes, USUAL],
    );

  for (const name of [...deployed, ...EXAMPLES.filter((own) => !deployed.includes(own))]) {
    it(`${name}, ${deployed.includes(name) ? 'after a run' : 'with its usual statuses'}`, async () => {
      const nodes = example(name);
      await (deployed.includes(name) ? run(nodes) : pretend(nodes));
      const faults = [];
      for (const [at, { id }] of nodes.filter(({ type }) => type === 'tab').entries()) {
        faults.push(...(await faultsOf(id)));
        await editor.screenshot(`example ${name.replace('/', ' - ')}${at ? ` ${at + 1}` : ''}`);
      }
      assert.deepEqual(faults, []);
    });
  }

  it('is checked by a test that finds each kind of fault', async () => {
    const [first, second, third] = row(['bci-lda', 'bci-svm', 'bci-evaluate']);
    await pretend([TAB, { ...first, wires: [['evaluate']] }, { ...second, wires: [] }, { ...third, x: 900 }]);
    const faults = (await faultsOf('tab')).join('\n');
    for (const fault of [/evaluate is \d+ px off/, /status lda .* meets status svm/, /runs through svm/])
      assert.match(faults, fault);
  });
});

const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { simulate } = require('../../dist/src');
const { chain, deploy, undeploy } = require('../support/flow');
const { textsOf } = require('../support/plots');

const DIST = join(__dirname, '../../dist');
const STAGES = ['bci-epochs', 'bci-filter-bank', 'bci-csp', 'bci-log-power', 'bci-lda', 'bci-evaluate'];

describe('bci-plot', () => {
  const recording = simulate({ trials: 20, channels: 8 });
  afterEach(undeploy);

  it('gives SVG by default, passes the message on, and goes on after an error', async () => {
    const flow = await deploy(chain('bci-plot'));
    assert.match(await flow.error(42), /Found 42 where it needs/);
    flow.send(recording, 'plot', { topic: 'mine' });
    const { payload, topic, headers } = await flow.next();
    assert.ok(textsOf(payload).includes('time (s)'));
    assert.deepEqual([topic, headers], ['mine', undefined]);
    assert.match(flow.status('plot').text, /^5 figures, \d+ kB$/);
  });

  it('reports on a score that was cloned for a second wire, with a content type for an HTTP response', async () => {
    const nodes = chain(...STAGES, { type: 'bci-plot', format: 'html' });
    nodes.at(-2).wires = [['other', 'plot']];
    const flow = await deploy(nodes, { version: '4.1.0' });
    flow.send(recording, 'epochs', { res: {} });
    const { payload, headers } = await flow.next();
    assert.match(payload, /Stage 3: csp.*<th>Node-RED<\/th><td>4\.1\.0/s);
    assert.deepEqual(headers, { 'content-type': 'text/html; charset=utf-8' });
  });

  it('loads nothing that draws until it is needed', () => {
    const script = `require('./nodes/plot'); require('./nodes/runtime/plugin'); console.log(Object.keys(require.cache).join('\\n'))`;
    const loaded = execFileSync(process.execPath, ['-e', script], { cwd: DIST, encoding: 'utf8' });
    assert.deepEqual(loaded.match(/(?<=src.plots.)\S+/g).sort(), ['options.js', 'plot.js', 'subject.js']);
  });

  it('keeps the licences of what it bundles', () => {
    const [d3, editor] = ['src/plots/d3.js', 'nodes/runtime/plugin.html'].map((file) =>
      readFileSync(join(DIST, file), 'utf8'),
    );
    assert.match(d3, /d3-contour\s+Copyright .* Mike Bostock/);
    assert.match(editor, /d3-scale\s+Copyright .* Mike Bostock.*uplot\s+The MIT License/s);
  });
});

// Builds flows for a real Node-RED, and drives them.
const assert = require('node:assert/strict');
const { chain } = require('./flow');
const { runFlows } = require('./live-examples');
const { freePort } = require('./node-red');

/** It logs what reaches it. `stamp` tells which deploy it belongs to. */
const listener = (id, stamp = null) => ({
  id,
  type: 'function',
  func: `const { payload, topic, error, status } = msg;
    node.log('HEARD ' + JSON.stringify([node.id, { payload: error ? undefined : payload, topic, error, status, stamp: ${stamp} }]));`,
  outputs: 0,
  wires: [],
});

/** An Inject node and then `nodes`, wired in a row that ends at `end`. */
function row(id, nodes, end) {
  const wired = chain({ id, type: 'inject', props: [] }, ...nodes);
  wired.at(-1).wires[0] = [end];
  return wired;
}

/** Puts `nodes` on a tab. A wire to an id that is not among them ends in a listener, and errors go to "caught". */
function onTab(nodes, stamp) {
  const all = [...nodes, { id: 'catch', type: 'catch', wires: [['caught']] }];
  const ends = new Set(
    all.flatMap(({ wires = [] }) => wires.flat()).filter((id) => !all.some((node) => node.id === id)),
  );
  const placed = [...all, ...[...ends].map((id) => listener(id, stamp))].map((node) => ({
    z: 'tab',
    x: 0,
    y: 0,
    wires: [],
    ...node,
  }));
  return [{ id: 'tab', type: 'tab' }, ...placed];
}

async function runNodes(nodes, options) {
  const red = await runFlows(nodes && onTab(nodes), options);
  const send = async (id, fields = {}) => {
    const props = Object.entries(fields).map(([p, value]) => ({ p, v: JSON.stringify(value), vt: 'json' }));
    assert.equal((await red.post(`/inject/${id}`, { __user_inject_props__: props })).status, 200);
  };
  /** Injects, and gives the payload that reaches `end`. It rejects with the error, if the message ends in one. */
  const ask = async (id, end, { topic = Math.random(), ...fields } = {}) => {
    await send(id, { topic, ...fields });
    const { payload, error } = await red.until(() =>
      [...red.heard(end), ...red.heard('caught')].find((msg) => msg.topic === topic),
    );
    if (error) throw new Error(error.message);
    return payload;
  };
  return { ...red, send, ask };
}

/** As `runNodes`, with `probe(name)` to ask test/support/probe.js. */
async function runProbed(nodes) {
  const port = await freePort();
  const command = [process.execPath, '--require', require.resolve('./probe')];
  const red = await runNodes(nodes, { command, env: { PROBE_PORT: port } });
  return { ...red, probe: async (name) => (await fetch(`http://127.0.0.1:${port}/${name}`)).json() };
}

module.exports = { onTab, row, runNodes, runProbed };

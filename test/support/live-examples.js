// Runs the live examples in a real Node-RED, and hears what reaches their Debug nodes.
const assert = require('node:assert/strict');
const { example } = require('./examples');
const { startNodeRed, until } = require('./node-red');

const REPORT =
  "node.log('HEARD ' + JSON.stringify([node.id, { payload: msg.payload, cue: msg.cue, decision: msg.decision }]));";

/** `changes` has new settings by node id, and `tab` keeps only that tab. */
function exampleFlows(name, { changes = {}, tab } = {}) {
  const nodes = example(name);
  for (const id of Object.keys(changes))
    assert.ok(
      nodes.some((node) => node.id === id),
      `${name} has no node ${id}`,
    );
  return nodes
    .filter((node) => !tab || (node.type === 'tab' ? node.id : (node.z ?? tab)) === tab)
    .map((node) => ({
      ...node,
      ...changes[node.id],
      ...(node.type === 'debug' && { type: 'function', func: REPORT, outputs: 0 }),
    }));
}

async function runFlows(flows, options) {
  const red = await startNodeRed({ flows, ...options });
  const heard = (id) =>
    [...red.log().matchAll(/HEARD (.*)\n/g)]
      .map(([, json]) => JSON.parse(json))
      .flatMap(([own, msg]) => (own === id ? [msg] : []));
  return {
    ...red,
    heard,
    click: async (id) => assert.equal((await red.post(`/inject/${id}`)).status, 200),
    until: (check, seconds = 240) => until(check, () => `${check}\n${red.log().slice(-4000)}`, seconds),
    errors: () => red.log().match(/\[error\].*/g) ?? [],
  };
}

module.exports = { exampleFlows, REPORT, runFlows };

// Runs real flows in node-red-node-test-helper.
const { readdirSync } = require('node:fs');
const { join } = require('node:path');
const helper = require('node-red-node-test-helper');
require('./no-hardware');

helper.init(require.resolve('node-red'));

const DIST = join(__dirname, '../../dist/nodes');
const CORE = [
  'common/20-inject',
  'common/21-debug',
  'common/24-complete',
  'common/25-catch',
  'function/10-function',
  'function/10-switch',
  'function/15-change',
  'sequence/17-split',
];

function modules() {
  const ours = readdirSync(DIST).filter((file) => file.endsWith('.html'));
  return [
    ...ours.map((file) => require(join(DIST, file.replace(/html$/, 'js')))),
    ...CORE.map((name) => require(`@node-red/nodes/core/${name}.js`)),
  ];
}

/** Wires nodes in a row, ending at the helper "out". Ids default to the type without `bci-`. */
function chain(...nodes) {
  const named = nodes.map((node) => (typeof node === 'string' ? { type: node } : node));
  const ids = named.map((node) => node.id ?? node.type.replace('bci-', ''));
  return named.map((node, index) => ({ id: ids[index], wires: [[ids[index + 1] ?? 'out']], ...node }));
}

/** Deploys `nodes`. A wire to an id that is not among them ends in a helper, whose messages `next(id)` gives. */
async function deploy(nodes, settings = {}) {
  const ids = new Set(nodes.map((node) => node.id));
  const ends = [...new Set([...nodes.flatMap((node) => node.wires?.flat() ?? []), 'caught'])].filter(
    (id) => !ids.has(id),
  );
  const all = [
    ...nodes,
    { id: 'catch', type: 'catch', wires: [['caught']] },
    ...ends.map((id) => ({ id, type: 'helper' })),
  ];
  helper.settings(settings);
  await helper.load(modules(), [{ id: 'tab', type: 'tab' }, ...all.map((node) => ({ z: 'tab', x: 0, y: 0, ...node }))]);

  const inbox = new Map(ends.map((id) => [id, []]));
  const waiters = new Set();
  for (const id of ends) {
    helper.getNode(id).on('input', (msg) => {
      inbox.get(id).push(msg);
      for (const wake of waiters) wake();
    });
  }
  const next = (id = 'out') =>
    new Promise((resolve, reject) => {
      const wake = () => {
        if (inbox.get(id).length) resolve(inbox.get(id).shift());
        else if (inbox.get('caught').length) reject(new Error(inbox.get('caught').shift().error.message));
        else return;
        waiters.delete(wake);
      };
      waiters.add(wake);
      wake();
    });
  const calls = (id, method) => {
    const spy = helper.getNode(id)[method];
    return spy.getCalls().filter((call) => call.thisValue.id === id);
  };
  const send = (payload, id = nodes[0].id, fields = {}) => helper.getNode(id).receive({ payload, ...fields });
  return {
    send,
    /** The next message at a helper. It rejects if a Catch node gets an error first. */
    next,
    /** The messages that wait at a helper. */
    received: (id = 'out') => inbox.get(id),
    /** Sends a payload to the first node and gives the payload that reaches "out". */
    run: async (payload, id) => (send(payload, id), (await next()).payload),
    /** Sends a payload and gives the text of the error that the Catch node gets. */
    error: async (payload, id) => (send(payload, id), (await next('caught')).error.message),
    status: (id) => calls(id, 'status').at(-1)?.args[0],
    warnings: (id) => calls(id, 'warn').map((call) => call.args[0]),
    node: (id) => helper.getNode(id),
  };
}

/** Call it in `afterEach`. */
const undeploy = () => helper.unload();

module.exports = { chain, deploy, undeploy };

// The rows that run in a real Node-RED. Function nodes read the clock on each side of the pack's nodes.
const { readFileSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { modelToJson, train, write } = require('../..');
const { scratchFolder } = require('../support/data');
const { startNodeRed } = require('../support/node-red');
const { freshRecording, freshTrials, PIPELINES, quantile, RATE } = require('./workload');

const REST_MS = 30_000;

const code = (func, more) => ({
  type: 'function',
  func,
  outputs: 1,
  libs: [{ var: 'perf', module: 'perf_hooks' }],
  ...more,
});

function inRow(nodes) {
  const all = [{ type: 'http in', url: '/run', method: 'post' }, ...nodes, { type: 'http response', id: 'reply' }];
  const ids = all.map((node, index) => node.id ?? `n${index}`);
  const placed = all.map((node, index) => ({
    id: ids[index],
    z: 'tab',
    x: 0,
    y: 0,
    wires: [ids.slice(index + 1, index + 2)],
    ...node,
  }));
  const failure = [
    { id: 'catch', z: 'tab', x: 0, y: 0, type: 'catch', wires: [['failed']] },
    { id: 'failed', z: 'tab', x: 0, y: 0, ...code('msg.payload = msg.error; return msg;'), wires: [['reply']] },
  ];
  return [{ id: 'tab', type: 'tab' }, ...placed, ...failure];
}

/** Gives `work`'s result, and the process's peak resident memory. It needs Linux. */
async function inNodeRed(flows, work, more) {
  const red = await startNodeRed({ flows, settings: { functionExternalModules: true }, ...more });
  const ask = async (body) => {
    const answer = await (await red.post('/run', body)).json();
    if (answer.message) throw new Error(answer.message);
    return answer;
  };
  const processorMs = () => {
    const [user, system] = readFileSync(`/proc/${red.pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11);
    return 10 * user + 10 * system;
  };
  try {
    const result = await work(ask, processorMs);
    return { ...result, mb: /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${red.pid}/status`, 'utf8'))[1] / 1024 };
  } finally {
    await red.stop();
  }
}

/**
 * From the data in to the result out: a fit, and then any folds. Each run reads a new file. The first starts the
 * workers; `rested` more follow, each after half a minute idle, and then `runs` more at once.
 */
async function training(pipeline, { folds = 0, runs = 0, rested = 0, ...shape }) {
  const flows = inRow([
    code('msg.filename = msg.payload.path; return msg;'),
    { type: 'bci-source' },
    code('msg.start = perf.performance.now(); return msg;'),
    ...PIPELINES[pipeline].map(([name, options]) => ({ type: `bci-${name}`, ...options })),
    ...(folds ? [{ type: 'bci-evaluate', folds }] : []),
    code('msg.payload = { ms: perf.performance.now() - msg.start }; return msg;'),
  ]);
  const paths = Array.from({ length: 1 + runs + rested }, () => join(scratchFolder(), 'data.bci'));
  for (const path of paths) await write((pipeline === 'ica' ? freshRecording : freshTrials)(shape), { path });
  return inNodeRed(flows, async (ask, processorMs) => {
    const [spent, used] = [[], []];
    for (const path of paths) {
      if (spent.length > 0 && spent.length <= rested) await sleep(REST_MS);
      const before = processorMs();
      spent.push((await ask({ path })).ms);
      used.push(processorMs() - before);
    }
    for (const path of paths) rmSync(path);
    const [first, ...later] = spent;
    return {
      first,
      processor: quantile(used.slice(1), 0.5) ?? used[0],
      rested: quantile(later.slice(0, rested), 0.5),
      warm: quantile(later.slice(rested), 0.5),
    };
  });
}

const [WINDOWS, WARM_UP] = [6000, 1000];
/** Sends a chunk of one hop, uncloned, and the next a millisecond after its prediction is back. */
const DRIVER = `
const state = context.get('state') ?? { request: msg, spent: [] };
context.set('state', state);
if (msg.start) state.spent.push(perf.performance.now() - msg.start);
if (state.spent.length === ${WINDOWS}) return [null, { ...state.request, payload: { spent: state.spent } }];
const data = Array.from({ length: 22 }, () => Array.from({ length: msg.start ? 25 : 500 }, () => 10 * Math.random()));
setTimeout(() => node.send({ payload: { data, rate: ${RATE} }, start: perf.performance.now() }, false), 1);`;

async function live() {
  const path = join(scratchFolder(), 'model.json');
  writeFileSync(path, modelToJson(await train(freshTrials(), PIPELINES.lda)));
  const driver = code(DRIVER, { id: 'driver', outputs: 2, wires: [['model'], ['reply']] });
  return inNodeRed(inRow([driver, { id: 'model', type: 'bci-model', path, wires: [['driver'], []] }]), async (ask) => {
    // V8 compiles the code during the first windows.
    const { spent } = await ask();
    const [early, later] = [spent.slice(0, WARM_UP), spent.slice(WARM_UP)];
    return { warm: quantile(later, 0.5), slowest: quantile(later, 0.99), slowestEarly: quantile(early, 0.99) };
  });
}

/** With an empty flow, and without the pack. */
const idle = () => inNodeRed([], async () => (await sleep(2000), {}), { withPack: false });

module.exports = { idle, live, training };

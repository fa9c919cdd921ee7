const assert = require('node:assert/strict');
const { randomUUID } = require('node:crypto');
const { setTimeout: sleep } = require('node:timers/promises');
const bci = require('../..');
const { CSP_LDA, nodesOf, quiet } = require('../support/pipelines');
const { onTab, row, runNodes, runProbed } = require('../support/real-flow');

const SUBJECT = { channels: 8, rate: 128, trials: 24, output: 'trials' };
const code = (id, func) => ({ id, type: 'function', func, outputs: 1 });
const scoreOf = async (seed) =>
  JSON.parse(JSON.stringify(await bci.evaluate(await bci.train(bci.simulate({ ...SUBJECT, seed }), CSP_LDA, quiet))));

/** "quick" scores a small subject, and saves its model. */
function quick(seed) {
  const nodes = row(
    'quick',
    [{ type: 'bci-simulator', ...SUBJECT, seed }, ...nodesOf(CSP_LDA), 'bci-evaluate'],
    'score',
  );
  nodes.at(-2).wires[0].push('model');
  return [...nodes, { id: 'model', type: 'bci-model', path: 'model.json', wires: [[], []] }];
}

/** "endless" gives ICA Gaussian noise, on which it never converges: 10,000 iterations take minutes. */
const NOISE = `const normal = () => Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
  if (!global.get('noise')) global.set('noise', Array.from({ length: 64 }, () => new Float64Array(30000).map(normal)));
  return { ...msg, payload: { data: global.get('noise'), rate: 250 } };`;
const endless = () => [
  ...row('endless', [code('noise', NOISE), { type: 'bci-ica', iterations: 10000 }], 'cleaned'),
  { id: 'status', type: 'status', scope: ['ica'], wires: [['progress']] },
];

describe('the workers of a real Node-RED', () => {
  let red;
  afterEach(() => red.stop('SIGKILL'));

  async function beginEndlessFit() {
    const earlier = red.heard('progress').length;
    await red.send('endless', { topic: 'endless' });
    await red.until(() =>
      red
        .heard('progress')
        .slice(earlier)
        .some(({ status }) => /iteration/.test(status.text)),
    );
  }

  /** Node-RED gives up on a node that has not closed in 15 s, and logs that it did. */
  async function assertStopsWhenAsked() {
    const ended = await Promise.race([red.stop('SIGTERM'), sleep(14_000, 'still running', { ref: false })]);
    assert.deepEqual(ended, [0, null]);
    assert.match(red.log(), /Stopped flows\s*$/);
    assert.deepEqual(red.errors(), []);
  }

  it('fail the message whose worker dies, and do the next', async () => {
    red = await runProbed([...quick(1), ...endless()]);
    for (const deaths of [1, 2]) {
      await beginEndlessFit();
      await red.probe('end-workers');
      await red.until(() => red.heard('caught').length === deaths);
      const { topic, error } = red.heard('caught').at(-1);
      assert.deepEqual([topic, error.source.id], ['endless', 'ica']);
      assert.match(error.message, /The worker died/);
      assert.deepEqual(await red.ask('quick', 'score'), await scoreOf(1));
    }
  });

  it('fail the message whose worker runs out of memory, and do the next', async () => {
    // KCCA keeps its training trials on the heap: 100 of these take 160 MB.
    const func = `const data = Array.from({ length: msg.trials }, () => new Float64Array(200000).map(Math.random));
      return { ...msg, payload: { data, labels: data.map((_, trial) => trial % 2) } };`;
    const nodes = row('fit', [code('features', func), 'bci-kcca'], 'embedded');
    red = await runNodes(nodes, { command: [process.execPath, '--max-old-space-size=128'] });
    await assert.rejects(red.ask('fit', 'embedded', { trials: 100 }), /ran out of memory/);
    assert.match(await red.ask('fit', 'embedded', { trials: 6 }), /^Features: 6 trials/);
  });

  it('let it exit at once in mid-fit', async () => {
    red = await runNodes(endless());
    await beginEndlessFit();
    await assertStopsWhenAsked();
    assert.deepEqual(red.heard('cleaned'), []);
  });

  it('leave nothing open and send nothing stale over 200 redeploys, some in mid-fit', async () => {
    const lsl = { stream: randomUUID(), hosts: '127.0.0.1' };
    const live = () => [
      ...row(
        'live',
        [
          { id: 'subject', type: 'bci-simulator', channels: 8, rate: 128, live: true },
          'bci-cue',
          { type: 'bci-record', path: 'run.bcirec' },
        ],
        'recorded',
      ),
      ...row('calibrate', [], 'cue'),
      { id: 'stream', type: 'bci-stream', rate: 128 },
      { id: 'decision', type: 'bci-decision', timeout: 600 },
      { id: 'outlet', type: 'bci-lsl-out', ...lsl },
      { id: 'inlet', type: 'bci-lsl-in', ...lsl },
    ];
    const named = async (round) => ({ ...(await scoreOf(round)), pipeline: `round ${round}` });
    red = await runProbed([]);
    await red.probe('watch');
    const starts = () => red.log().split(/Started (?:flows|modified nodes)/).length;
    async function deploy(flows, type) {
      const earlier = starts();
      const headers = { 'content-type': 'application/json', 'node-red-deployment-type': type };
      assert.ok((await fetch(`${red.url}/flows`, { method: 'POST', headers, body: JSON.stringify(flows) })).ok);
      await red.until(() => starts() > earlier);
    }

    for (let round = 1; round <= 200; round++) {
      // Every other deploy restarts only what has changed, so the live nodes keep the pool of workers open.
      const changed = [...quick(round), ...endless()].map((node) => ({ ...node, name: `round ${round}` }));
      await deploy(onTab([...changed, ...live()], round), round % 2 ? 'full' : 'nodes');
      if (round % 2) for (const id of ['live', 'calibrate']) await red.send(id);
      if (round % 25 === 0) assert.deepEqual(await red.ask('quick', 'score', { topic: round }), await named(round));
      await red.send('quick', { topic: round });
      if (round % 25 === 12) await beginEndlessFit();
      else await sleep(200 * Math.random() ** 2);
    }
    const busy = await red.probe('open');
    for (const kind of ['Timeout', 'TCPSERVERWRAP', 'UDPWRAP', 'STATWATCHER'])
      assert.ok(
        busy.handles.some((handle) => handle.startsWith(kind)),
        `The probe sees no ${kind}`,
      );
    assert.ok(busy.workers > 0 && busy.workers <= 4, `${busy.workers} workers`);

    await deploy(onTab([]), 'full');
    // Less than the 10 s after which idle workers would end by themselves.
    let open;
    for (let tries = 0; tries < 50; tries++, await sleep(100)) {
      open = await red.probe('open');
      if (open.workers + open.handles.length === 0) break;
    }
    assert.deepEqual(open, { workers: 0, handles: [] });
    for (const { topic, stamp, payload } of red.heard('score'))
      assert.deepEqual([topic, payload], [stamp, await named(stamp)]);
    assert.deepEqual([red.heard('cleaned'), red.heard('caught')], [[], []]);
    assert.doesNotMatch(red.log(), /MaxListeners/);
    await assertStopsWhenAsked();
  });

  for (const form of ['Trials', 'plain arrays']) {
    it(`keep the event loop turning while 288 × 22 × 500 as ${form} is fitted and cross-validated in nine bands`, async () => {
      const subject = { type: 'bci-simulator', classes: 4, trials: 288, channels: 22, rate: 250, output: 'trials' };
      const keep = `flow.set('set', msg.payload${form === 'Trials' ? '' : '.toPlain()'}); return { ...msg, payload: String(msg.payload) };`;
      const stages = nodesOf([['filter-bank', { bands: '4-40/4' }], 'csp', 'log-power', 'lda', 'evaluate']);
      const fit = row('fit', [code('recall', "return { ...msg, payload: flow.get('set') };"), ...stages], 'score');
      for (const { wires } of fit.slice(form === 'Trials' ? 1 : 2)) wires[0].push('payload', 'message');
      fit.at(-2).wires[0].push('model');
      red = await runProbed([
        ...row('make', [subject, code('keep', keep)], 'made'),
        ...row(
          'spin',
          [
            code(
              'loop',
              'let sum = 0; for (let at = 0; at < 4e8; at++) sum += at % 7; return { ...msg, payload: sum };',
            ),
          ],
          'spun',
        ),
        ...fit,
        { id: 'model', type: 'bci-model', path: 'model.json', wires: [[], ['saved', 'message']] },
        { id: 'payload', type: 'debug', active: true },
        { id: 'message', type: 'debug', active: true, complete: 'true' },
      ]);
      assert.match(await red.ask('make', 'made'), /^Trials: 288 trials, 22 ch/);
      const stall = async () => (await sleep(100), red.probe('stall'));
      await stall();
      await red.ask('spin', 'spun');
      assert.ok((await stall()) >= 100, 'The probe misses a stall');
      const score = await red.ask('fit', 'score');
      await red.until(() => red.heard('saved').length > 0);
      const longest = await stall();
      console.log(`      the longest busy stretch took ${longest} ms of CPU time`);
      assert.ok(longest < 100);
      assert.ok(score.trials === 288 && score.accuracy > score.threshold);
    });
  }
});

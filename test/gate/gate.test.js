const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { evaluate, follow, modelFromJson, modelToJson, predict, read, simulate, train } = require('../..');
const { assertClose, dataPath, describeWithData } = require('../support/data');
const { between, isCommand, isStopped, play, shareOf, withFault } = require('../support/faults');
const { deploy, undeploy } = require('../support/flow');
const { until } = require('../support/node-red');
const { quiet, resealed } = require('../support/pipelines');

const SUBJECT = { channels: 'FC3, FC4, C3, Cz, C4, CP3, CP4, Pz', rate: 128, trials: 16 };
const CSP = ['epochs', 'filter-bank', 'csp', 'log-power', 'lda'];
const HOP = { hop: 0.25 };
const CAUSES = {
  dead: /^C3 is .*dead/,
  noisy: /^C3 is nois/,
  muscle: /^muscle or noise/,
  millivolts: /^other units\? About \d+ times too small/,
  counts: /^other units\? About \d+ times too large/,
};

describe('The gate', () => {
  let model, session, old;
  before(async () => {
    model = modelFromJson(modelToJson(await train(simulate(SUBJECT), CSP)));
    session = simulate({ ...SUBJECT, seed: 2, trials: 6 }).toPlain();
    old = modelFromJson(resealed({ ...model.toPlain(), version: 1, gate: undefined }));
  });
  afterEach(undeploy);

  for (const [fault, cause] of Object.entries(CAUSES)) {
    it(`stops ${fault} signal, names it, and opens when it has passed`, () => {
      const windows = play(model, withFault(session, fault, 10, 25), HOP);
      assert.equal(
        shareOf(between(windows, 10.75, 25), (one) => one.quality === 'unusual' && !isCommand(one)),
        1,
      );
      assert.ok(
        shareOf(between(windows, 12.5, 25), (one) => cause.test(one.cause)) > 0.9,
        between(windows, 20)[0].cause,
      );
      assert.ok(shareOf([...between(windows, 0, 10), ...between(windows, 28)], isStopped) < 0.05);
    });

    it(`stops ${fault} signal for a file of version 1 too, from the start or later`, () => {
      for (const from of [0, 15]) {
        const windows = play(old, withFault(session, fault, from), HOP);
        assert.ok(shareOf(between(windows, from + 1), isCommand) <= 0.02, `from ${from} s`);
      }
    });
  }

  it('tells that an old file would gain by retraining, and lets its clean windows pass from the first', async () => {
    const said = [];
    const path = join(__dirname, '../fixtures/releases/0.1.0/csp.model.json');
    for (const one of [modelFromJson(readFileSync(path, 'utf8')), model]) follow(one, {}, (text) => said.push(text));
    assert.equal(said.length, 1);
    assert.match(said[0], /Retraining gives more/);
    const windows = play(old, session, HOP);
    assert.deepEqual([windows[0].quality, shareOf(windows, isStopped) < 0.05], ['ok', true]);
  });

  it('names swapped leads, and hum that training did not have', () => {
    const swap = (rows) => rows.with(2, rows[4]).with(4, rows[2]);
    const hum = (rows, at) =>
      rows.with(
        at,
        rows[at].map((value, sample) => value + 500 * Math.sin((2 * Math.PI * 50 * sample) / 128)),
      );
    for (const [fault, cause] of [
      [swap, 'C3 and C4 may be swapped'],
      [hum, 'mains hum, most at C3'],
    ])
      assert.ok(shareOf(play(model, withFault(session, fault), HOP), (one) => one.cause === cause) > 0.7, cause);
  });

  it('still sends the probabilities, and can be turned off', () => {
    const stream = withFault(session, 'noisy');
    const [on, off] = ['on', 'off'].map((gate) => play(model, stream, { hop: 1, gate }));
    assert.deepEqual([shareOf(on, isStopped), shareOf(off, isStopped)], [1, 0]);
    assert.deepEqual(
      on.map((one) => one.probabilities),
      off.map((one) => one.probabilities),
    );
  });

  it('keeps a fault out of the running mean', async () => {
    const following = await train(
      simulate(SUBJECT),
      ['epochs', 'filter-bank', ['tangent-space', { recentre: true, timeConstant: 10 }], 'logistic'],
      quiet,
    );
    const after = (fault, gate) => {
      const push = follow(following, { hop: 1, gate });
      if (fault) push(withFault(session, fault));
      return push({ ...session, gap: true }).probabilities;
    };
    for (const fault of ['dead', 'muscle']) assertClose(after(fault, 'on'), after(undefined, 'on'), 1e-12);
    assert.notDeepEqual(after('dead', 'off'), after(undefined, 'off'));
  });

  it('lets pass a class that is itself a burst of muscle', async () => {
    const plain = simulate({ ...SUBJECT, output: 'trials' }).toPlain();
    const clench = (data) => withFault({ ...plain, data }, 'muscle').data;
    const trials = { ...plain, data: plain.data.map((one, at) => (plain.labels[at] === 'left' ? clench(one) : one)) };
    const windows = play(await train(trials, CSP.slice(1)), withFault(session, 'muscle', 20), HOP);
    assert.ok(shareOf([...between(windows, 0, 20), ...between(windows, 23)], isStopped) < 0.05);
  });

  it('gives offline predictions a caveat, and marks their trials', async () => {
    const faulty = await predict(model, { ...withFault(session, 'dead'), events: session.events }, {}, quiet);
    assert.deepEqual([...new Set(faulty.quality)], ['unusual']);
    assert.match((await evaluate(faulty)).caveats.join(), /6 of 6 trials are unlike .* C3 is dead/);
    assert.deepEqual((await evaluate(await predict(model, session))).caveats, []);
  });

  it('turns the statuses yellow with the cause, and gives no command, in a flow', async () => {
    const flow = await deploy([
      { id: 'model', type: 'bci-model', hop: 0.5, wires: [['decision'], ['kept']] },
      { id: 'decision', type: 'bci-decision', threshold: 0, dwell: 0, timeout: 600, send: 'always', wires: [['out']] },
    ]);
    flow.send(model);
    const { data, ...rest } = withFault(session, 'dead', 4);
    flow.send({ ...rest, data: data.map((row) => row.slice(0, 8 * 128)), replay: true });
    let last;
    do last = (await flow.next()).decision;
    while (last.reason !== 'unusual');
    assert.deepEqual([last.command, last.cause.startsWith('C3')], ['none', true]);
    for (const id of ['model', 'decision'])
      await until(() => flow.status(id).fill === 'yellow' && /C3 is dead/.test(flow.status(id).text), id);
  });

  it('is refused where the file has limits for other channels', () => {
    const file = model.toPlain();
    assert.throws(
      () => modelFromJson(resealed({ ...file, gate: { ...file.gate, level: [1] } })),
      /gate is for other channels/,
    );
  });
});

describeWithData('The gate, on a real Cyton recording', () => {
  it('gives no command during jaw clenches and blinks', async () => {
    const plain = (
      await read(dataPath('formats/openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt'), {}, quiet)
    ).toPlain();
    // The recording has no task, so its calm part is split into two classes that mean nothing.
    const events = Array.from({ length: 24 }, (_, at) => ({ onset: 20 + 2 * at, label: at % 2 ? 'left' : 'right' }));
    for (const stages of [CSP, ['epochs', 'filter-bank', ['tangent-space', { recentre: true }], 'logistic']]) {
      const windows = play(await train({ ...plain, events }, stages, quiet), plain, {}, { threshold: 0 });
      for (const [from, to] of [
        [5.5, 7],
        [8.5, 14.5],
        [16, 18],
        [82.5, 85.5],
      ])
        assert.equal(shareOf(between(windows, from, to), isCommand), 0, `${from} to ${to} s`);
      assert.ok(shareOf(between(windows, 22, 70), isStopped) < 0.1);
    }
  });
});

const assert = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const bci = require('../..');
const { assertClose, dataPath, describeWithData, scratchFolder } = require('../support/data');
const { between, isCommand, play, shareOf, withFault } = require('../support/faults');
const { chain, deploy, undeploy } = require('../support/flow');
const { until } = require('../support/node-red');
const { nodesOf, quiet } = require('../support/pipelines');
const { mean } = require('../support/signals');

const SUBJECT = { channels: 'C3, Cz, C4, Pz', rate: 128, trials: 20, difficulty: 0.3 };
const OWN = ['epochs', 'filter-bank', 'tangent-space', 'logistic'];
const logOdds = ({ probabilities, classes }) =>
  probabilities.map((row) => Math.log(row[classes.indexOf('left')] / row[classes.indexOf('right')]));
const changed = (plain, change) => ({
  ...plain,
  data: plain.data.map((row, at) => row.map((value, sample) => change(value, sample / plain.rate, at))),
});

describe('The starter model', () => {
  const hands = bci.starter('hands');
  let session;
  before(() => (session = bci.simulate({ ...SUBJECT, rate: 250 }).toPlain()));
  afterEach(undeploy);

  it('is an ordinary model file, with its credit', () => {
    const { classes, input, origin } = bci.modelFromJson(bci.modelToJson(hands)).toPlain();
    assert.deepEqual(
      [classes, input.names],
      [
        ['left', 'right'],
        ['C3', 'C4'],
      ],
    );
    assert.match(`${origin.credit} ${origin.licence}`, /Schalk.*Open Data Commons/);
    assert.throws(() => bci.starter('feet'), /no starter model "feet"/);
  });

  for (const rate of [125, 250, 512]) {
    it(`beats chance at ${rate} Hz, live within the first minute`, () => {
      const correct = [1, 2, 3, 4].flatMap((subject) => {
        const plain = bci.simulate({ ...SUBJECT, channels: 'C3, C4', subject, rate, trials: 10 }).toPlain();
        const windows = play(hands, plain, { hop: 0.5 });
        const cues = plain.events.filter(({ onset }) => onset > 9 && onset < 57);
        return cues
          .map(({ onset }) => windows.find(({ time }) => time >= onset + 2.5))
          .map((window, at) => Number(window.quality === 'ok' && window.label === cues[at].label));
      });
      // Guessing gets this far under one time in a hundred.
      assert.ok(mean(correct) > 0.5 + 1.17 / Math.sqrt(correct.length), `${mean(correct)} of ${correct.length}`);
    });
  }

  it('gives the same at any gain and offset, and with hum, on a recording, trials and a stream', async () => {
    const rough = changed(
      session,
      (value, time, at) =>
        45 *
        (value +
          60_000 * (at - 1) +
          400 * Math.sin(2 * Math.PI * 50 * time + at) +
          200 * Math.sin(2 * Math.PI * 60 * time)),
    );
    const trialsOf = async (plain) => (await bci.run(plain, ['epochs'])).toPlain();
    const answers = async (plain) => [
      (await bci.predict(hands, plain, {}, quiet)).probabilities,
      (await bci.predict(hands, await trialsOf(plain), {}, quiet)).probabilities,
      between(play(hands, plain, { hop: 0.5 }), 30).map((window) => window.probabilities),
    ];
    const expected = await answers(session);
    for (const plain of [rough, changed(session, (value) => value * 1e-6)])
      assertClose(await answers(plain), expected, 0.05);
  });

  it('gives no command until it has settled, and does not settle on a dead electrode', () => {
    const clean = play(hands, session, { hop: 0.25 }, { threshold: 0 });
    assert.equal(
      shareOf(between(clean, 0, 9), (window) => window.cause === 'settling' && !isCommand(window)),
      1,
    );
    assert.ok(shareOf(between(clean, 11), isCommand) > 0.5);
    const late = play(hands, withFault(session, 'dead', 0, 30), { hop: 0.25 }, { threshold: 0 });
    assert.equal(shareOf(between(late, 0, 38), isCommand), 0);
    assert.ok(shareOf(between(late, 42), isCommand) > 0.5);
    for (const fault of ['dead', 'noisy', 'muscle', 'counts'])
      assert.equal(
        shareOf(between(play(hands, withFault(session, fault, 20), { hop: 0.5 }, { threshold: 0 }), 21), isCommand),
        0,
        fault,
      );
  });

  it('finds the mean of trials that come one at a time', async () => {
    const flow = await deploy([{ id: 'model', type: 'bci-model', starter: 'hands', wires: [['out'], ['kept']] }]);
    const { data, labels, rate, channels } = bci.simulate({ ...SUBJECT, trials: 40, output: 'trials' }).toPlain();
    const found = [];
    for (const trial of data)
      found.push(
        (await flow.run({ data: [trial.map((row) => row.map((value) => 1000 * value))], rate, channels })).labels[0],
      );
    assert.ok(mean(found.slice(10).map((label, at) => Number(label === labels[at + 10]))) > 0.75);
    assert.match(flow.warnings('model').join(), /needs 10 trials/);
  });

  it('finds its electrodes under the names that amplifiers give them, unless two are alike', async () => {
    const answer = async (channels) => (await bci.predict(hands, { ...session, channels }, {}, quiet)).probabilities;
    const expected = await answer(session.channels);
    for (const form of ['EEG:#', 'eeg-#', 'EEG #-REF'])
      assert.deepEqual(await answer(session.channels.map((name) => form.replace('#', name))), expected, form);
    await assert.rejects(answer(['EEG:C3', 'EEG C3', 'C4', 'Pz']), /needs C3,/);
  });

  it("says why a Muse's electrodes cannot work", async () => {
    const muse = { ...session, channels: ['TP9', 'AF7', 'AF8', 'TP10'] };
    const why = /needs C3 and C4, and the data has TP9.*motor cortex.*Muse/;
    await assert.rejects(bci.predict(hands, muse), why);
    assert.throws(() => play(hands, muse), why);
  });

  it("decides until the user's own model arrives, and both nodes say so", async () => {
    const flow = await deploy([
      { id: 'model', type: 'bci-model', starter: 'hands', hop: 0.5, wires: [['out', 'decision'], ['kept']] },
      { id: 'decision', type: 'bci-decision', threshold: 0, dwell: 0, timeout: 600, wires: [['command']] },
    ]);
    const piece = (first, end) => ({
      ...session,
      events: [],
      data: session.data.map((row) => row.slice(first, end)),
      first,
      replay: true,
    });
    assert.equal((await flow.run(piece(0, 4000))).starter, 'hands');
    await until(
      () =>
        /^starter: (left|right)/.test(flow.status('model').text) && /no rest class/.test(flow.status('decision').text),
      'the statuses',
    );
    assert.match(flow.warnings('decision').join(), /knows no rest class/);
    flow.send(await bci.train(session, OWN));
    assert.equal((await flow.run(piece(4000, 4500))).starter, undefined);
    await until(() => /^own model: /.test(flow.status('model').text), 'the status');
  });
});

describe('A prior', () => {
  let recording, model, other;
  before(async () => {
    recording = bci.simulate(SUBJECT);
    other = bci.simulate({ ...SUBJECT, seed: 2 });
    model = await bci.train(recording, OWN);
  });
  afterEach(undeploy);

  it('adds its log-odds, times the weight, in one file, offline and live', async () => {
    const both = bci.modelFromJson(bci.modelToJson(bci.withPrior(model, { weight: 0.5 })));
    // On a half second, a cue lies on a sample at both models' rates.
    const plain = other.toPlain();
    plain.events = plain.events.map((event) => ({ ...event, onset: Math.round(2 * event.onset) / 2 }));
    const offline = (one) => bci.predict(one, plain, {}, quiet);
    const live = (one) => bci.follow(one, { hop: 0.5, gate: 'off' }, quiet)(plain);
    for (const apply of [offline, live]) {
      const [own, prior, sum] = [await apply(model), await apply(bci.starter()), await apply(both)].map(logOdds);
      assertClose(
        sum,
        prior.map((value, at) => own[at] + 0.5 * value),
        1e-6,
      );
    }
  });

  it('leaves the other classes their share', async () => {
    const three = await bci.train(bci.simulate({ ...SUBJECT, classes: 3, trials: 30 }), OWN);
    const [own, both] = await Promise.all(
      [three, bci.withPrior(three)].map((one) => bci.predict(one, other, {}, quiet)),
    );
    const feet = ({ classes, probabilities }) => probabilities.map((row) => row[classes.indexOf('feet')]);
    assert.deepEqual(feet(both), feet(own));
    assertClose(
      both.probabilities.map((row) => row[0] + row[1] + row[2]),
      both.labels.map(() => 1),
      1e-12,
    );
    assert.notDeepEqual(both.probabilities, own.probabilities);
  });

  it('is held fixed in the folds, and a score says when it has seen the test trials', async () => {
    const plain = recording.toPlain();
    // Under these labels the model learns nothing, so what the score shows is the prior's own accuracy.
    const mute = await bci.train(plain, ['epochs', 'filter-bank', 'tangent-space', ['logistic', { c: 1e-9 }]]);
    const yesterday = await bci.train(other, OWN);
    const score = await bci.evaluate(bci.withPrior(mute, { prior: yesterday, weight: 10 }));
    assert.deepEqual(
      [score.confusion, score.caveats],
      [(await bci.evaluate(await bci.predict(yesterday, plain))).confusion, []],
    );
    const leaky = bci.withPrior(mute, { prior: model });
    for (const subject of [leaky, await bci.predict(bci.withPrior(yesterday, { prior: model }), plain)])
      assert.match((await bci.evaluate(subject)).caveats.join(), /prior .* was trained on 20 of these 20 trials/);
  });

  it('stays through tuning and a rehearsal, and is in the report', async () => {
    const tuned = await bci.tune(bci.withPrior(model), { grid: 'epochs.end = 2, 2.5', folds: 2 }, quiet);
    const rehearsed = await bci.rehearse(tuned, { hop: 0.5, budget: 10 }, quiet);
    assert.deepEqual([rehearsed.priors, rehearsed.rehearsal.cues], [[{ name: 'hands', weight: 1 }], 20]);
    assert.match(await bci.plot(rehearsed, { format: 'html' }), /fixed prior model \(hands\)/);
  });

  it('watches its own channels, and needs no new settling when the model is refitted', async () => {
    const { Predictor } = require('../../dist/src/live/decide/predictor');
    const { finish } = require('../../dist/src/tasks/pause');
    const central = async (data) => bci.withPrior(await bci.train(data, [['channels', { pick: 'Cz, Pz' }], ...OWN]));
    const { data, ...rest } = withFault(other.toPlain(), 'dead', 30);
    const predictor = new Predictor(0.5);
    const causes = (first, end) =>
      finish(predictor.push({ ...rest, data: data.map((row) => row.slice(128 * first, 128 * end)), replay: true }))
        .predictions.causes;
    predictor.use((await central(recording)).chain);
    assert.equal(causes(0, 20)[0], 'settling');
    predictor.use((await central(other)).chain);
    assert.equal(causes(20, 30)[0], '');
    assert.match(causes(30, 40).at(-1), /C3 is dead/);
  });

  it('comes from a file in a flow, and a bad one is refused by its cause', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'lab.json'), bci.modelToJson(model));
    const prior = (id, path) => ({ id, type: 'bci-prior', prior: path, wires: [['out']] });
    const flow = await deploy([...chain(...nodesOf(OWN), prior('prior', 'lab.json')), prior('lost', 'no.json')], {
      fileWorkingDirectory: folder,
    });
    assert.deepEqual((await flow.run(other)).priors, [{ name: 'lab.json', weight: 1 }]);
    assert.match(await flow.error(model, 'lost'), /no file .*no\.json/);
    const renamed = await bci.train(recording, [['epochs', { events: 'left=a, right=b' }], ...OWN.slice(1)]);
    assert.throws(() => bci.withPrior(renamed), /must share two classes/);
    const frontal = await bci.train(bci.simulate({ ...SUBJECT, channels: 'F3, F4' }), OWN);
    assert.throws(() => bci.withPrior(frontal), /needs C3 and C4/);
  });
});

describeWithData('The starter, on a person whom it was trained on', () => {
  it('says so in a score of itself, and of a model that it serves', async () => {
    const recording = await bci.read(dataPath('eegmmidb/S001R04.edf'));
    const trials = await bci.run(recording, [['epochs', { events: 'T1=left, T2=right' }]]);
    assert.match(
      (await bci.evaluate(await bci.predict(bci.starter(), trials, {}, quiet))).caveats[0],
      /trained on 15 of these 15/,
    );
    const own = await bci.train(trials, [['channels', { pick: 'C3, C4' }], ...OWN.slice(1)]);
    assert.match(
      (await bci.evaluate(bci.withPrior(own))).caveats.join(),
      /prior \(hands\) was trained on 15 of these 15/,
    );
  });
});

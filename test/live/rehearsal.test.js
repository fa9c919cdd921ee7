const assert = require('node:assert/strict');
const bci = require('../..');
const { choose, outcomeOf } = require('../../dist/src/live/decide/rehearsal/choose');
const { countCommands } = require('../../dist/src/live/decide/rehearsal/count');
const { poissonInterval, poissonUpper } = require('../../dist/src/stats/poisson');
const { Random } = require('../../dist/src/stats/random');
const { assertClose } = require('../support/data');
const { play } = require('../support/faults');
const { chain, deploy, undeploy } = require('../support/flow');
const { nodesOf, quiet } = require('../support/pipelines');
const { times } = require('../support/signals');

const RATE = 100;
const CHANNELS = ['C3', 'Cz', 'C4'];
const SPANS = ['epochs', { events: 'left, right, none', mode: 'spans', length: 1, step: 0.5 }];
const STAGES = [SPANS, 'filter-bank', 'tangent-space', 'logistic'];
const OPTIONS = { budget: 2, hop: 0.25 };

/** Noise in which a hand damps the opposite side by `effect`. Each cue of 3 s follows a rest of 4 s. */
function calibration(effect, seed = 1, cues = 20) {
  const random = new Random(seed);
  const events = times(cues, (cue) => [
    { onset: 7 * cue, duration: 4, label: 'none' },
    { onset: 7 * cue + 4, duration: 3, label: cue % 2 ? 'left' : 'right' },
  ]).flat();
  const damped = (at) => (at % 700 < 400 ? undefined : Math.floor(at / 700) % 2 ? 'C4' : 'C3');
  const data = CHANNELS.map((name) =>
    times(700 * cues + RATE, (at) => 10 * random.normal() * (damped(at) === name ? 1 - effect : 1)),
  );
  return { data, rate: RATE, channels: CHANNELS, events };
}

describe('A rehearsal', () => {
  let model, rehearsed;
  const said = [];
  before(async () => {
    model = await bci.train(calibration(0.6), STAGES, quiet);
    rehearsed = await bci.rehearse(model, OPTIONS, (text) => said.push(text));
  });
  afterEach(undeploy);

  it('counts the cues and the rest by their spans, and finds that a good model controls', () => {
    const { cues, hits, wrong, restMinutes, delay, falseBound, controls, curve, threshold } = rehearsed.rehearsal;
    // Each rest counts from 3/4 of a window after its start to 1/4 after its end.
    assertClose(restMinutes, (20 * (4 - 0.5)) / 60, 1e-12);
    assert.deepEqual([cues, hits >= 18, wrong, controls, said], [20, true, 0, true, []]);
    assert.ok(delay > 0.5 && delay < 2 && falseBound <= 2, `${delay} ${falseBound}`);
    assert.equal(curve.find((point) => point.threshold === threshold).hits, hits);
    assert.equal(model.rehearsal, undefined);
  });

  it('leaves a rule that survives the file, and decides as its numbers do', () => {
    const loaded = bci.modelFromJson(bci.modelToJson(rehearsed));
    assert.deepEqual(loaded.rehearsal, rehearsed.rehearsal);
    const { threshold, smoothing, dwell } = loaded.rehearsal;
    const commands = (own, rule) =>
      play(own, calibration(0.6, 2, 4), { hop: 0.25 }, rule).map(({ command }) => command);
    const byRule = commands(loaded, { threshold: 'model', smoothing: 0, dwell: 9 });
    assert.deepEqual(byRule, commands(model, { threshold, smoothing, dwell }));
    assert.deepEqual([...new Set(byRule)].sort(), ['left', 'none', 'right']);
    assert.deepEqual([...new Set(commands(model, { threshold: 'model' }))], ['none']);
  });

  it('does not leak: a model that has learned noise by heart cannot control anything', async () => {
    const stages = [
      ['epochs', { ...SPANS[1], step: 0.25 }],
      'filter-bank',
      ['tangent-space', { delays: 7 }],
      ['logistic', { c: 100 }],
    ];
    const noise = await bci.train(calibration(0, 3, 10), stages, quiet);
    const { accuracy } = await bci.evaluate(await bci.predict(noise, calibration(0, 3, 10), {}, quiet));
    assert.ok(accuracy > 0.95, `${accuracy}`);
    const warnings = [];
    const { rehearsal } = await bci.rehearse(noise, { budget: 6, hop: 0.5 }, (text) => warnings.push(text));
    assert.equal(rehearsal.controls, false);
    assert.match(warnings[0], /cannot control anything/);
  });

  it('takes the pauses as rest where there is no class for it, and repeats a search', async () => {
    const two = await bci.train(
      calibration(0.6, 1, 10),
      [['epochs', { events: 'left, right' }], ...STAGES.slice(1)],
      quiet,
    );
    const tuned = await bci.tune(two, { grid: 'logistic.c = 1, 10', folds: 2 }, quiet);
    const result = await bci.rehearse(tuned, { budget: 5, hop: 0.5 }, quiet);
    assertClose(result.rehearsal.restMinutes, (9 * (4 - 1)) / 60, 1e-12);
    assert.match(result.rehearsal.caveats.join(), /pauses between cues/);
    assert.deepEqual(result.tuning, tuned.tuning);
  });

  it('loses its rule, with a warning, when the model is changed', async () => {
    const warnings = [];
    assert.equal(bci.withPrior(rehearsed, {}, (text) => warnings.push(text)).rehearsal, undefined);
    assert.match(warnings[0], /Put bci-rehearse after bci-prior/);
  });

  it('is plotted, and is in the report', async () => {
    assert.match(await bci.plot(rehearsed, { figures: 'commands' }), /false commands a minute/);
    assert.match(await bci.plot(await bci.evaluate(rehearsed), { format: 'html' }), /Hits against false commands/);
  });

  it('refuses what it cannot play', async () => {
    const trials = (await bci.run(calibration(0.6), [SPANS])).toPlain();
    await assert.rejects(bci.rehearse(await bci.train(trials, STAGES.slice(1), quiet)), /began with trials/);
    await assert.rejects(bci.rehearse(model.withoutData()), /holds no calibration/);
    await assert.rejects(
      bci.rehearse(await bci.train(calibration(0.6, 1, 6), STAGES, quiet)),
      /too few cues of left, right/,
    );
    await assert.rejects(bci.rehearse({}), /Model/);
  });

  it('gives the same in a flow, where the decision follows the rule', async () => {
    const flow = await deploy(
      chain(
        ...nodesOf(STAGES),
        { type: 'bci-rehearse', ...OPTIONS },
        { type: 'bci-model', hop: 0.25, wires: [['decision'], ['kept']] },
        { type: 'bci-decision', threshold: 'model', timeout: 600, send: 'always' },
      ),
    );
    flow.send(calibration(0.6));
    const kept = await flow.next('kept');
    assert.deepEqual([kept.rehearsal, flow.status('rehearse').fill], [rehearsed.rehearsal, 'green']);
    flow.send({ ...calibration(0.6, 2, 4), first: 0, replay: true }, 'model');
    const expected = play(rehearsed, calibration(0.6, 2, 4), { hop: 0.25 }, { threshold: 'model' });
    for (const { command } of expected) assert.equal((await flow.next()).payload, command);
    assert.deepEqual(flow.warnings('decision'), []);
  });
});

describe('Counting commands', () => {
  it('goes by when each begins', () => {
    const periods = [
      ['none', 0, 6],
      ['left', 6, 10],
      ['none', 10, 16],
      ['right', 16, 20],
      ['none', 20, 26],
    ].map(([label, start, end]) => ({ label, start, end }));
    // With 2 s windows the spans are 1.5–6.5, 6.5–10.5, 11.5–16.5, 16.5–20.5 and 21.5–26.5.
    const begins = {
      1: 'left',
      6.25: 'left',
      8: 'left',
      9.5: 'right',
      11: 'left',
      17: 'left',
      19: 'right',
      26.25: 'right',
    };
    const ends = times(110, (at) => at / 4);
    const classes = ['left', 'none', 'right'];
    const predictions = {
      classes,
      times: ends,
      probabilities: ends.map((time) => classes.map((name) => Number(name === (begins[time] ?? 'none')))),
    };
    const counts = countCommands(
      predictions,
      periods,
      { threshold: 0.5, smoothing: 0, dwell: 0 },
      { rate: 1, window: 2, hop: 0.25, delay: 0 },
    );
    assert.deepEqual(counts, { delays: [2], wrong: 1, falseCommands: 2 });
  });
});

describe('Choosing a threshold', () => {
  const chosen = (falses, restMinutes, budget, [hits, wrong] = [15, 1]) => {
    const curve = falses.map((falseCommands, at) =>
      outcomeOf(at / 10, [{ delays: times(hits, () => 1), wrong, falseCommands }], restMinutes),
    );
    return choose({ curve, cues: 20, cueMinutes: 1, restMinutes, commands: 2 }, budget);
  };

  it("uses Garwood's limits", () => {
    // scipy.stats.chi2.ppf(q, df) / 2, and a closed form.
    assertClose(
      [poissonInterval(0), poissonInterval(5)],
      [
        [0, 3.688879],
        [1.623486, 11.668332],
      ],
      1e-6,
    );
    assertClose(poissonUpper(0, 0.2), Math.log(5), 1e-9);
  });

  it('holds the upper bound against the budget, at that threshold and all above', () => {
    // In two minutes, 2 commands are a rate of 1 with a bound of 2.14, and 1 has a bound of 1.50.
    assert.equal(chosen([0, 9, 2, 1, 0], 2, 2).threshold, 0.3);
  });

  it('says how much more rest a budget needs', () => {
    const { threshold, moreRest, verdict } = chosen([3, 1, 0, 0], 1, 0.25);
    assertClose([threshold, moreRest], [0.2, 4 * Math.log(5) - 1], 1e-9);
    assert.match(verdict, /Record at least 5.5 minutes more/);
  });

  it('says when no threshold keeps it, and when luck could give the hits', () => {
    assert.match(chosen([9, 9], 2, 1).verdict, /No threshold keeps the budget/);
    assert.deepEqual(
      [
        [9, 2],
        [6, 3],
        [0, 0],
      ].map((record) => chosen([0], 2, 1, record).controls),
      [true, false, false],
    );
  });
});

const assert = require('node:assert/strict');
const { join } = require('node:path');
const { evaluate, predict, read, run, simulate, train, tune, write } = require('../..');
const { stageNamed } = require('../../dist/src/stages');
const { Random } = require('../../dist/src/stats/random');
const { assertClose, scratchFolder } = require('../support/data');
const { chain, deploy, undeploy } = require('../support/flow');
const { quiet } = require('../support/pipelines');
const { mean, noiseTrials, times } = require('../support/signals');

const CSP = ['csp', 'log-power', 'lda'];

async function overSeeds(count, accuracy) {
  const all = [];
  for (let seed = 1; seed <= count; seed++) all.push(await accuracy(seed));
  return mean(all);
}

/** The data that each fit of a stage is given while `work` runs. */
async function fitsOf(name, work) {
  const stage = stageNamed(name);
  const { fit } = stage;
  const seen = [];
  stage.fit = (data, ...rest) => (seen.push(data), fit(data, ...rest));
  await work().finally(() => (stage.fit = fit));
  return seen;
}

describe('A cross-validated score', () => {
  afterEach(undeploy);

  it('averages chance on noise with 64 channels and 40 trials, which the fit itself gets all right', async () => {
    const accuracy = await overSeeds(30, async (seed) => {
      const data = noiseTrials({ seed, channels: 64 });
      const model = await train(data, ['filter-bank', ...CSP]);
      assert.deepEqual((await predict(model, data)).labels, data.labels);
      return (await evaluate(model)).accuracy;
    });
    assertClose(accuracy, 0.5, 0.05);
  });

  it('averages chance on noise through selection, KCCA and the SVM', async () => {
    const stages = [['filter-bank', { bands: '4-40/12' }], 'csp', 'log-power', 'select', 'kcca', 'svm'];
    assertClose(
      await overSeeds(
        30,
        async (seed) => (await evaluate(await train(noiseTrials({ seed, channels: 12 }), stages))).accuracy,
      ),
      0.5,
      0.05,
    );
  });

  it('averages chance after tuning over 20 candidates on noise, though the best candidate looks good', async () => {
    const best = [];
    const accuracy = await overSeeds(25, async (seed) => {
      const model = await train(noiseTrials({ seed, channels: 8 }), ['filter-bank', ...CSP]);
      const tuned = await tune(model, {
        grid: 'csp.pairs = 1, 2, 3, 4; filter-bank.bands = 2-8, 8-16, 16-24, 24-32, 32-40',
      });
      assert.equal(tuned.tuning.table.length, 20);
      best.push(tuned.tuning.table[tuned.tuning.best].score);
      return (await evaluate(tuned)).accuracy;
    });
    assertClose(accuracy, 0.5, 0.05);
    assert.ok(mean(best) > 0.6);
  });

  it('averages chance on overlapping windows of noise, even where they were cut elsewhere and shuffled', async () => {
    const accuracy = await overSeeds(20, async (seed) => {
      const { data, labels } = noiseTrials({ seed, trials: 20, channels: 16, samples: 150 });
      const windows = new Random(seed).shuffled(
        data.flatMap((trial, cue) =>
          times(6, (step) => [trial.map((row) => row.slice(10 * step, 10 * step + 100)), labels[cue]]),
        ),
      );
      const score = await evaluate(
        await train({ data: windows.map(([rows]) => rows), labels: windows.map(([, label]) => label), rate: 100 }, CSP),
        { scheme: 'stratified' },
      );
      assert.equal(score.independent, 20);
      return score.accuracy;
    });
    assertClose(accuracy, 0.5, 0.07);
  });

  it('equals training on some runs and predicting the other by hand', async () => {
    const plain = (await run(simulate({ runs: 3, trials: 16, channels: 8, difficulty: 0.7 }), ['epochs'])).toPlain();
    const side = (isIn) => ({
      rate: plain.rate,
      ...Object.fromEntries(
        ['data', 'labels'].map((key) => [key, plain[key].filter((_, trial) => isIn(plain.groups[trial]))]),
      ),
    });
    const stages = ['filter-bank', ['pca', { keep: 6 }], ['csp', { pairs: 2 }], 'log-power', 'kcca', 'logistic'];
    const score = await evaluate(await train(plain, stages), { scheme: 'groups' });
    for (const group of [0, 1, 2]) {
      const held = await evaluate(
        await predict(
          await train(
            side((own) => own !== group),
            stages,
          ),
          side((own) => own === group),
        ),
      );
      assert.deepEqual([score.folds[group].correct, held.caveats], [held.correct, []]);
    }
  });

  for (const name of ['pca', 'ica']) {
    it(`refits ${name} ahead of the epochs without the test trials' samples`, async () => {
      const early = [name, name === 'ica' ? { iterations: 5 } : {}];
      const model = await train(simulate({ trials: 20, channels: 6 }), [early, 'epochs', ...CSP], quiet);
      const fits = await fitsOf(name, () => evaluate(model));
      const isTouched = ({ start, end }, { segments }) =>
        segments.some((segment) => segment.start < end && start < segment.end);
      assert.equal(fits.length, 5);
      for (const trial of model.trials) assert.equal(fits.filter((fit) => !isTouched(trial, fit)).length, 1);
    });
  }

  it('warns of drift where each class is one span', async () => {
    const stages = [['epochs', { mode: 'spans', length: 1 }], 'log-power', 'lda'];
    const { caveats } = await evaluate(await train(simulate({ preset: 'eyes', trials: 2 }), stages), { folds: 3 });
    assert.match(caveats[0], /Slow drift/);
  });

  it('says so when "held-out" predictions are of the training trials', async () => {
    const model = await train(simulate({ trials: 20 }), ['epochs', 'filter-bank', ...CSP]);
    assert.match(
      (await evaluate(await predict(model, simulate({ trials: 20 })))).caveats[0],
      /trained on 20 of these 20/,
    );
    assert.deepEqual((await evaluate(await predict(model, simulate({ trials: 20, seed: 2 })))).caveats, []);
  });

  it('knows the training trials also behind a dead channel, or when they are cut another way', async () => {
    const plain = simulate({ trials: 20 }).toPlain();
    plain.data[0].fill(0);
    const model = await train(plain, ['epochs', 'filter-bank', ...CSP]);
    assert.equal((await predict(model, await run(plain, [['epochs', { start: 0.6, end: 2.6 }]]))).seen, 20);
  });

  it('warns where each class is a run of its own', async () => {
    const data = noiseTrials();
    assert.match(
      (await evaluate(await train({ ...data, groups: data.labels }, ['log-power', 'lda']))).caveats[0],
      /recorded apart/,
    );
  });

  it('warns where runs of one class each are left out', async () => {
    const data = noiseTrials();
    const model = await train({ ...data, groups: data.labels.map((_, trial) => trial % 4) }, ['log-power', 'lda']);
    assert.match((await evaluate(model, { scheme: 'groups' })).caveats.join(), /far too low/);
  });

  it('warns where a run is a copy of another', async () => {
    const [folder, recording] = [scratchFolder(), simulate({ trials: 12, channels: 4 })];
    for (const name of ['a.edf', 'b.edf']) await write(recording, { path: join(folder, name) }, quiet);
    const model = await train(await read(join(folder, '*.edf'), {}, quiet), ['epochs', 'log-power', 'lda']);
    assert.match((await evaluate(model, { scheme: 'groups' })).caveats.join(), /24 test trials had a copy/);
  });

  it('of held-out trials names a channel that has died', async () => {
    const model = await train(simulate({ trials: 20 }), ['epochs', 'filter-bank', ...CSP]);
    const fresh = simulate({ trials: 20, seed: 2 }).toPlain();
    fresh.data[fresh.channels.indexOf('C3')].fill(0);
    assert.match((await evaluate(await predict(model, fresh, {}, quiet))).caveats.join(), /: C3 \(20 of 20 trials\)\./);
  });

  it('is not made from the rounding error that ICA leaves in a dead channel', async () => {
    const plain = simulate({ trials: 20, blinks: true }).toPlain();
    plain.data[plain.channels.indexOf('Pz')].fill(0);
    await assert.rejects(
      train(plain, ['ica', 'epochs', 'filter-bank', 'log-power', 'lda'], quiet),
      /Channel Pz is flat/,
    );
  });

  it('cannot be had from data in another band than a broken chain began with', async () => {
    const filtered = (bands) => run(noiseTrials(), [['filter-bank', { bands }]]);
    const model = await train((await filtered('8-30')).toPlain(), CSP, quiet);
    await assert.rejects(predict(model, await filtered('30-45')), /filtered to 30-45 Hz.*trained on 8-30 Hz/);
  });

  it("keeps bands apart that a Function node passes on by their channels' names alone", async () => {
    const filtered = await run(noiseTrials(), [['filter-bank', { bands: '8-12, 16-24' }]]);
    const { data, rate, labels, channels } = filtered.toPlain();
    const features = async (trials) => (await run(trials, [['csp', { pairs: 1 }], 'log-power'])).toPlain().data;
    assertClose(await features({ data, rate, labels, channels }), await features(filtered), 1e-9);
  });

  it('cannot be had from test trials that CSP was fitted to', async () => {
    const features = (seed) => run(noiseTrials({ seed, channels: 16 }), ['csp', 'log-power']);
    const model = await train((await features(1)).toPlain(), ['lda']);
    await assert.rejects(predict(model, await features(2)), /bci-csp was fitted to these trials' own labels/);
  });

  it('of held-out trials tells of re-centring, and of other units', async () => {
    const model = await train(noiseTrials(), [['tangent-space', { recentre: true }], 'logistic']);
    const fresh = noiseTrials({ seed: 2 });
    const volts = { ...fresh, data: fresh.data.map((trial) => trial.map((row) => row.map((value) => value / 1e6))) };
    assert.match(
      (await evaluate(await predict(model, volts, {}, quiet))).caveats.join(),
      /1000000 times smaller.*Re-centring used/,
    );
  });

  it('is refused where a Function node has dropped or shuffled overlapping windows', async () => {
    for (const change of ['slice(1)', 'map((_, at, all) => all[(7 * at) % all.length])']) {
      const func = `const { data, labels, rate } = msg.payload.toPlain(); return { payload: { data: data.${change}, labels: labels.${change}, rate } };`;
      const flow = await deploy(
        chain(
          { type: 'bci-epochs', mode: 'spans', step: 0.5 },
          'bci-filter-bank',
          { type: 'function', func, outputs: 1 },
          'bci-log-power',
        ),
      );
      assert.match(await flow.error(simulate({ trials: 10, channels: 3 })), /dropped or reordered/);
      await undeploy();
    }
  });

  it('keeps repeated rows of plain features on one side', async () => {
    const { data, labels } = (await run(noiseTrials({ channels: 16 }), ['log-power'])).toPlain();
    const model = await train({ data: [...data, ...data], labels: [...labels, ...labels] }, [
      ['svm', { kernel: 'rbf', c: 100, gamma: 10 }],
    ]);
    const { accuracy, independent } = await evaluate(model, { scheme: 'stratified' });
    assert.ok(independent === 40 && accuracy < 0.7);
  });

  it("is refused where a Function node joins CSP's features to another branch's", async () => {
    const func = `const plain = msg.payload.toPlain(); const other = context.get('other'); context.set('other', plain);
      if (other) return { ...msg, payload: { ...plain, names: null, data: plain.data.map((row, at) => [...row, ...other.data[at]]) } };`;
    const nodes = chain(
      'bci-channels',
      { type: 'bci-csp', pairs: 1 },
      'bci-log-power',
      { type: 'function', func, outputs: 1 },
      'bci-lda',
      'bci-evaluate',
    );
    nodes[0].wires[0].push('slow');
    const slow = {
      id: 'slow',
      type: 'function',
      func: 'const wait = setInterval(() => flow.get("go") && (clearInterval(wait), node.send(msg)), 5);',
      outputs: 1,
      wires: [['plain-power']],
    };
    nodes[3].func = `flow.set('go', true); ${func}`;
    const flow = await deploy([...nodes, slow, { id: 'plain-power', type: 'bci-log-power', wires: [['function']] }]);
    assert.match(await flow.error(noiseTrials()), /bci-csp learned from the labels/);
  });

  const FUNCTIONS = {
    'sends toPlain() on': 'msg.payload = msg.payload.toPlain(); return msg;',
    'makes a new message': 'return { payload: msg.payload.toPlain() };',
    'rebuilds the payload':
      'const { data, rate, labels } = msg.payload.toPlain(); msg.payload = { data, rate, labels }; return msg;',
    'rebuilds both':
      'const { data, rate, labels } = msg.payload.toPlain(); return { payload: { data, rate, labels } };',
  };
  for (const [what, func] of Object.entries(FUNCTIONS)) {
    const plain = { type: 'function', func, outputs: 1 };

    it(`is refused where a Function node ${what} after CSP`, async () => {
      const flow = await deploy(
        chain({ type: 'bci-csp', pairs: 1 }, plain, 'bci-log-power', 'bci-lda', 'bci-evaluate'),
      );
      assert.match(await flow.error(noiseTrials()), /bci-csp learned from the labels before the data was made plain/);
    });

    it(`names the lost filter, as does the model, where a Function node ${what}`, async () => {
      const nodes = chain('bci-filter-bank', plain, 'bci-log-power', 'bci-lda', 'bci-evaluate');
      nodes[3].wires[0].push('model');
      const flow = await deploy([...nodes, { id: 'model', type: 'bci-model', wires: [[], ['kept']] }]);
      assert.match((await flow.run(noiseTrials())).caveats[0], /after bci-filter-bank/);
      await flow.next('kept');
      assert.match(flow.warnings('model')[0], /lacks bci-filter-bank/);
    });
  }
});

describe('Tuning', () => {
  afterEach(undeploy);
  const recording = simulate({ trials: 40, channels: 8, difficulty: 0.3 });
  const STAGES = ['epochs', 'filter-bank', ...CSP];

  it("scores each candidate as evaluating it alone would, and gives the winner's own fit", async () => {
    const tuned = await tune(await train(recording, STAGES), {
      grid: 'filter-bank.bands = 40-60, 8-13; epochs.end = 1.5, 2.5',
      metric: 'auc',
    });
    const { table, best } = tuned.tuning;
    for (const [row, { options, score }] of table.entries()) {
      const alone = await train(recording, [
        ['epochs', { end: options['epochs.end'] }],
        ['filter-bank', { bands: options['filter-bank.bands'] }],
        ...CSP,
      ]);
      assertClose(score, (await evaluate(alone)).auc, 1e-12);
      if (row === best) assert.deepEqual(tuned.steps, alone.steps);
    }
    assert.equal(table[best].options['filter-bank.bands'], '8-13');
    const { folds } = await evaluate(tuned);
    assert.ok(folds.every(({ chosen }) => chosen['filter-bank.bands'] === '8-13'));
  });

  it('does the work that candidates share once', async () => {
    const model = await train(recording, STAGES);
    const fits = await fitsOf('csp', () => tune(model, { grid: 'lda.shrinkage = 0, 0.1, 0.2, 0.5; csp.pairs = 1, 2' }));
    assert.equal(fits.length, 2 * 5 + 1);
  });

  it('goes on past a candidate that fails, and says so', async () => {
    const warnings = [];
    const { tuning } = await tune(await train(recording, STAGES), { grid: 'filter-bank.bands = 8-300, 8-30' }, (text) =>
      warnings.push(text),
    );
    assert.deepEqual([tuning.best, tuning.table[0].score], [1, null]);
    assert.match(warnings[0], /1 of 2 candidates failed.*half the sampling rate/);
  });

  it('names a stage, option or value that is wrong, or that would change nothing', async () => {
    const model = await train(recording, STAGES);
    await assert.rejects(tune(model, { grid: 'svm.c = 1, 2' }), /upstream are epochs, filter-bank, csp/);
    await assert.rejects(tune(model, { grid: 'csp.pears = 1, 2' }), /options of csp are method, pairs/);
    await assert.rejects(tune(model, { grid: 'csp.pairs = 0, 2' }), /csp.pairs: Found "0"/);
    await assert.rejects(tune(model, { grid: 'csp.lag = 1, 2' }), /no effect unless method is cca/);
    await assert.rejects(
      tune(await tune(model, { grid: 'csp.pairs = 1' }), { grid: 'csp.pairs = 2' }),
      /tuned already/,
    );
  });

  it('sends its table beside the Model in a flow', async () => {
    const flow = await deploy(
      chain(...STAGES.map((name) => `bci-${name}`), { type: 'bci-tune', grid: 'csp.pairs = 1, 2' }),
    );
    flow.send(recording);
    const { payload, tuning } = await flow.next();
    assert.deepEqual([payload.tuning, tuning.table.length], [tuning, 2]);
    assert.match(flow.status('tune').text, /^csp.pairs \d \(best of 2\)/);
  });
});

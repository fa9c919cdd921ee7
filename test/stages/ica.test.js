const assert = require('node:assert/strict');
const { evaluate, run, simulate, train } = require('../..');
const { dot, fromRows, multiply, rowsOf, sum } = require('../../dist/src/linalg/matrix');
const { simulatePart } = require('../../dist/src/simulator/simulate');
const expected = require('../fixtures/stages/ica.json');
const { assertClose } = require('../support/data');
const { chain, deploy, undeploy } = require('../support/flow');
const { quiet } = require('../support/pipelines');

const mixed = { data: expected.data, rate: 100 };
const fit = (data, options, warn = quiet) => run(data, [['ica', options]], warn);
const bandOf = (cleaned) => cleaned.steps.at(-1).params.bands[0];
const removedIn = (cleaned) =>
  bandOf(cleaned)
    .components.filter(({ removed }) => removed)
    .map(({ number }) => number);
const cosine = (a, b) => Math.abs(dot(a, b)) / Math.sqrt(dot(a, a) * dot(b, b));
const power = (rows) => sum(rows.map((row) => dot(row, row)));

describe('ICA', () => {
  afterEach(undeploy);

  it("finds scikit-learn's components, from any seed, also with a channel that repeats others", async () => {
    const deficient = { ...mixed, data: [...mixed.data, mixed.data[0].map((value, at) => value - mixed.data[1][at])] };
    for (const [seed, data] of [
      [1, mixed],
      [2, mixed],
      [3, deficient],
    ]) {
      const { patterns, components, converged } = bandOf(await fit(data, { seed, rule: 'none', highPass: 0 }));
      assert.ok(converged && patterns.length === 4);
      expected.patterns.forEach((pattern, index) => {
        const found = patterns.findIndex((own) => cosine(own.slice(0, 4), pattern) > 0.9999);
        assertClose(components[found].kurtosis, expected.kurtosis[index], 0.01);
      });
    }
  });

  it('gives the same components for the same seed, and warns when it does not converge', async () => {
    const warnings = [];
    const [first, second] = [
      await fit(mixed, { iterations: 1 }, (text) => warnings.push(text)),
      await fit(mixed, { iterations: 1 }),
    ];
    assert.deepEqual(bandOf(first), bandOf(second));
    assert.match(warnings[0], /did not converge/);
  });

  for (const settings of [
    {},
    { eog: true, subject: 2 },
    { channels: 'Fp1, Fp2, C3, Cz, C4, P3, P4, Oz', subject: 3, seed: 4 },
    { subject: 5, seed: 2, output: 'trials', trials: 80 },
  ]) {
    it(`by default removes 90% of the blinks' power and keeps 95% of mu's, with ${JSON.stringify(settings)}`, async () => {
      const options = { trials: 30, blinks: true, ...settings };
      const cleaned = await fit(simulate(options), {});
      const eeg = (rows) => rows.filter((_, channel) => cleaned.kinds[channel] === 'eeg');
      const left = (part) => {
        const { rows } = simulatePart(part, options).content.bands[0];
        const after = rowsOf(multiply(cleaned.content.bands[0].mix[0], fromRows(rows)));
        const change = after.map((row, channel) => row.map((value, at) => value - rows[channel][at]));
        return { power: power(eeg(after)) / power(eeg(rows)), change: power(eeg(change)) / power(eeg(rows)) };
      };
      assert.ok(left('blinks').power < 0.1, `${left('blinks').power} of the blinks is left`);
      assert.ok(left('mu').power > 0.95 && left('mu').change < 0.05, `mu: ${JSON.stringify(left('mu'))}`);
    });
  }

  it('by default removes nothing where there are no blinks', async () => {
    assert.deepEqual(removedIn(await fit(simulate({ trials: 20 }), {})), []);
  });

  it('has ready rules for amplitude, EOG, kurtosis and muscle', async () => {
    const [spiky, square, flat, sine] = [0, 1, 2, 3].map((source) =>
      Array.from(
        { length: 4000 },
        (_, at) =>
          [at % 400 < 10 ? 150 : 0, 10 * Math.sign(Math.sin(at / 9)), 8 * Math.sin(2 * at), 5 * Math.sin(at / 2)][
            source
          ],
      ),
    );
    const mixing = fromRows([
      [1, 0.3, 0.2, 0.1],
      [0.2, 1, 0.3, 0.2],
      [0.1, 0.2, 1, 0.3],
      [0.1, 0.3, 0.2, 1],
      [0, 1, 0, 0],
    ]);
    const data = {
      data: rowsOf(multiply(mixing, fromRows([spiky, square, flat, sine]))),
      rate: 100,
      kinds: ['eeg', 'eeg', 'eeg', 'eeg', 'eog'],
    };
    for (const [rule, numbers] of [
      ['amplitude', [1]],
      ['kurtosis', [1]],
      ['eog', [2]],
      ['muscle', [3]],
      ['eog, muscle', [2, 3]],
      ['kurtosis > 8 or eog > 0.7', [1, 2]],
    ]) {
      assert.deepEqual(removedIn(await fit(data, { rule, highPass: 0 })), numbers, rule);
    }
  });

  it('refuses a rule that removes everything, names no measure, is no test, or never ends', async () => {
    await assert.rejects(fit(mixed, { rule: 'variance > 0' }), /remove all 4 components/);
    await assert.rejects(fit(mixed, { rule: 'kurtosys > 8' }), /no measure "kurtosys"/);
    await assert.rejects(fit(mixed, { rule: 'kurtosis + 1' }), /true or false/);
    await assert.rejects(fit(mixed, { rule: '($f := function() { $f() }; $f())' }), /cannot be used/);
    await assert.rejects(fit(mixed, { exclude: '9' }), /no component 9/);
  });

  it('takes an unmixing matrix made elsewhere, with its channels in any order', async () => {
    const unmixing = {
      channels: ['ch4', 'ch3', 'ch2', 'ch1'],
      unmixing: expected.unmixing.map((row) => row.toReversed()),
    };
    const { data } = (await fit(mixed, { unmixing, exclude: '2', highPass: 0 })).toPlain();
    const sources = (rows) => rowsOf(multiply(fromRows(expected.unmixing), fromRows(rows)));
    assertClose(
      sources(data),
      sources(mixed.data).with(
        1,
        mixed.data[0].map(() => 0),
      ),
      1e-9,
    );
  });

  it('follows a picked pattern to its new number, and refuses data that lacks it', async () => {
    const picks = { channels: ['ch1', 'ch2', 'ch3', 'ch4'], patterns: { 1: expected.patterns[2] } };
    const warnings = [];
    assert.deepEqual(
      removedIn(await fit(mixed, { exclude: '1', picks, highPass: 0 }, (text) => warnings.push(text))),
      [3],
    );
    assert.match(warnings[0], /component 1 is component 3 here/);
    const other = {
      ...mixed,
      data: mixed.data.map((row, channel) => row.map((value) => (channel % 2 ? value : -value))),
    };
    await assert.rejects(fit(other, { exclude: '1', picks, highPass: 0 }), /picked on other data/);
  });

  it('says in the score that components picked by eye were held fixed', async () => {
    const stages = [['ica', { exclude: '1', iterations: 20 }], 'epochs', 'filter-bank', 'csp', 'log-power', 'lda'];
    const { caveats } = await evaluate(await train(simulate({ trials: 20, channels: 8 }), stages, quiet));
    assert.match(caveats.join(), /picked by eye.*held fixed/);
  });

  it("sends each component's pattern, measures and verdict on its second output", async () => {
    const [node] = chain({ type: 'bci-ica', exclude: '2', highPass: 0 });
    const flow = await deploy([{ ...node, wires: [['out'], ['components']] }]);
    assert.match(String(await flow.run(mixed)), /^Recording: /);
    const { channels, components } = (await flow.next('components')).payload;
    assert.equal(channels.length, 4);
    assert.deepEqual(
      components.map(({ removed }) => removed),
      [false, true, false, false],
    );
    assertClose(cosine(components[1].pattern, expected.patterns[1]), 1, 1e-4);
    assert.match(flow.status('ica').text, /removed 1 of 4/);
  });
});

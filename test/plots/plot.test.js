const assert = require('node:assert/strict');
const { evaluate, plot, predict, rehearse, run, simulate, study, train, tune } = require('../../dist/src');
const { FIGURE_NAMES } = require('../../dist/src/plots/options');
const { componentsOf } = require('../../dist/src/stages/ica');
const { elementsOf, figure, figures, textsOf } = require('../support/plots');
const { quiet } = require('../support/pipelines');

const CSP = ['epochs', 'filter-bank', ['csp', { pairs: 1 }], 'log-power'];
const HOSTILE = '<script>"&{{1}}\u0000';
const SVG_TAGS = ['svg', 'style', 'g', 'rect', 'line', 'path', 'circle', 'text', 'title'];

describe('plot', () => {
  let recording, model, score, everything;
  before(async () => {
    recording = simulate({ trials: 20, channels: 8, seed: 41 });
    model = await train(recording, [['ica', { seed: 77 }], ...CSP, 'lda'], quiet);
    score = await evaluate(model, { scheme: 'stratified', seed: 99, folds: 2 });

    const plain = simulate({ trials: 18, classes: 3, channels: 4, rate: 128 }).toPlain();
    const names = { left: HOSTILE, right: '__proto__' };
    const events = plain.events.map((event) => ({ ...event, label: names[event.label] ?? event.label }));
    everything = [{ ...plain, events, channels: [HOSTILE, '__proto__', 'C3', 'x'.repeat(300)] }];
    const stages = [
      'channels',
      'ica',
      'epochs',
      ['filter-bank', { bands: '8-12, 16-24' }],
      'pca',
      ['csp', { pairs: 1 }],
      'log-power',
      'select',
      'kcca',
    ];
    for (const stage of stages) everything.push(await run(everything.at(-1), [stage], quiet));
    const tuned = await tune(
      await train(everything.at(-1), ['svm'], quiet),
      { grid: 'svm.c = 0.1, 1, 10; svm.kernel = linear, rbf', folds: 2 },
      quiet,
    );
    const scored = await evaluate(tuned, { folds: 2 });
    const tangent = await train(everything[4], ['tangent-space', 'logistic'], quiet);
    everything.push(tuned, tangent, tangent.toPlain(), scored, await predict(tuned, everything[0]));
    everything.push({ [HOSTILE]: scored, other: score }, componentsOf(everything[2].steps[1].params));
    everything.push(await rehearse(tangent, { hop: 0.5 }, quiet));
    const rows = [HOSTILE, '__proto__'].flatMap((subject) => [
      { ...scored, subject, pipeline: HOSTILE },
      { ...score, subject },
    ]);
    everything.push(study(rows, {}, quiet));
  });

  it('draws everything as well-formed SVG, in which hostile names stay text', async () => {
    const drawn = new Set();
    for (const [index, payload] of everything.entries()) {
      const svg = await plot(payload, { title: HOSTILE, width: index % 2 ? 280 : 900 });
      const elements = elementsOf(svg);
      assert.deepEqual(
        elements.filter(({ name }) => !SVG_TAGS.includes(name)),
        [],
      );
      assert.doesNotMatch(svg, /NaN|undefined|Infinity|\{\{|="-[\d.]+" height|width="-/, `payload ${index}`);
      assert.ok(textsOf(svg).includes(HOSTILE.replace('\u0000', '\ufffd')));
      for (const { attributes } of elements) drawn.add(attributes['data-figure']);
    }
    drawn.delete(undefined);
    assert.deepEqual([...drawn].sort(), FIGURE_NAMES.toSorted());
  });

  it('writes a report of everything that runs no script and fetches nothing', async () => {
    for (const payload of everything) {
      const html = await plot(payload, { format: 'html', title: HOSTILE });
      assert.match(html, /^<!DOCTYPE html>/);
      assert.doesNotMatch(html, /<script|<link|<img|src=|href=|url\(|NaN|undefined/);
    }
  });

  it('reports the data, each stage with its options and figure, the caveats, the versions and the seeds', async () => {
    const html = await plot({ ...score, caveats: ['Mind the drift.'] }, { format: 'html' });
    const sections = Object.fromEntries(html.split('<h2>').map((part) => part.split('</h2>')));
    assert.match(sections.Result, new RegExp(`\\(${score.correct} of 20\\).*Mind the drift.*"confusion".*"folds"`));
    assert.match(sections.Data, /8 eeg, at 250 Hz.*left \(10\), right \(10\).*motor-imagery.*"traces"/);
    assert.match(sections['Stage 1: ica'], /"components"/);
    assert.match(sections['Stage 3: filter-bank'], /bands: <b>8-30 Hz.*"response"/);
    assert.match(sections['Stage 4: csp'], /pairs: <b>1<.*"patterns"/);
    assert.doesNotMatch(sections['Stage 4: csp'], /alpha: /);
    const repeat = sections['To repeat it'];
    assert.ok(repeat.includes(require('../../package.json').version) && repeat.includes(process.versions.node));
    assert.match(repeat, /bci-simulator<\/th><td>41<.*bci-ica<\/th><td>77<.*bci-evaluate<\/th><td>99</);
  });

  it('draws the same patterns and weights from a model file as from the model', async () => {
    assert.deepEqual(await figures(model.toPlain()), await figures(model));
    assert.deepEqual((await figure(model, 'weights')).bars.map(({ label }) => label).sort(), [
      '8-30 Hz csp left 1',
      '8-30 Hz csp right 1',
    ]);
    assert.match(await plot(model.toPlain(), { format: 'html' }), /holds none.*Stage 4: csp.*"patterns"/s);
  });

  it('gives a weight the sign of the class that it speaks for', async () => {
    const data = [0, 1, 2, 10, 11, 13].map((value) => [value]);
    for (const classifier of ['lda', 'svm', 'logistic']) {
      const { note, bars } = await figure(await train({ data, labels: [...'bbbaaa'] }, [classifier], quiet), 'weights');
      assert.ok(note.startsWith('Positive speaks for a,') && bars[0].value > 0, classifier);
    }
  });

  it('has the true classes in the rows of the confusion matrix', async () => {
    const held = await evaluate({
      classes: ['a', 'b'],
      truth: [...'aaab'],
      labels: [...'abbb'],
      probabilities: Array(4).fill([0.5, 0.5]),
    });
    const { cells, rowsLabel } = await figure(held, 'confusion');
    assert.deepEqual(
      [rowsLabel, cells.map((row) => row.map(({ text }) => text))],
      [
        'true',
        [
          ['1', '2'],
          ['0', '1'],
        ],
      ],
    );
    assert.equal((await figure(held, 'folds')).rule, 'chance, 75.0%');
  });

  it("marks PCA's cut after the last component that is kept", async () => {
    const { rules, series } = await figure(await run(recording, [['pca', { keep: 3 }]]), 'eigenvalues');
    assert.deepEqual([rules[0].at, series[0].x.length], [3.5, 8]);
  });

  it('finds the band that holds the information', async () => {
    const easy = simulate({ trials: 20, channels: 8, difficulty: 0 });
    const { title, bars } = await figure(
      await run(easy, ['epochs', ['filter-bank', { bands: '8-13, 60-70' }], 'log-power']),
      'information',
    );
    assert.equal(title, 'Information by band');
    assert.ok(bars[0].label === '8-13 Hz' && bars[0].value > bars[1].value && bars[0].value <= 1);
  });

  it('ranks scores, named by their keys or by what sets them apart', async () => {
    const others = await Promise.all(
      ['lda', 'svm'].map(async (last) => evaluate(await train(recording, [...CSP, last], quiet))),
    );
    const scores = others.map((own, at) => ({ ...own, accuracy: [0.55, 0.9][at] }));
    const { bars, rule } = await figure(scores, 'ranking');
    assert.deepEqual(
      bars.map(({ label, value, colour }) => [label, value, colour]),
      [
        ['svm', 0.9, 'plain'],
        ['lda', 0.55, 'faint'],
      ],
    );
    assert.deepEqual([bars[0].interval, rule], [scores[1].interval, 'chance, 50.0%']);
    const named = JSON.parse(`{ "__proto__": ${JSON.stringify(scores[0])}, "mine": ${JSON.stringify(scores[1])} }`);
    assert.deepEqual(
      (await figure(named, 'ranking')).bars.map(({ label }) => label),
      ['mine', '__proto__'],
    );
  });

  it('draws data that is tiny, flat or unlabelled', async () => {
    const odd = [
      { data: [[1]], rate: 250 },
      { data: [Array(600).fill(0)], rate: 250, kinds: ['other'] },
      { data: [[1, 2, 3]], rate: 250, stream: 'a', first: 30 },
      { data: [[[1, 2]]], rate: 0.5 },
      { data: [[1]] },
      {
        data: [
          [1, 1],
          [1, 1],
        ],
        labels: ['a', 'b'],
      },
    ];
    for (const payload of odd) {
      const svg = await plot(payload);
      assert.ok(textsOf(svg).length > 3);
      assert.doesNotMatch(svg, /NaN|undefined|Infinity/, JSON.stringify(payload).slice(0, 60));
    }
  });

  it('says what is wrong with what it cannot draw', async () => {
    await assert.rejects(plot('left'), /Found "left" where it needs a Recording/);
    await assert.rejects(plot([]), /Found an array/);
    await assert.rejects(plot([score, 5]), /Entry "1" is not a score/);
    await assert.rejects(plot({ ...score, interval: null }), /score: "interval" is missing or malformed/);
    await assert.rejects(plot({ ...score, confusion: [[1]] }), /"confusion"/);
    await assert.rejects(plot({ classes: ['a', 'b'], labels: ['a'], probabilities: [[1]] }), /"probabilities"/);
    await assert.rejects(plot(score, { figures: 'patterns' }), /no figure "patterns".*score, confusion, folds/);
  });
});

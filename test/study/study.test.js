const assert = require('node:assert/strict');
const { evaluate, plot, read, simulate, study, train, tune, write } = require('../..');
const { holm } = require('../../dist/src/stats/paired');
const scipy = require('../fixtures/study/tests.json');
const { assertClose } = require('../support/data');
const { quiet } = require('../support/pipelines');
const { textsOf } = require('../support/plots');

const rowsOf = (table, names = 'ABC') =>
  table.flatMap((row, at) =>
    row.map((accuracy, column) => ({ subject: `S${at + 1}`, pipeline: names[column], accuracy })),
  );
const shares = ({ counts, trials }) => counts.map((row) => row.map((count) => count / trials));
const text = async (value, format) => String(await write(value, { format }));

describe("A study's tests", () => {
  for (const expected of scipy) {
    it(`equal SciPy's for ${expected.counts.length} subjects of ${expected.trials} trials`, () => {
      const { pairs, friedman, intervals } = study(rowsOf(shares(expected)));
      assertClose(friedman.p / expected.friedman, 1, 1e-9);
      assertClose(intervals, expected.intervals, 1e-9);
      pairs.forEach(({ t, wilcoxon, interval }, at) => {
        const own = expected.pairs[at];
        assertClose([t.p / own.t, wilcoxon.p / own.wilcoxon], [1, 1], 1e-8);
        assertClose([wilcoxon.statistic, ...interval], [own.statistic, ...own.interval], 1e-9);
      });
    });
  }

  it("are corrected as Holm's steps do, never falling and never over 1", () => {
    assertClose(holm([0.04, 0.01, 0.03, 0.005]), [0.06, 0.03, 0.06, 0.02], 1e-15);
    assert.deepEqual(holm([0.7, 0.6]), [1, 1]);
  });

  it('find nothing between pipelines that score the same', () => {
    const { pairs, friedman, findings } = study(rowsOf([0.6, 0.7, 0.8].map((value) => [value, value, value])));
    assert.deepEqual([friedman.p, ...pairs.flatMap(({ t, wilcoxon }) => [t.p, wilcoxon.p])], Array(7).fill(1));
    assert.equal(findings[1], 'A and B score the same for all 3 subjects.');
    assert.match(findings.at(-1), /With 3 subjects, no difference could pass the test.* That takes 7\./);
  });

  it('are put in words', () => {
    const table = [1, 2, 3, 4, 5, 6, 7, 8].map((at) => [0.6, 0.6 + (at % 2 ? at : -at) / 200, 0.7 + at / 100]);
    const { findings, pairs } = study(rowsOf(table));
    assert.equal(pairs[1].wilcoxon.holm, (3 * 2) / 2 ** 8);
    assert.match(findings[1], /^A leads B by 0\.[23] points, which is within the noise/);
    assert.match(findings[2], /^C beats A by 14\.5 points .*ahead for 8 of 8; corrected Wilcoxon p = 0\.023/);
  });

  it('pair only the subjects that have both scores', () => {
    const rows = rowsOf([
      [0.5, 0.6, 0.9],
      [0.6, 0.8, 0.7],
      [0.9, null, 0.5],
    ]);
    const { table, means, pairs, friedman, holes, caveats } = study(
      [...rows, { subject: 'S4', error: 'No file.' }],
      {},
      quiet,
    );
    assert.deepEqual(table.slice(2), [
      [0.9, null, 0.5],
      [null, null, null],
    ]);
    assertClose(
      [means, pairs.map(({ difference }) => difference)],
      [
        [2 / 3, 0.7, 0.7],
        [-0.15, -0.1 / 3, -0.1],
      ],
      1e-12,
    );
    assert.deepEqual([friedman.subjects, holes.at(-1)], [2, { subject: 'S4', pipeline: 'C', reason: 'No file.' }]);
    assert.match(caveats.join(' '), /Missing: S3 in B\..*Missing: S4\. No file\..*means are over different people/);
  });

  it('refuse rows that would mislead', () => {
    assert.throws(() => study(rowsOf([[71]])), /Row 1: "accuracy" needs a number from 0 to 1\. Divide a percentage/);
    assert.throws(() => study(rowsOf([[NaN]])), /"accuracy" needs a number/);
    assert.throws(() => study([{ pipeline: 'A', accuracy: 1 }]), /Row 1 has no "subject"/);
    assert.throws(() => study(rowsOf([[1]]), { metric: 'kappa' }), /has no "kappa"/);
    assert.throws(() => study([]), /no score/);
    assert.match(study(rowsOf([[1, 0.5]], 'AA'), {}, quiet).caveats[0], /several scores of one pipeline for S1/);
  });
});

describe('A study of scores', () => {
  const EPOCHS = ['epochs', { events: 'left, right' }];
  const csp = (options) => [EPOCHS, 'filter-bank', ['csp', options], 'log-power', 'lda'];
  const people = [1, 2].map((subject) => simulate({ subject, seed: subject, trials: 20, channels: 8, rate: 100 }));
  const scoresOf = (stages, options, then = (model) => model) =>
    Promise.all(
      people.map(async (data, at) => ({
        ...(await evaluate(await then(await train(data, stages, quiet)), options)),
        subject: `P${at}`,
      })),
    );

  it('names pipelines by what sets them apart, and takes scores that crossed a network', async () => {
    const scores = [await scoresOf(csp({ pairs: 1 })), await scoresOf(csp({ pairs: 2, method: 'ccacsp' }))];
    const result = study(JSON.parse(JSON.stringify(scores.flat())), { metric: 'auc' });
    assert.deepEqual(result.pipelines, ['CSP, csp.pairs 1', 'CCACSP, csp.pairs 2']);
    assert.deepEqual(
      result.table,
      [0, 1].map((at) => scores.map((own) => own[at].auc)),
    );
    // Guessing gets 15 or more of 20 with p = 0.021, and 14 or more with p = 0.058.
    assert.deepEqual([result.thresholds, result.caveats], [[0.75, 0.75], []]);
    const [shared, first, , last] = result.methods;
    assert.match(
      shared,
      /8 channels of EEG at 100 Hz from 2 people, simulated, with 20 trials each.*0\.5 to 2\.5 s.*8-30 Hz/,
    );
    assert.match(first, /common spatial patterns \(1 pair; 2 filters.*Ledoit-Wolf/);
    assert.match(last, /5-fold cross-validation.*Wilcoxon/);
  });

  it('keeps a tuned pipeline in one column, whatever each person chose', async () => {
    const scores = await scoresOf(csp({}), { folds: 2 }, (model) =>
      tune(model, { grid: 'csp.pairs = 1, 3', folds: 2 }, quiet),
    );
    const result = study(scores, {}, quiet);
    assert.equal(result.pipelines.length, 1);
    assert.ok(scores.every(({ method }) => !('pairs' in method.steps[2].options)));
    assert.match(result.methods[0], /A grid search \(csp.pairs = 1, 3\) chose the best accuracy by 2-fold/);
  });

  it('warns of different folds and of different trials', async () => {
    const plain = await scoresOf(csp({}));
    const shuffled = await scoresOf(csp({}), { scheme: 'stratified' });
    assert.match(study([...plain, ...shuffled], {}, quiet).caveats[0], /scored on different folds for P0, P1/);
    const swapped = plain.map((score, at) => ({ ...score, subject: `P${1 - at}`, pipeline: 'swapped' }));
    assert.match(study([...plain, ...swapped], {}, quiet).caveats[0], /swapped were scored on different trials/);
  });

  it('puts real values in the report of one score', async () => {
    const stages = [['ica', { components: 3 }], ['filter-bank', { design: 'fir' }], EPOCHS, 'csp', 'log-power', 'svm'];
    const html = await plot(await evaluate(await train(people[0], stages, quiet), { folds: 2 }), { format: 'html' });
    assert.match(
      html,
      /FastICA \(3 components; seed 1;.*blinks.*The continuous signal was filtered \(8-30 Hz; FIR.*C = 1.*2-fold/,
    );
    assert.match(html, /rule: <b>blinks</);
    assert.doesNotMatch(html, /\(default\)|undefined/);
  });
});

describe('A study, written out', () => {
  const names = ['=1+1', 'a|b_c & 5% <i>\n\\x'];
  const rows = rowsOf(
    [
      [0.5, 0.75],
      [0.7, 0.8],
      [0.9, null],
    ],
    names,
  );
  const result = () =>
    study(
      rows.map((row) => ({ ...row, threshold: 0.65 })),
      {},
      quiet,
    );

  it('as CSV has a row for each subject, and no formula', async () => {
    assert.equal(
      await text(result(), 'csv'),
      `subject,'=1+1,"${names[1]}",threshold\nS1,0.5,0.75,0.65\nS2,0.7,0.8,0.65\nS3,0.9,,0.65\n`,
    );
  });

  it('as Markdown and LaTeX keeps names as text', async () => {
    const markdown = (await text(result(), 'markdown')).replace(/ +/g, ' ');
    assert.ok(markdown.includes('| Subject | =1+1 | a\\|b\\_c \\& 5% \\<i\\> \\\\x | Threshold |'), markdown);
    assert.match(
      markdown,
      /\| S1 \| †50\.0 \| 75\.0 \| 65\.0 \|[^]*\| S3 \| 90\.0 \| – \|[^]*\| Mean \| 70\.0 \| 77\.5 \|/,
    );
    const latex = await text(result(), 'latex');
    assert.ok(latex.includes('Subject & =1+1 & a$|$b\\_c \\& 5\\% $<$i$>$ \\textbackslash{}x & Threshold \\\\'), latex);
    assert.doesNotMatch(latex, /\P{ASCII}/u);
  });

  it('as a figure and in the binary form loses nothing', async () => {
    assert.deepEqual(await read(await write(result())), result());
    const texts = textsOf(await plot(result(), { figures: 'table, paired, differences' }));
    for (const wanted of ['50.0†', '77.5', '=1+1: 70.0% (20.3 to 100.0)']) assert.ok(texts.includes(wanted), wanted);
  });

  it('is refused where it is malformed, or the format cannot hold it', async () => {
    await assert.rejects(plot({ ...result(), means: [] }), /Cannot plot the study/);
    await assert.rejects(write({ ...result(), table: [] }, { format: 'csv' }), /a row for each subject/);
    await assert.rejects(write(result(), { format: 'numpy' }), /cannot hold a study\. Use CSV/);
  });
});

const assert = require('node:assert/strict');
const { predict, read, run, train } = require('../..');
const tasks = require('../fixtures/eegmmidb/expected.json');
const { assertClose, dataPath, describeWithData } = require('../support/data');
const { chain, deploy, undeploy } = require('../support/flow');
const { eventsOf, quiet } = require('../support/pipelines');

const node = (name, options) => ({ type: `bci-${name}`, ...options });
const withCsp = (options) => [node('filter-bank'), node('csp', options), node('log-power'), node('lda')];
const PIPELINES = {
  csp: withCsp({}),
  cca: withCsp({ method: 'cca' }),
  ccacsp: withCsp({ method: 'ccacsp' }),
  'mccacsp alpha=2': withCsp({ method: 'mccacsp', alpha: '2' }),
  'csp, average reference': [node('channels', { reference: 'average' }), ...withCsp({})],
  'fbcsp-kcca-svm': [
    node('filter-bank', { bands: '4-40/4' }),
    node('csp', { pairs: 2 }),
    node('log-power', { relative: true }),
    node('select', { count: 8 }),
    node('kcca'),
    node('svm'),
  ],
  'tangent space': [node('filter-bank'), node('tangent-space'), node('logistic')],
  'tangent space, re-centred': [node('filter-bank'), node('tangent-space', { recentre: true }), node('logistic')],
};
const pathsOf = ({ files }) => files.map((file) => dataPath('eegmmidb', file));

describeWithData('On the PhysioNet recordings', () => {
  afterEach(undeploy);

  for (const [title, task] of Object.entries(tasks)) {
    for (const [name, correct] of Object.entries(task.correct)) {
      it(`${name} gets ${correct} of 45 on ${title}, as in Python`, async () => {
        const nodes = chain(
          node('source'),
          node('epochs', { events: eventsOf(task) }),
          ...PIPELINES[name],
          node('evaluate', { scheme: 'groups' }),
        );
        nodes.at(-3).wires[0].push('features');
        const flow = await deploy(nodes);
        flow.send(undefined, 'source', { filename: pathsOf(task) });
        const score = (await flow.next()).payload;
        assertClose(score.correct, correct, 1);
        assert.equal(flow.status('epochs').text, '45 trials, 64 ch');
        assert.equal(/Re-centring used the test/.test(score.caveats.join()), name.includes('re-centred'));
        const expected = task.sortedFeaturesOfFirstTrial[name];
        const [first] = (await flow.next('features')).payload.toPlain().data;
        if (expected)
          assertClose(
            first.sort((a, b) => a - b),
            expected,
            1e-6,
          );
      });
    }
  }

  const task = tasks['S001 left/right'];

  it('CSP predicts the same with and without PCA, after ICA has removed 20 of 64 components', async () => {
    const [known, fresh] = [await read(pathsOf(task).slice(0, 2), {}, quiet), await read(pathsOf(task)[2], {}, quiet)];
    const cleaned = await run(
      known,
      [
        ['epochs', { events: eventsOf(task) }],
        ['ica', { exclude: '1-20' }],
      ],
      quiet,
    );
    const rest = ['filter-bank', 'csp', 'log-power', 'lda'];
    const [without, reduced] = [await train(cleaned, rest), await train(cleaned, ['pca', ...rest])];
    assert.equal(reduced.steps[2].params.bands[0].rank, 44);
    assertClose((await predict(without, fresh)).probabilities, (await predict(reduced, fresh)).probabilities, 1e-6);
  });

  it("ICA's default rule removes only frontal components", async () => {
    const cleaned = await run(await read(pathsOf(task), {}, quiet), ['ica'], quiet);
    const [{ components, patterns, electrodes }] = cleaned.steps[0].params.bands;
    const peaks = patterns
      .filter((_, index) => components[index].removed)
      .map((row) => electrodes[row.indexOf(Math.max(...row))]);
    assert.ok(peaks.length > 0 && peaks.every((name) => /^(fp|af)/i.test(name)), String(peaks));
  });

  it('PCA finds rank 63 in an average reference that was rounded to whole microvolts', async () => {
    const recording = await read(pathsOf(task)[0], {}, quiet);
    const plain = (await run(recording, [['channels', { reference: 'average' }]])).toPlain();
    const flow = await deploy(chain('bci-pca'));
    await flow.run({ ...plain, data: plain.data.map((row) => row.map(Math.round)) });
    assert.match(flow.status('pca').text, /rank 63 of 64/);
    await flow.run(recording);
    assert.match(flow.status('pca').text, /rank 64 of 64/);
  });
});

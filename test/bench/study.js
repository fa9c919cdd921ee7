// The studies of docs/methods.md and docs/studies.md.
const { linkSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { evaluate, readSubjects, run, study, train, write } = require('../..');
const { dataPath, scratchFolder } = require('../support/data');
const { exampleFlows, runFlows } = require('../support/live-examples');
const { quiet } = require('../support/pipelines');

const csp = (options) => ['filter-bank', ['csp', options], 'log-power', 'lda'];
const tangent = (options) => ['filter-bank', ['tangent-space', options], 'logistic'];
const MOTOR = ['channels', { pick: 'C3, Cz, C4' }];
const PIPELINES = {
  CSP: csp({}),
  'CSP, average reference': [['channels', { reference: 'average' }], ...csp({})],
  'CSP, re-centred': csp({ recentre: true }),
  CCA: csp({ method: 'cca' }),
  CCACSP: csp({ method: 'ccacsp' }),
  mCCACSP: csp({ method: 'mccacsp' }),
  'nine bands, MIBIF, KCCA, SVM': [
    ['filter-bank', { bands: '4-40/4' }],
    ['csp', { pairs: 2 }],
    ['log-power', { relative: true }],
    ['select', { count: 8 }],
    'kcca',
    'svm',
  ],
  'tangent space': tangent({}),
  'tangent space, re-centred': tangent({ recentre: true }),
  'CSP on C3, Cz and C4': [MOTOR, ...csp({})],
  'tangent space on C3, Cz and C4': [MOTOR, ...tangent({})],
};

async function accuracy() {
  if (!process.env.BCI_DATA) return console.log('Accuracy: skipped. Set BCI_DATA to the folder of real recordings.');
  const scores = [];
  for (const { read } of await readSubjects(dataPath('{eegmmidb,eegmmidb-more}/S*R{04,08,12}.edf'))) {
    const trials = await run(await read(), [['epochs', { events: 'T1=left, T2=right' }]], quiet);
    for (const [pipeline, stages] of Object.entries(PIPELINES)) {
      const score = await evaluate(await train(trials, stages, quiet), { scheme: 'groups' });
      scores.push({ ...JSON.parse(JSON.stringify(score)), pipeline });
    }
  }
  console.log(String(await write(study(scores, {}, quiet), { format: 'markdown' })));
}

/** The example in a real Node-RED, on one simulated person's file under many names. */
async function growth() {
  const file = join(scratchFolder(), 'one.edf');
  await write(await (await readSubjects(undefined, { simulate: 1 }))[0].read(), { path: file }, quiet);
  for (const count of [10, 100]) {
    const path = scratchFolder();
    for (let at = 1; at <= count; at++) linkSync(file, join(path, `S${at}.edf`));
    const flows = exampleFlows('Which pipeline is best', { changes: { 'compare-source': { path } } });
    const red = await runFlows(flows.map((node) => (node.scheme ? { ...node, scheme: 'blocks' } : node)));
    const proc = (name) => readFileSync(`/proc/${red.pid}/${name}`, 'utf8');
    const busy = () =>
      proc('stat')
        .split(') ')[1]
        .split(' ')
        .slice(11, 13)
        .reduce((sum, ticks) => sum + ticks / 100, 0);
    const [began, before] = [performance.now(), busy()];
    await red.click('compare-run');
    await red.until(() => red.heard('compare-findings').length > 0, 3600);
    const [seconds, peak] = [(performance.now() - began) / 1000, /VmHWM:\s*(\d+)/.exec(proc('status'))[1] / 1000];
    console.log(
      `${count} subjects: ${seconds.toFixed(1)} s, ${(busy() - before).toFixed(1)} s of CPU, peak ${Math.round(peak)} MB`,
    );
    await red.stop();
  }
}

module.exports = { accuracy, growth };

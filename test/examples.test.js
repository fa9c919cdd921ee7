const assert = require('node:assert/strict');
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { setImmediate } = require('node:timers/promises');
const { write } = require('..');
const { dataPath, describeWithData, scratchFolder } = require('./support/data');
const { example } = require('./support/examples');
const { deploy, undeploy } = require('./support/flow');
const { until } = require('./support/node-red');

const TAKEN = ['tab', 'comment', 'debug', 'inject', 'group', 'junction', 'file'];

/**
 * Clicks the example's one Inject node. Each Debug node becomes a helper, and this gives their payloads by name.
 * `changes` has new settings by node type.
 */
async function click(name, changes = {}, settings = {}) {
  const all = example(name);
  const junctions = new Map(all.filter(({ type }) => type === 'junction').map(({ id, wires }) => [id, wires[0]]));
  const direct = ({ wires }) => wires.map((port) => port.flatMap((id) => junctions.get(id) ?? id));
  const flow = await deploy(
    all
      .filter(({ type }) => !TAKEN.includes(type))
      .map((node) => ({ ...node, ...changes[node.type], wires: direct(node), z: 'tab' })),
    settings,
  );
  const injects = all.filter(({ type }) => type === 'inject');
  assert.equal(injects.length, 1);
  await setImmediate();
  flow.send(undefined, injects[0].wires[0][0]);
  const shown = {};
  for (const debug of all.filter(({ type }) => type === 'debug'))
    shown[debug.name] = (await flow.next(debug.id)).payload;
  return shown;
}

describe('The training examples', () => {
  afterEach(undeploy);

  for (const name of [
    'Train and score',
    'Noh and de Sa - mCCACSP',
    'Gomez-Orozco - filter bank and KCCA',
    'Eyes open or closed',
    'Tune options',
  ]) {
    it(`"${name}" beats chance from one click, with no caveat`, async () => {
      const scores = Object.values(await click(name)).filter((payload) => payload.confusion);
      assert.ok(scores.length > 0);
      for (const { accuracy, threshold, caveats } of scores)
        assert.deepEqual([accuracy > threshold, caveats], [true, []], `${accuracy} ${threshold} ${caveats}`);
    });
  }
});

describe('The study', () => {
  afterEach(undeploy);

  it('"Which pipeline is best" compares three pipelines on simulated people, and writes its table', async () => {
    const fileWorkingDirectory = scratchFolder();
    const changes = { 'bci-source': { simulate: 2 } };
    const { findings } = await click('Which pipeline is best', changes, { fileWorkingDirectory });
    assert.deepEqual([findings.subjects, findings.caveats], [['sim01', 'sim02'], []]);
    const csv = join(fileWorkingDirectory, 'bci-study.csv');
    await until(() => existsSync(csv), 'the table');
    assert.match(readFileSync(csv, 'utf8'), /^subject,CSP,mCCACSP,tangent space,threshold\nsim01,/);
  });

  it('of Rybář et al. finds that PCA changes nothing after ICA', async () => {
    const changes = { 'bci-source': { simulate: 1 }, 'bci-evaluate': { folds: 2 }, 'bci-ica': { iterations: 5 } };
    const { pipelines, table } = (await click('Rybar - ICA, PCA and CSP', changes)).findings;
    assert.deepEqual([pipelines, table[0][1]], [['no ICA', 'PCA first', 'within the rank'], table[0][2]]);
  });
});

describeWithData('"Which pipeline is best", on ten real people', () => {
  afterEach(undeploy);

  it('gives the tables of docs/methods.md', async () => {
    const changes = { 'bci-source': { path: dataPath('{eegmmidb,eegmmidb-more}/S*R{04,08,12}.edf') } };
    const { findings } = await click('Which pipeline is best', changes, { fileWorkingDirectory: scratchFolder() });
    const rowsOf = (text) => text.replace(/ +/g, ' ').match(/^\| [^-].*/gm);
    const page = rowsOf(readFileSync(join(__dirname, '../docs/methods.md'), 'utf8'));
    const rows = rowsOf(String(await write(findings, { format: 'markdown' })));
    assert.deepEqual(page.slice(0, rows.length), rows);
  });
});

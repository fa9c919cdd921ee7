const assert = require('node:assert/strict');
const { copyFileSync, mkdirSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { evaluate, predict, read, readSubjects, run, simulate, train, write } = require('../..');
const { scratchFolder } = require('../support/data');
const { chain, deploy, undeploy } = require('../support/flow');
const { quiet } = require('../support/pipelines');

const STAGES = ['epochs', 'filter-bank', 'log-power', 'lda'];

describe('A folder of people', () => {
  const folder = scratchFolder();
  before(async () => {
    for (const subject of [1, 2, 10]) {
      for (const seed of [1, 2]) {
        const data = simulate({ subject, seed: 2 * subject + seed, trials: 10, channels: 4, rate: 100 });
        await write(data, { path: join(folder, `S${subject}R${seed}.edf`) }, quiet);
      }
    }
  });
  afterEach(undeploy);

  /** A new folder, with a copy of one run at each path. */
  function laidOut(paths) {
    const root = scratchFolder();
    for (const path of paths.map((own) => join(root, own))) {
      mkdirSync(dirname(path), { recursive: true });
      copyFileSync(join(folder, 'S1R1.edf'), path);
    }
    return root;
  }

  const studyFlow = (source = {}, ...between) =>
    deploy([
      ...chain({ type: 'bci-source', split: 'subject', ...source }, ...between, 'bci-epochs', {
        type: 'bci-filter-bank',
        wires: [['log-power', 'tangent-space']],
      }),
      ...chain('bci-log-power', 'bci-lda', { type: 'bci-evaluate', name: 'power', wires: [['study']] }),
      ...chain('bci-tangent-space', 'bci-logistic', { id: 'other', type: 'bci-evaluate' }, 'bci-study'),
    ]);
  /** The next study, whatever errors are caught before it. */
  async function nextStudy(flow) {
    for (;;) {
      const msg = await flow.next().catch(() => undefined);
      if (msg) return msg;
    }
  }

  it('is split by the names in its paths', async () => {
    const found = async (paths, options) =>
      (await readSubjects(laidOut(paths), options, quiet)).map(({ subject }) => subject);
    const bids = ['sub-b/ses-1/eeg/sub-b_eeg.edf', 'sub-a/eeg/sub-a_eeg.edf', 'derivatives/sub-c/sub-c_eeg.edf'];
    assert.deepEqual(await found(bids), ['sub-a', 'sub-b']);
    assert.deepEqual(await found(['A01T.edf', 'A01E.edf', 'A02T.edf', 'B0301T.edf']), ['A01', 'A02', 'B03']);
    assert.deepEqual(await found(['ann/1.edf', 'bob/1.edf'], { subject: '(\\w+)/\\d' }), ['ann', 'bob']);
    await assert.rejects(found(['ann/1.edf']), /No subject's name is found.*Set "subject"/);
    await assert.rejects(found(['ann/1.edf'], { subject: '(' }), /needs a regular expression/);
  });

  it('gives trials their subject and file, also through the binary form, and folds their file', async () => {
    const recording = await read(await write(await read(join(folder, 'S2R*'))));
    const trials = await run(recording, ['epochs']);
    assert.deepEqual([new Set(trials.subjects), trials.files[19]], [new Set(['S2']), 'S2R2.edf']);
    const { folds, subject, caveats } = await evaluate(await train(recording, STAGES), { scheme: 'groups' });
    assert.deepEqual([folds.map(({ name }) => name), subject, caveats], [['S2R1.edf', 'S2R2.edf'], 'S2', []]);
  });

  it('is not pooled in silence', async () => {
    const warnings = [];
    const model = await train(await read(folder, {}, (text) => warnings.push(text)), STAGES);
    assert.match(warnings.join(), /seem to be from 3 people \(S1, S2, S10\)/);
    assert.match((await evaluate(model)).caveats.join(), /3 people .* who were pooled/);
    assert.deepEqual((await evaluate(await train(await read(folder, { subject: 'none' }), STAGES))).caveats, []);
  });

  it('becomes one table, which a second run replaces', async () => {
    const flow = await studyFlow();
    flow.send(undefined, 'source', { filename: folder, topic: 'kept' });
    const { payload, topic, subject } = await flow.next();
    assert.deepEqual([topic, subject, payload.subjects], ['kept', undefined, ['S1', 'S2', 'S10']]);
    assert.deepEqual([payload.pipelines, payload.caveats], [['power', 'tangent space → logistic'], []]);
    assert.equal(
      payload.table[2][0],
      (await evaluate(await train(await read(join(folder, 'S10R*')), STAGES))).accuracy,
    );
    assert.equal(flow.status('study').text, '3 subjects, no clear best');
    flow.send(undefined, 'source', { filename: join(folder, 'S{1,2}R*') });
    assert.deepEqual((await flow.next()).payload.table, payload.table.slice(0, 2));
    assert.deepEqual(flow.received(), []);
  });

  it('is read one person at a time, also through a Function node', async () => {
    const flow = await studyFlow({ path: folder }, { id: 'code', type: 'function', func: 'return msg;' });
    const order = [];
    for (const id of ['epochs', 'study']) flow.node(id).on('input', ({ subject }) => order.push(subject));
    flow.send();
    await flow.next();
    assert.deepEqual(
      order,
      ['S1', 'S2', 'S10'].flatMap((subject) => Array(3).fill(subject)),
    );
  });

  it('has a named hole for a person who cannot be read or cut', async () => {
    const root = laidOut(['S2.edf', 'S4.edf']);
    writeFileSync(join(root, 'S1.edf'), 'not a recording');
    await write({ data: [Array.from({ length: 500 }, Math.random)], rate: 100 }, { path: join(root, 'S3.edf') }, quiet);
    const flow = await studyFlow({ path: root });
    flow.send();
    const { table, holes } = (await nextStudy(flow)).payload;
    assert.deepEqual(
      table.map((row) => row.includes(null)),
      [true, false, true, false],
    );
    assert.match(holes[0].reason, /S1\.edf/);
    assert.match(holes[2].reason, /bci-epochs: There is no event/);
    assert.deepEqual(
      [flow.status('study').fill, flow.status('source').text],
      ['yellow', '4 subjects, S1, and 1 more failed'],
    );
  });

  it('does not leave the last table standing when everyone fails', async () => {
    const flow = await studyFlow();
    flow.send(undefined, 'source', { filename: join(folder, 'S1R*') });
    await flow.next();
    const root = scratchFolder();
    writeFileSync(join(root, 'S7.edf'), 'not a recording');
    flow.send(undefined, 'source', { filename: root });
    await flow.next('caught');
    assert.match((await flow.next('caught')).error.message, /There is no score: S7 failed/);
    assert.equal(flow.status('study').fill, 'red');
  });

  it('gives a row for each person who is left out, scored as by a model of the others', async () => {
    const nodes = STAGES.map((stage) => `bci-${stage}`);
    const flow = await deploy(
      chain({ type: 'bci-source', path: folder }, ...nodes, { type: 'bci-evaluate', scheme: 'subjects' }, 'bci-study'),
    );
    const { subjects, table, holes, caveats } = await flow.run();
    const others = await train(await read(join(folder, 'S{1,10}R*'), {}, quiet), STAGES);
    const held = await evaluate(await predict(others, await read(join(folder, 'S2R*'))));
    assert.deepEqual(table[1], [held.accuracy]);
    assert.match(caveats[0], /not independent/);
    assert.deepEqual([subjects, holes], [['S1', 'S2', 'S10'], []]);
  });
});

describe('bci-study, given rows', () => {
  afterEach(undeploy);

  it('replaces a cell with a later row, and everything with an array or a reset', async () => {
    const flow = await deploy(chain('bci-study'));
    const row = (subject, accuracy) => ({ subject, pipeline: 'A', accuracy });
    assert.deepEqual((await flow.run([row(7, 0.7), row(8, 0.8)])).table, [[0.7], [0.8]]);
    for (const own of [row('a', 0.1), row('b', 0.6), row('a', 0.5)]) flow.send(own);
    let table;
    while (table?.[0][0] !== 0.5) ({ table } = (await flow.next()).payload);
    assert.deepEqual(table, [[0.5], [0.6]]);
    flow.send(undefined, 'study', { reset: true });
    assert.deepEqual((await flow.run(row('c', 1))).subjects, ['c']);
    assert.match(await flow.error('left'), /neither a score nor a row/);
  });
});

// Needs util-linux's unshare or prlimit.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { chmodSync, mkdirSync, readdirSync, readFileSync, watch, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const bci = require('../..');
const { Random } = require('../../dist/src/stats/random');
const { scratchFolder } = require('../support/data');
const { quiet } = require('../support/pipelines');
const { row, runNodes } = require('../support/real-flow');

const FEATURES = 1000;

function noise(seed, trials) {
  const random = new Random(seed);
  const data = Array.from({ length: trials }, () => Array.from({ length: FEATURES }, () => random.normal()));
  return { data, labels: data.map((_, trial) => trial % 2) };
}

/** "load" sends the model in `msg.filename` to bci-model, and "ask" sends it `msg.payload`. */
const keeper = (path, second = 'saved') => [
  ...row('load', [{ id: 'read', type: 'file in', filenameType: 'msg', filename: 'filename', format: '' }], 'model'),
  ...row('ask', [], 'model'),
  { id: 'model', type: 'bci-model', path, wires: [['predictions'], [second]] },
  { id: 'saved', type: 'change', rules: [{ t: 'delete', p: 'payload', pt: 'msg' }], wires: [['done']] },
];

describe('saving a model in a real Node-RED', () => {
  const payload = { data: noise(9, 2).data };
  const models = {};
  let red;
  before(async () => {
    const folder = scratchFolder();
    // KCCA keeps its training trials, so a file has about 20 kB for each.
    for (const [name, trials] of Object.entries({ small: 4, other: 6, large: 100, larger: 110 })) {
      const model = await bci.train(noise(trials, trials), ['kcca', 'logistic'], quiet);
      const [filename, text] = [join(folder, name), bci.modelToJson(model)];
      writeFileSync(filename, text);
      models[name] = { filename, text, predictions: await bci.predict(model, payload) };
    }
  });
  afterEach(() => red.stop());

  const save = ({ filename }) => red.ask('load', 'done', { filename });
  const predict = () => red.ask('ask', 'predictions', { payload });
  const heldIn = (path) => {
    const steps = JSON.stringify(bci.modelFromJson(readFileSync(path, 'utf8'), path).steps);
    return Object.values(models).find(({ text }) => JSON.stringify(bci.modelFromJson(text).steps) === steps);
  };

  it('leaves the old model or the new one, whole, when it is killed at any moment', async () => {
    const [userDir, folder] = [scratchFolder(), scratchFolder()];
    const path = join(folder, 'model.json');
    writeFileSync(path, models.large.text);
    const func = `const models = context.get('models') ?? [];
      context.set('models', models);
      if (!models.includes(msg.payload)) models.push(msg.payload);
      return models.length === 2 ? { payload: models.find((model) => model !== msg.payload) } : null;`;
    const nodes = [...keeper(path, 'swap'), { id: 'swap', type: 'function', func, outputs: 1, wires: [['model']] }];
    for (let round = 0; round < 10; round++) {
      red = await runNodes(nodes, { userDir });
      assert.deepEqual(await predict(), heldIn(path).predictions);
      assert.deepEqual(red.errors(), []);
      for (const { filename } of [models.large, models.larger]) await red.send('load', { filename });
      // Most of a save is spent ahead of the write, so the kill is timed from a change in the folder.
      let changes = 1 + Math.floor(30 * Math.random());
      await new Promise((resolve) => {
        const watcher = watch(folder, () => --changes || resolve(watcher.close()));
      });
      if (round % 3 === 2) await sleep(50 * Math.random());
      await red.stop('SIGKILL');
    }
    assert.ok(heldIn(path));
    console.log(`      ${readdirSync(folder).length - 1} unfinished files are left by 10 kills`);
  });

  it('reports a full disk, keeps the earlier file and no scrap, and saves the next model that fits', async () => {
    const folder = scratchFolder();
    // The small disk is mounted for this one process, and goes with it.
    const mounted = ['unshare', '-rm', 'sh', '-c', 'mount -t tmpfs -o size=512k tmpfs "$0" && exec "$@"', folder];
    const canMount = spawnSync(mounted[0], [...mounted.slice(1), 'true']).status === 0;
    const command = [...(canMount ? mounted : ['prlimit', '--fsize=512000']), process.execPath];
    red = await runNodes(keeper(join(folder, 'model.json')), { command });
    const seen = canMount ? `/proc/${red.pid}/root${folder}` : folder;
    await save(models.small);
    const reason = canMount ? 'the disk is full' : 'EFBIG';
    await assert.rejects(
      save(models.large),
      RegExp(`Cannot write .*model.json: ${reason}.*will not survive a restart`),
    );
    assert.deepEqual(readdirSync(seen), ['model.json']);
    assert.equal(heldIn(join(seen, 'model.json')), models.small);
    assert.deepEqual(await predict(), models.large.predictions);
    assert.equal(red.heard('done').length, 1);
    await save(models.other);
    assert.equal(heldIn(join(seen, 'model.json')), models.other);
  });

  it('reports a missing folder and a read-only file, and saves once each is put right', async () => {
    red = await runNodes(keeper('models/model.json'));
    const path = join(red.userDir, 'models/model.json');
    await assert.rejects(save(models.small), /Cannot write .*model.json: its folder does not exist/);
    mkdirSync(join(red.userDir, 'models'));
    await save(models.small);
    const earlier = readFileSync(path);
    chmodSync(path, 0o444);
    await assert.rejects(save(models.other), /Cannot write .*model.json: it is read-only/);
    assert.deepEqual(readFileSync(path), earlier);
    assert.deepEqual(await predict(), models.other.predictions);
    chmodSync(path, 0o644);
    // A new permission does not make it a new file, so the older model in it must not come back.
    assert.deepEqual(await predict(), models.other.predictions);
    await save(models.other);
    assert.equal(heldIn(path), models.other);
  });
});

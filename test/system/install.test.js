const assert = require('node:assert/strict');
const { existsSync, lstatSync, readdirSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const bci = require('../..');
const manifest = require('../../package.json');
const recorded = require('../fixtures/eegmmidb/expected.json');
const { describeWithPty, emulateCyton } = require('../support/cyton');
const { assertClose, dataPath, describeWithData } = require('../support/data');
const { bareClone, installed, runIn, tarball } = require('../support/package');
const { CSP_LDA, eventsOf, nodesOf, quiet } = require('../support/pipelines');
const { onTab, row, runNodes } = require('../support/real-flow');

/** What Node-RED's palette manager gives npm. */
const PALETTE = ['--omit=dev', '--engine-strict'];
const BARE = 'the tarball, with no script run and no optional package';
const SOURCES = {
  [BARE]: async () => ['--ignore-scripts', '--omit=optional', await tarball()],
  'a git URL': async () => [`git+${pathToFileURL(await bareClone())}`],
};

/** `first` gives a Recording. "train" scores and saves a model, and "test" predicts with it. */
function mainJob(first, stages, scheme) {
  const training = row(
    'train',
    [{ id: 'first', ...first }, ...nodesOf(stages), { type: 'bci-evaluate', scheme }],
    'score',
  );
  const tap = (id, to) => training.find((node) => node.id === id).wires[0].push(to);
  tap('log-power', 'plain');
  tap('lda', 'model');
  return [
    ...training,
    {
      id: 'plain',
      type: 'function',
      func: 'return { ...msg, payload: msg.payload.toPlain().data[0] };',
      outputs: 1,
      wires: [['features']],
    },
    ...row('test', [{ id: 'second', ...first, seed: 2 }], 'model'),
    { id: 'model', type: 'bci-model', path: 'model.json', wires: [['predictions'], ['saved']] },
  ];
}

for (const [nodeRed, major] of [
  ['4.1', 20],
  ['5', 22],
]) {
  describe(`Node-RED ${nodeRed} on Node.js ${major}`, () => {
    let node, script;
    before(async () => {
      const binary = `node-${process.platform}-${process.arch}`;
      const modules = join(
        await installed(['--ignore-scripts', `${binary}@${major}`, `node-red@${nodeRed}`]),
        'node_modules',
      );
      [node, script] = [join(modules, binary, 'bin/node'), join(modules, 'node-red/red.js')];
    });

    for (const [source, args] of Object.entries(SOURCES)) {
      describe(`with the pack from ${source}`, () => {
        const hasDrivers = source !== BARE;
        let userDir, pack, red;
        const query = async (selector) =>
          JSON.parse(await runIn(userDir, ['npm', 'query', selector])).map(({ location }) => location);
        const start = async (nodes) => (red = await runNodes(nodes, { userDir, script, command: [node] }));
        before(async () => {
          userDir = await installed([...PALETTE, ...(await args())], node);
          pack = join(userDir, 'node_modules', manifest.name);
          assert.ok(lstatSync(pack).isDirectory());
          await start([]);
        });
        after(() => red?.stop());

        const deploy = async (nodes) => {
          const starts = () => red.log().split('Started flows').length;
          const earlier = starts();
          await red.deploy(onTab(nodes));
          await red.until(() => starts() > earlier);
        };

        async function assertSurvivesRestart() {
          await red.until(() => red.heard('saved').length > 0);
          const earlier = await red.ask('test', 'predictions');
          assert.ok(new Set(earlier.probabilities.flat()).size > 10);
          await red.stop();
          await start();
          assert.deepEqual(await red.ask('test', 'predictions'), earlier);
        }

        it('has every node, with its icon', async () => {
          assert.match(red.log(), RegExp(`Node-RED version: v${nodeRed}\\.[^]*Node.js +version: v${major}\\.`));
          const get = async (path) => (await fetch(red.url + path, { headers: { accept: 'application/json' } })).json();
          const types = Object.keys(manifest['node-red'].nodes).sort();
          const { nodes } = await get(`/nodes/${manifest.name}`);
          assert.deepEqual(nodes.flatMap((set) => (set.err ? [set.err] : set.types)).sort(), types);
          assert.deepEqual((await get('/icons'))[manifest.name].sort(), types.map((type) => `${type}.svg`).sort());
        });

        it('compiles nothing, and has native code and install scripts only in its optional drivers', async () => {
          const files = readdirSync(join(userDir, 'node_modules'), { recursive: true });
          const native = files.filter((file) => /\.node$/.test(file));
          const optional = await query('.optional');
          assert.equal(native.length > 0, hasDrivers);
          for (const file of native)
            assert.ok(
              optional.some((folder) => `node_modules/${file}`.startsWith(`${folder}/prebuilds/`)),
              file,
            );
          const scripted = ['preinstall', 'install', 'postinstall'].map((name) => `:attr(scripts, [${name}])`);
          assert.deepEqual(
            (await query(scripted.join(', '))).filter((folder) => !optional.includes(folder)),
            [],
          );
          assert.ok(!existsSync(join(userDir, 'node_modules/typescript')));
        });

        it('scores the simulator as the library does, and predicts the same after a restart', async () => {
          const stages = [['epochs', { events: 'left, right' }], ...CSP_LDA];
          await deploy(mainJob({ type: 'bci-simulator' }, stages, 'blocks'));
          const score = await red.ask('train', 'score');
          const own = await bci.evaluate(await bci.train(bci.simulate({}), stages, quiet));
          assert.deepEqual(score.confusion, own.confusion);
          assert.ok(score.accuracy > score.threshold);
          await assertSurvivesRestart();
          assert.deepEqual(red.errors(), []);
        });

        it('finds the starter, which follows a stream with no training', async () => {
          const subject = { type: 'bci-simulator', live: true, speed: 'max', trials: 6 };
          await deploy(row('play', [subject, { type: 'bci-model', starter: 'hands', hop: 1 }], 'guesses'));
          await red.send('play');
          await red.until(() =>
            red.heard('guesses').some(({ payload }) => payload.starter === 'hands' && payload.quality.includes('ok')),
          );
        });

        describeWithPty('with headsets', () => {
          it(hasDrivers ? 'reads a Cyton, and finds no Muse' : 'says which driver is missing', async () => {
            // What the error and the manual advise, where there is no compiler.
            const remedy = ['npm', 'install', '--ignore-scripts', '--no-audit', '--no-fund', '@stoprocent/noble'];
            if (hasDrivers) await runIn(userDir, remedy, node);
            const board = await emulateCyton();
            const headset = (id, options) => ({ id, type: 'bci-headset', wires: [[`${id}-chunks`]], ...options });
            try {
              await deploy([headset('cyton', { port: board.path }), headset('muse', { device: 'muse' })]);
              const said = (text) => red.until(() => text.test(red.log()));
              if (hasDrivers)
                await Promise.all([red.until(() => red.heard('cyton-chunks').length), said(/No Muse is/)]);
              else
                await Promise.all([
                  said(/npm install --ignore-scripts serialport/),
                  said(/npm install --ignore-scripts @stoprocent\/noble/),
                ]);
            } finally {
              await deploy([]).finally(() => board.unplug());
            }
          });
        });

        describeWithData('on the PhysioNet recordings', () => {
          for (const [task, { files, events, trials, correct, sortedFeaturesOfFirstTrial }] of Object.entries(
            recorded,
          )) {
            for (const [method, reference] of [
              ['csp', 'none'],
              ['csp, average reference', 'average'],
            ]) {
              it(`${task}: ${method}`, async () => {
                const path = dataPath('eegmmidb', `{${files}}`);
                const epochs = ['epochs', { events: eventsOf({ events }) }];
                await deploy(
                  mainJob({ type: 'bci-source', path }, [['channels', { reference }], epochs, ...CSP_LDA], 'groups'),
                );
                const score = await red.ask('train', 'score', { topic: task + method });
                assert.equal(score.trials, trials);
                assertClose(score.correct, correct[method], 1, 'the count correct');
                const own = (id) => red.until(() => red.heard(id).find(({ topic }) => topic === task + method));
                const features = (await own('features')).payload.sort((a, b) => a - b);
                assertClose(features, sortedFeaturesOfFirstTrial[method], 1e-6, 'features');
                await own('saved');
              });
            }
          }

          it('predicts the same after a restart', assertSurvivesRestart);
        });
      });
    }
  });
}

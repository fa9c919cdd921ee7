// Follows "Adding a stage" of the manual in a new clone, with the very code that the page shows.
const assert = require('node:assert/strict');
const { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { name } = require('../../package.json');
const { assertClose, scratchFolder } = require('../support/data');
const { bareClone, ROOT, runIn } = require('../support/package');
const { nodesOf, quiet } = require('../support/pipelines');
const { row, runNodes } = require('../support/real-flow');
const { mean } = require('../support/signals');

const FEATURES = [['epochs', { events: 'left, right' }], 'filter-bank', 'csp', 'log-power', 'scale'];

describe("the manual's recipe for a stage", () => {
  let clone, bci, red;
  before(async () => {
    clone = await bareClone();
    symlinkSync(join(ROOT, 'node_modules'), join(clone, 'node_modules'));
    const write = (file, text) => writeFileSync(join(clone, file), text);
    const edit = (file, change) => write(file, change(readFileSync(join(clone, file), 'utf8')));
    const page = readFileSync(join(ROOT, 'docs/development.md'), 'utf8');
    for (const [, file, code] of page.matchAll(/`([\w/]+\.ts)`:\n\n```ts\n([^]*?)```/g)) write(file, code);
    edit('src/stages/index.ts', (text) =>
      `import { scale } from './scale';\n${text}`.replace(/STAGES.*= \[/, '$& scale,'),
    );
    edit('package.json', (text) => text.replace('"bci-lda":', '"bci-scale": "dist/nodes/scale.js", $&'));
    write('nodes/scale.html', '<script type="text/html" data-help-name="bci-scale"><p>Standardises.</p></script>');
    copyFileSync(join(clone, 'icons/bci-pca.svg'), join(clone, 'icons/bci-scale.svg'));
    await runIn(clone, ['node', require.resolve('tsx/cli'), 'scripts/build.ts']);
    bci = require(clone);
  });
  after(() => red?.stop());

  it('gives features of mean 0 and variance 1', async () => {
    const { data } = (await bci.run(bci.simulate(), FEATURES, quiet)).toPlain();
    const moments = data[0].map((_, at) => [1, 2].map((power) => mean(data.map((values) => values[at] ** power))));
    assertClose(moments, Array(6).fill([0, 1]), 1e-9);
  });

  it('is saved, and runs live', async () => {
    const model = await bci.train(bci.simulate(), [...FEATURES, 'lda'], quiet);
    const { data, rate, channels } = bci.simulate({ seed: 2, trials: 4 }).toPlain();
    const [fresh, loaded] = [model, bci.modelFromJson(bci.modelToJson(model))].map(
      (one) => bci.follow(one, {}, quiet)({ data, rate, channels }).probabilities,
    );
    assert.ok(new Set(fresh.flat()).size > 100);
    assert.deepEqual(loaded, fresh);
  });

  it('is a node with a form, and is refitted in the folds', async () => {
    const userDir = scratchFolder();
    mkdirSync(dirname(join(userDir, 'node_modules', name)), { recursive: true });
    symlinkSync(clone, join(userDir, 'node_modules', name));
    red = await runNodes(row('run', ['bci-simulator', ...nodesOf([...FEATURES, 'lda']), 'bci-evaluate'], 'score'), {
      userDir,
    });
    const { accuracy, threshold } = await red.ask('run', 'score');
    assert.ok(accuracy > threshold);
    assert.match(readFileSync(join(clone, 'dist/nodes/scale.html'), 'utf8'), /node-input-floor/);
  });
});

const assert = require('node:assert/strict');
const { readdirSync, readFileSync, statSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { runInNewContext } = require('node:vm');
const { devDependencies, name } = require('../../package.json');
const { installed, ROOT, runIn, tarball } = require('../support/package');

const PROGRAM = `import { evaluate, modelFromJson, modelToJson, predict, run, simulate, train } from '${name}';
import type { Features, Model, Predictions, Score, StageCall } from '${name}';

async function main(): Promise<void> {
  const stages: StageCall[] = [['epochs', { events: 'left, right' }], 'filter-bank', ['csp', { pairs: 2 }], 'log-power'];
  const features = await run<Features>(simulate({ seed: 1 }), stages);
  const rows: number[][] = features.toPlain().data;
  const model: Model = await train(features, ['lda']);
  const predictions: Predictions = await predict(modelFromJson(modelToJson(model)), simulate({ seed: 2 }));
  const score: Score = await evaluate(predictions);
  // @ts-expect-error It would pass if the types had decayed to any.
  const wrong: string = score.accuracy;
  console.log(JSON.stringify([rows[0]?.length, model.classes, score.accuracy > (score.threshold ?? 1), typeof wrong]));
}
void main();
`;

describe('the packed tarball', () => {
  let folder, manifest, files;
  const read = (file) => readFileSync(join(folder, 'node_modules', name, file), 'utf8');
  before(async () => {
    folder = await installed([
      '--ignore-scripts',
      '--omit=optional',
      await tarball(),
      `@types/node@${devDependencies['@types/node']}`,
    ]);
    manifest = JSON.parse(read('package.json'));
    const listing = await runIn(folder, ['tar', '-tzf', await tarball()]);
    files = listing
      .trim()
      .split('\n')
      .map((path) => path.replace('package/', ''));
  });

  it('holds only what runs', async () => {
    const wanted =
      /^(package\.json|README\.md|LICENSE|examples\/[^/]+\/[^/]+\.json|dist\/src\/pipeline\/starters\/\w+\.json|dist\/(src|nodes)\/.+\.(js|d\.ts|html|svg|wasm))$/;
    assert.deepEqual(
      files.filter((file) => !wanted.test(file)),
      [],
    );
    assert.ok(statSync(await tarball()).size < 1e6);
  });

  it('needs each of its dependencies, and no other package', () => {
    const required = files
      .filter((file) => file.endsWith('.js'))
      .flatMap((file) => [
        ...read(file).matchAll(/(?:require|import|\(__filename\))\(['"]((?:@[\w-]+\/)?[\w-]+)['"/]/g),
      ])
      .map(([, dependency]) => dependency);
    assert.deepEqual([...new Set(required)].sort(), Object.keys(manifest.dependencies).sort());
    const drivers = files
      .filter((file) => file.endsWith('.js'))
      .flatMap((file) => [...read(file).matchAll(/loadDriver\)\('(.+?)'\)/g)].map(([, driver]) => driver));
    assert.deepEqual([...new Set(drivers)].sort(), Object.keys(manifest.optionalDependencies).sort());
  });

  it('comes from a lock file that names no registry', () => {
    const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
    assert.deepEqual(
      Object.keys(packages).filter((path) => 'resolved' in packages[path]),
      [],
    );
    assert.deepEqual(packages[''].dependencies, manifest.dependencies);
    assert.deepEqual(packages[''].optionalDependencies, manifest.optionalDependencies);
  });

  it('gives its types to a strict TypeScript program, as CommonJS and as a module, which then runs', async () => {
    assert.deepEqual(readdirSync(join(folder, 'node_modules/@types')), ['node']);
    const sources = ['program.cts', 'program.mts'];
    for (const source of sources) writeFileSync(join(folder, source), PROGRAM);
    const compilerOptions = {
      strict: true,
      skipLibCheck: false,
      noUncheckedIndexedAccess: true,
      module: 'node16',
      target: 'es2022',
      lib: ['es2023'],
    };
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: sources }));
    await runIn(folder, ['node', require.resolve('typescript/bin/tsc')]);
    for (const program of ['program.cjs', 'program.mjs'])
      assert.deepEqual(JSON.parse(await runIn(folder, ['node', program])), [4, ['left', 'right'], true, 'number']);
  });

  // Its other checks ask the catalogue, the registry or the public repository, or count the dependencies.
  describe("meets the flow library's scorecard", () => {
    it('in its licence, scoped name, keyword and versions', () => {
      assert.ok(manifest.license && files.includes('LICENSE') && files.includes('README.md'));
      assert.match(manifest.name, /^@[a-z\d][\w.-]+\/[a-z\d][\w.-]*$/);
      assert.ok(manifest.keywords.includes('node-red'));
      for (const range of [manifest['node-red'].version, manifest.engines.node]) assert.match(range, /^>=\d[\d.]*$/);
    });

    it('in registering each node by a literal call in an inline script', () => {
      for (const [type, file] of Object.entries(manifest['node-red'].nodes)) {
        const [, script] = /<script type="text\/javascript">([^]*?)<\/script>/.exec(read(file.replace(/js$/, 'html')));
        assert.ok(script.includes(`registerType('${type}', {`), type);
        for (const literal of [/ defaults: \{/, / icon: '/, / color: '/, / inputs: \d/, / outputs: \d/])
          assert.match(script, literal);
        const registered = [];
        runInNewContext(script, { RED: { nodes: { registerType: (own) => registered.push(own) } } });
        assert.deepEqual(registered, [type]);
      }
    });
  });
});

// What users stored with each released version still opens, and gives the results that it gave then.
const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const bci = require('..');
const manifest = require('../package.json');
const { assertClose } = require('./support/data');
const { deploy, undeploy } = require('./support/flow');
const { quiet } = require('./support/pipelines');

const RELEASES = join(__dirname, 'fixtures/releases');
const versions = readdirSync(RELEASES).filter((name) => /^\d/.test(name));

/** A later version may add fields, but must keep these. */
function assertHolds(actual, expected, where = 'value') {
  if (typeof expected === 'number') return assertClose(actual, expected, 1e-9, where);
  if (typeof expected !== 'object' || !expected) return assert.equal(actual, expected, where);
  if (Array.isArray(expected)) assert.equal(actual.length, expected.length, where);
  for (const key of Object.keys(expected))
    if (key !== 'caveats') assertHolds(actual[key], expected[key], `${where}.${key}`);
}

it('keeps the stored files of this version', () => assert.ok(versions.includes(manifest.version)));

for (const version of versions) {
  describe(`What version ${version} stored`, () => {
    const path = (name) => join(RELEASES, version, name);
    const open = (name) => bci.read(path(name), {}, quiet);
    const expected = require(path('expected.json'));
    afterEach(undeploy);

    for (const [name, predictions] of Object.entries(expected.predictions)) {
      it(`the ${name} model predicts as it did`, async () => {
        const model = bci.modelFromJson(readFileSync(path(`${name}.model.json`), 'utf8'));
        assertHolds(await bci.predict(model, await open('recording.bci'), {}, quiet), predictions);
        const { rehearsal } = JSON.parse(readFileSync(path(`${name}.model.json`), 'utf8'));
        assertHolds(model.rehearsal, rehearsal);
      });
    }

    it('each binary payload opens whole', async () => {
      const recording = await open('recording.bci');
      const plain = recording.toPlain();
      const data = plain.data.map((row) => row.reduce((sum, value, at) => sum + at * value));
      assertHolds({ ...plain, data }, expected.recording);
      for (const kind of ['trials', 'features']) assertHolds((await open(`${kind}.bci`)).toPlain(), expected[kind]);
      assertHolds(await open('predictions.bci'), expected.predictions.csp);
      assertHolds(await open('score.bci'), expected.score);
      assertHolds(await bci.predict(await open('model.bci'), recording, {}, quiet), expected.predictions.csp);
    });

    it("bci-record's file opens whole", async () => {
      assertHolds((await open('recording.bcirec')).toPlain(), expected.journal);
    });

    it('a flow with every node starts, and scores as it did', async () => {
      const nodes = require(path('flows.json'));
      const flow = await deploy(nodes, { fileWorkingDirectory: path('') });
      assertHolds(await flow.run(), expected.score);
      // No headset is within a test's reach.
      for (const { id } of nodes.filter(({ type }) => type !== 'bci-headset'))
        assert.notEqual(flow.status(id)?.fill, 'red', `${id}: ${flow.status(id)?.text}`);
    });

    it('its exports, nodes, ports, options, defaults and choices are still there', () => {
      for (const name of expected.exports) assert.ok(name in bci, name);
      for (const [type, { outputs, options }] of Object.entries(expected.nodes)) {
        const { definition } = require(`../${manifest['node-red'].nodes[type]}`);
        assert.ok(definition.outputs.length >= outputs, type);
        for (const [name, { default: value, choices = [] }] of Object.entries(options)) {
          assert.equal(definition.options[name].default, value, `${type} ${name}`);
          for (const choice of choices) assert.ok(choice in definition.options[name].choices, `${type} ${choice}`);
        }
      }
    });
  });
}

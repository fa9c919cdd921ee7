const assert = require('node:assert/strict');
const { simulate } = require('../../dist/src');
const { dataPath, describeWithData } = require('../support/data');
const { example } = require('../support/examples');
const { chain, deploy, undeploy } = require('../support/flow');
const { folderWith } = require('../support/recordings');

const CLASSES = ['left', 'right', 'feet', 'tongue'];
const GAP = 100;

const bytesOf = (Type, values) => Buffer.from(Type.from(values).buffer);

/** A simulated session of two runs, stored as the competition's are: GDF 2 in 16 bits, with a gap between runs. */
function session(seed, hidden) {
  const options = { seed, classes: 4, trials: 24, runs: 2, difficulty: 0, eog: true };
  const { data, rate, channels, events, segments } = simulate(options).toPlain();
  const seam = segments[1].start;
  const rows = data.map((row) =>
    row.map((value) => Math.round(20 * value)).toSpliced(seam, 0, ...Array(GAP).fill(-32768)),
  );
  const header = Buffer.alloc(256);
  header.write('GDF 2.11');
  header.writeUInt16LE(rows.length + 1, 184);
  bytesOf(Uint32Array, [rows[0].length, 0, 1, rate, rows.length]).copy(header, 236);
  const each = (Type, value) =>
    bytesOf(
      Type,
      rows.map(() => value),
    );
  const blank = (width) => Buffer.alloc(width * rows.length);
  const cues = events.filter(({ label }) => CLASSES.includes(label));
  const classes = cues.map(({ label }) => CLASSES.indexOf(label) + 1);
  const positions = cues.map(({ onset }) => Math.round(onset * rate)).map((at) => 1 + at + (at >= seam ? GAP : 0));
  const parts = [
    [header, ...channels.map((name) => Buffer.from(name.padEnd(16))), blank(86), each(Uint16Array, 4275)],
    [-32768 / 20, 32767 / 20, -32768, 32767].map((value) => each(Float64Array, value)),
    [blank(80), each(Uint32Array, 1), each(Uint32Array, 3), blank(32)],
    bytesOf(
      Int16Array,
      rows[0].flatMap((_, at) => rows.map((row) => row[at])),
    ),
    [Buffer.of(1, cues.length, 0, 0), bytesOf(Float32Array, [rate]), bytesOf(Uint32Array, positions)],
    bytesOf(
      Uint16Array,
      classes.map((number) => (hidden ? 783 : 768 + number)),
    ),
  ];
  return { gdf: Buffer.concat(parts.flat()), labels: classes.join('\n') };
}

describe('the example for BCI Competition IV 2a, on simulated files of that layout', () => {
  afterEach(undeploy);
  let folder;
  before(() => {
    const [training, evaluation] = [session(1, false), session(2, true)];
    folder = folderWith({
      'competition/A01T.gdf': training.gdf,
      'competition/A01E.gdf': evaluation.gdf,
      'competition/A01E.txt': evaluation.labels,
    });
  });

  for (const [paper, classes] of [
    ['noh', 2],
    ['kcca', 4],
  ]) {
    it(`trains the ${paper} pipeline on one session, and scores it on the true labels of the next`, async () => {
      const nodes = example('BCI Competition IV 2a').filter(({ type }) => type.startsWith('bci-'));
      const flow = await deploy(
        nodes.map((node) => ({ ...node, z: 'tab' })),
        { fileWorkingDirectory: folder },
      );
      flow.send('', `competition-${paper}-train`);
      const { payload: score } = await flow.next(`competition-${paper}-score`);
      assert.deepEqual(
        score.confusion.map((row) => row.reduce((sum, count) => sum + count)),
        Array(classes).fill(12),
      );
      // With labels out of step, kappa would be near 0.
      assert.ok(score.kappa > 0.6, `kappa is ${score.kappa}`);
    });
  }
});

describeWithData('real motor imagery in GDF', () => {
  afterEach(undeploy);

  for (const [name, events] of [
    ['graz-v1.gdf', '769=left, 770=right'],
    ['MI128.gdf', '774=down, 780=up'],
  ]) {
    it(`${name} trains and scores in a flow`, async () => {
      const stages = ['bci-filter-bank', 'bci-csp', 'bci-log-power', 'bci-lda', 'bci-evaluate'];
      const source = { type: 'bci-source', path: dataPath('formats/gdf', name) };
      const score = await (await deploy(chain(source, { type: 'bci-epochs', events }, ...stages))).run();
      assert.deepEqual(
        score.confusion.map((row) => row[0] + row[1]),
        [20, 20],
      );
      // By the binomial distribution, guessing gets 26 of 40 right less than once in 20 times.
      assert.ok(score.accuracy >= 26 / 40, `accuracy is ${score.accuracy}`);
    });
  }
});

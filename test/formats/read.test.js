const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { truncateSync } = require('node:fs');
const { join } = require('node:path');
const { deflateSync } = require('node:zlib');
const { inflate } = require('../../dist/src/formats/limits');
const { read } = require('../../dist/src/formats/read');
const { assertClose } = require('../support/data');
const { edfFile, edfHeader, eventRows, fixture, folderWith, noise, readPlain } = require('../support/recordings');

const [a, b, c, d] = [1, 2, 3, 4].map((seed) => noise(20, seed).map((value) => value + 0));
const groups = ({ segments }) => segments.map(({ start, group }) => [start, group]);

describe('reading several files', () => {
  const files = { 'run2.edf': edfFile({ C3: a, C4: b }), 'run10.edf': edfFile({ c4: d, c3: c }) };

  it('joins them in natural order, a group each, with channels matched by name', async () => {
    const folder = folderWith(files);
    const paths = [join(folder, 'run2.edf'), join(folder, 'run10.edf')];
    for (const input of [folder, join(folder, '*.edf'), paths, [...paths, folder]]) {
      const recording = await readPlain(input);
      assert.deepEqual(recording.data, [
        [...a, ...c],
        [...b, ...d],
      ]);
      assert.deepEqual(groups(recording), [
        [0, 0],
        [20, 1],
      ]);
    }
    assert.deepEqual((await read(folder)).history.origin.files, ['run2.edf', 'run10.edf']);
  });

  it("moves each file's events and gaps along with it", async () => {
    const recording = await readPlain(folderWith({ 'a.edf': fixture('plus.edf'), 'b.edf': fixture('paused.edf') }));
    assert.deepEqual(groups(recording), [
      [0, 0],
      [40, 1],
      [60, 1],
    ]);
    assert.deepEqual(eventRows(recording).at(-1), [3.25, 0, 'after']);
  });

  it('takes brackets in a folder name literally', async () => {
    const folder = folderWith({ 'day [1] (new)/run.edf': files['run2.edf'] });
    assert.deepEqual((await readPlain(join(folder, 'day [1] (new)', '*.edf'))).data, [a, b]);
  });

  it('skips what is not a recording, but not a damaged one', async () => {
    const others = { 'README.md': '# Data', '._run2.edf': 'x', 'run2.edf.event': 'x', 'photo.raw': Buffer.of(0, 1, 2) };
    const { data, warnings } = await readPlain(folderWith({ ...files, ...others }));
    assert.deepEqual([data[0].length, warnings], [40, 'Skipped photo.raw: not of a known format.']);
    await assert.rejects(
      readPlain(folderWith({ ...files, 'run3.edf': Buffer.alloc(999) })),
      /^Error: run3\.edf: .*damaged/,
    );
  });

  it('refuses different EEG channels, and leaves out others that differ', async () => {
    const withThird = (signals) => readPlain(folderWith({ ...files, 'x.edf': edfFile(signals) }));
    await assert.rejects(withThird({ C3: a, Cz: b }), /run2\.edf has channels that x\.edf lacks: C4/);
    const { channels, warnings } = await withThird({ C3: b, C4: d, ECG: c });
    assert.deepEqual([channels, warnings], [['C3', 'C4'], 'Left out ECG, which not every file has.']);
  });

  it('warns of a file that is a copy of another', async () => {
    const { warnings } = await readPlain(folderWith({ ...files, 'run2_copy.edf': files['run2.edf'] }));
    assert.match(warnings, /same samples, so a score will be too high: run2.*\.edf as run2.*\.edf/);
  });

  it('refuses different rates, until they are resampled to one', async () => {
    const wave = (rate) =>
      Array.from({ length: 4 * rate }, (_, at) => 10000 * Math.sin((2 * Math.PI * 10 * at) / rate));
    const file = (rate) =>
      edfFile({ C3: wave(rate).map(Math.round), Trigger: wave(rate).map((_, at) => Number(at === rate)) }, { rate });
    const folder = folderWith({ 'a.edf': file(160), 'b.edf': file(250) });
    await assert.rejects(readPlain(folder), /a\.edf is at 160 Hz, and b\.edf at 250 Hz\. Set "resample"/);
    const recording = await readPlain(folder, { resample: 100 });
    assert.deepEqual(
      [recording.rate, groups(recording)],
      [
        100,
        [
          [0, 0],
          [400, 1],
        ],
      ],
    );
    assert.deepEqual(eventRows(recording), [
      [1, 0, '1'],
      [5, 0, '1'],
    ]);
    for (const start of [0, 400])
      assertClose(recording.data[0].slice(start + 30, start + 370), wave(100).slice(30, 370), 2);
  });

  it('labels whole files by name or from a list', async () => {
    const folder = folderWith({ 'eyes-closed.edf': files['run2.edf'], 'eyes-open.edf': files['run10.edf'] });
    const spans = async (fileLabel) => eventRows(await readPlain(folder, { fileLabel }));
    assert.deepEqual(await spans('filename'), [
      [0, 2, 'eyes-closed'],
      [2, 2, 'eyes-open'],
    ]);
    assert.deepEqual(await spans('shut, open'), [
      [0, 2, 'shut'],
      [2, 2, 'open'],
    ]);
    assert.deepEqual(await spans('rest'), [
      [0, 2, 'rest'],
      [2, 2, 'rest'],
    ]);
    await assert.rejects(spans('a, b, c'), /3 labels for 2 files/);
  });
});

describe('reading', () => {
  it('tells the format from the content', async () => {
    const folder = folderWith({ 'wrong.edf': fixture('version1.gdf') });
    assert.deepEqual((await readPlain(folder)).channels, ['C3', 'C4']);
  });

  it('says why there is nothing to read', async () => {
    const folder = folderWith({ 'sub/empty.edf': '' });
    await assert.rejects(read(join(folder, 'none.edf')), /no file or folder .*none\.edf/);
    await assert.rejects(read(join(folder, '*.gdf')), /No recording matches/);
    await assert.rejects(read(folder), /has no recordings.*subfolders/);
    await assert.rejects(read(join(folder, 'sub')), /empty\.edf: The file is empty/);
    await assert.rejects(read(Buffer.of(0, 1, 2, 3)), /format is not known\. These can be read: .*GDF/);
    await assert.rejects(read(42), /nothing to read/);
    await assert.rejects(read(folder, { resmple: 100 }), /no option "resmple"/);
  });

  it('says so where an option has no effect', async () => {
    const { rate, warnings } = await readPlain(fixture('plus.edf'), { rate: 250, labels: 'labels.txt' });
    assert.equal(rate, 20);
    assert.match(warnings, /"rate" is not used[^]*"labels" is not used/);
  });

  it('says so where no channel is EEG', async () => {
    assert.match(
      (await readPlain(edfFile({ C3: a }, { unit: 'degC' }))).warnings,
      /none of its channels is EEG: C3 \(other, degC\)/,
    );
  });

  it('does not wait on a named pipe', async function () {
    if (process.platform === 'win32') this.skip();
    const pipe = join(folderWith({}), 'pipe.edf');
    execFileSync('mkfifo', [pipe]);
    await assert.rejects(read(pipe), /not an ordinary file/);
  });

  it('refuses a file past the limits without reading it', async function () {
    // Only a sparse file makes this quick.
    if (process.platform === 'win32') this.skip();
    const header = edfHeader(['C3', 'C4'], { rate: 1000, records: 1_100_000 });
    const path = join(folderWith({ 'long.edf': header }), 'long.edf');
    truncateSync(path, header.length + 4.4e9);
    await assert.rejects(read(path), /past the limit of 2 billion values/);
    truncateSync(path, 17e9);
    await assert.rejects(read(path), /17\.0 GB, and the limit is 16\.0 GB/);
  });

  it('inflates no more than a header claims, and believes no impossible claim', () => {
    const packed = deflateSync(Buffer.alloc(100_000));
    assert.equal(inflate(packed, { size: 100_000 }).length, 100_000);
    assert.throws(() => inflate(packed, { size: 1000 }), /more than the 1000 bytes/);
    assert.throws(() => inflate(packed, { size: 1e9 }), /too much/);
  });
});

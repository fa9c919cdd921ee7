const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { gzipSync } = require('node:zlib');
const { gunzip } = require('../../dist/src/formats/open/gzip');
const {
  casePath,
  edfFile,
  fixture,
  fixturePath,
  folderWith,
  noise,
  readPlain,
  zipOf,
} = require('../support/recordings');

const run = (seed) => edfFile({ C3: noise(2000, seed) }, { rate: 100 });
const readAs = (name, bytes, options) => readPlain(join(folderWith({ [name]: bytes }), name), options);
const VISION = ['multiplexed.vhdr', 'multiplexed.eeg', 'markers.vmrk'];

describe('zipped and gzipped files', () => {
  it('reads a zip file as a folder: in natural order, a group for each, and no notes', async () => {
    const files = { 's/run10.edf': run(2), 's/run2.edf': run(1), 'README.md': 'hello', '__MACOSX/s/._run2.edf': 'x' };
    const { data, segments, events } = await readAs('all.zip', zipOf(files), { fileLabel: 'filename' });
    assert.deepEqual(data, [[...noise(2000, 1), ...noise(2000, 2)].map((value) => value + 0)]);
    assert.deepEqual(
      [segments.map(({ group }) => group), events.map(({ label }) => label)],
      [
        [0, 1],
        ['run2', 'run10'],
      ],
    );
  });

  it("finds a header's companions, in a zip file or each gzipped", async () => {
    const plain = await readPlain(fixturePath(VISION[0]));
    const zipped = zipOf(Object.fromEntries(VISION.map((name) => [`data/${name}`, fixture(name)])));
    const gzipped = folderWith(Object.fromEntries(VISION.map((name) => [`${name}.gz`, gzipSync(fixture(name))])));
    for (const input of [zipped, gzipped]) {
      const { data, events } = await readPlain(input);
      assert.deepEqual([data, events], [plain.data, plain.events]);
    }
  });

  it('reads .xdfz, and what is left of one that is cut off', async () => {
    const whole = readFileSync(casePath('xdf-stub-after-footer.xdf'));
    const [{ data }, packed] = [await readPlain(whole), gzipSync(whole)];
    assert.deepEqual((await readAs('a.xdfz', packed)).data, data);
    const cut = await readAs('a.xdfz', packed.subarray(0, packed.length >> 1));
    assert.ok(cut.data[0].length >= 64);
    assert.deepEqual(cut.data[0], data[0].slice(0, cut.data[0].length));
    assert.match(cut.warnings, /compressed data is cut off/);
  });

  it('reads a recording once where it lies beside its download', async () => {
    const folder = folderWith({ 'a.edf': run(1), 'a.zip': zipOf({ 'a.edf': run(1) }), 'a.edf.gz': gzipSync(run(1)) });
    const { data, warnings } = await readPlain(folder);
    assert.equal(data[0].length, 2000);
    assert.match(warnings, /Skipped a.edf.gz, a.edf in a.zip/);
  });

  it('takes no damaged byte for a sample', async () => {
    for (const packed of [zipOf({ 'a.edf': run(1) }, { level: 0 }), gzipSync(run(1), { level: 0 })]) {
      packed[2000] ^= 1;
      await assert.rejects(readPlain(packed), /damaged/);
    }
  });

  it('holds the limits for what is unpacked', async () => {
    assert.throws(() => gunzip(gzipSync(Buffer.alloc(3e6)), assert.fail, 2e6), /unpacks to more than 2.0 MB/);
    const claiming = (size, count) => {
      const archive = zipOf(Object.fromEntries(Array.from({ length: count }, (_, at) => [`${at}.edf`, run(1)])));
      for (let at = 0; (at = archive.indexOf('PK\x01\x02', at + 1)) > 0;) archive.writeUInt32LE(size, at + 24);
      return archive;
    };
    await assert.rejects(readPlain(claiming(4e9, 5)), /unpacks to 20.0 GB, and the limit is 16.0 GB/);
    await assert.rejects(readPlain(claiming(1000, 1)), /more than the 1000 bytes that it claims/);
  });

  it('says what is wrong with an archive that it cannot read', async () => {
    const locked = zipOf({ 'a.edf': run(1) });
    locked[locked.indexOf('PK\x01\x02') + 8] |= 1;
    await assert.rejects(readPlain(locked), /password/);
    await assert.rejects(readPlain(zipOf({ 'a.edf': run(1) }).subarray(0, 900)), /damaged or cut off/);
    await assert.rejects(readPlain(zipOf({ 'paper.pdf': 'x' })), /no recording, only paper.pdf/);
    await assert.rejects(readPlain(zipOf({ 'a.zip': zipOf({ 'a.edf': run(1) }) })), /one within another/);
  });
});

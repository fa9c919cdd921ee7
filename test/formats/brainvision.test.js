const assert = require('node:assert/strict');
const { join } = require('node:path');
const { fixture, fixturePath, folderWith, readPlain } = require('../support/recordings');

describe('BrainVision', () => {
  const header = fixture('multiplexed.vhdr').toString();
  const markers = fixture('markers.vmrk').toString();
  const clean = () => readPlain(fixturePath('multiplexed.vhdr'));
  const readWith = (files) =>
    readPlain(folderWith({ 'multiplexed.vhdr': true, 'multiplexed.eeg': true, 'markers.vmrk': true, ...files }));
  const readHeader = (from, to, files) => readWith({ 'multiplexed.vhdr': header.replace(from, to), ...files });

  it('starts a segment at each New Segment, and does not take a temperature for EEG', async () => {
    const { segments, kinds } = await clean();
    assert.deepEqual(
      segments.map(({ start }) => start),
      [0, 20],
    );
    assert.deepEqual(kinds, ['eeg', 'eeg', 'other']);
  });

  it('reads the three files once, whether given the folder or the data file', async () => {
    assert.deepEqual(await readWith({}), await clean());
    assert.deepEqual(await readPlain(fixturePath('multiplexed.eeg')), await clean());
  });

  it('reads headers and markers as Windows saves them', async () => {
    const utf16 = (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    assert.deepEqual(
      await readWith({ 'multiplexed.vhdr': utf16(header), 'markers.vmrk': utf16(markers) }),
      await clean(),
    );
  });

  it('finds files that were renamed together, and says so', async () => {
    const folder = folderWith({ 'New.vhdr': header, 'new.EEG': fixture('multiplexed.eeg'), 'new.vmrk': markers });
    const { warnings, ...recording } = await readPlain(join(folder, 'New.vhdr'));
    assert.deepEqual({ ...recording, warnings: '' }, await clean());
    assert.match(warnings, /names multiplexed\.eeg, which is not there\. Read new\.EEG instead/);
  });

  it('reads big-endian samples after a data offset', async () => {
    const data = Buffer.concat([Buffer.alloc(5), Buffer.from(fixture('multiplexed.eeg')).swap16()]);
    const recording = await readHeader('INT_16', 'INT_16\nUseBigEndianOrder=YES\nDataOffset=5', {
      'multiplexed.eeg': data,
    });
    assert.deepEqual(recording, await clean());
  });

  it('reads ASCII data with a line for each channel', async () => {
    const settings = 'DataFormat=ASCII\nDataOrientation=VECTORIZED\n[ASCII Infos]\nSkipColumns=1\n';
    const files = { 'multiplexed.eeg': 'C3 10 20\nC4 1.5 2\nSkin 6 8\n' };
    const { data } = await readHeader(/DataFormat[^]*INT_16/, settings, files);
    assert.deepEqual(data, [
      [1, 2],
      [3, 4],
      [3, 4],
    ]);
  });

  it('names what is missing, cut off or damaged', async () => {
    await assert.rejects(
      readPlain(folderWith({ 'a.vhdr': header })),
      /data file multiplexed\.eeg is not in the same folder/,
    );
    await assert.rejects(readPlain(Buffer.from(header)), /needs its data file/);
    await assert.rejects(readWith({ 'multiplexed.eeg': Buffer.alloc(239) }), /multiplexed\.eeg is cut off/);
    await assert.rejects(
      readHeader('Number', 'DataPoints=41\nNumber'),
      /cut off: it has 40 samples, and the header counts 41/,
    );
    await assert.rejects(readHeader('Channels=3', 'Channels=2'), /NumberOfChannels is "2"/);
    await assert.rejects(readHeader('Number', 'DataType=FREQUENCYDOMAIN\nNumber'), /needs TIMEDOMAIN/);
    await assert.rejects(readHeader('C3,,0.1', 'C3,,1,5'), /Line \d+: .* needs a resolution/);
    await assert.rejects(
      readWith({ 'markers.vmrk': markers.replace('S  1,6,1,0', 'S  1,6') }),
      /Line 5 of markers\.vmrk/,
    );
  });
});

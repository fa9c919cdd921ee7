const assert = require('node:assert/strict');
const { join } = require('node:path');
const { edfFile, edfHeader, folderWith, noise, readPlain, xdfFile, zipOf } = require('../support/recordings');
const { eeg, linesOf, textOf } = require('../support/tables');

const starting = (text) => Buffer.from(text.padEnd(2000, '\0'), 'latin1');
const SAMPLES = Buffer.from(Int16Array.from(noise(1000)).buffer);
const readFirst = (files, options) => readPlain(join(folderWith(files), Object.keys(files)[0].split('/')[0]), options);

describe('a format that is not read is named, with the way to convert it', () => {
  for (const [files, message] of [
    [{ 'a.xls': starting('\xd0\xcf\x11\xe0') }, /Excel.* as CSV/],
    [{ 'a.csv': zipOf({ '[Content_Types].xml': '', 'xl/workbook.xml': '' }) }, /Excel.* as CSV/],
    [{ 'a.cnt': starting('Version 3.0') }, /Neuroscan recording.*read_raw_cnt/],
    [{ 'a.cnt': starting('RIFF\x10\0\0\0CNT ') }, /an ANT Neuro recording.*read_raw_ant/],
    [{ 'a.raw': starting('\0\0\0\x04\x07\xde\0\x04') }, /EGI.*read_raw_egi/],
    [{ 'a.mff/signal1.bin': SAMPLES }, /EGI.*read_raw_egi/],
    [{ 'a.cdt': SAMPLES }, /Curry.*read_raw_curry/],
    [{ 'a.dat': SAMPLES, 'a.dap': 'x' }, /Curry/],
    [{ 'a.EEG': starting('EEG-1100C V01.00') }, /Nihon Kohden.*read_raw_nihon/],
    [{ 'a.lay': '[FileInfo]\nFile=a.dat\n' }, /Persyst.*read_raw_persyst/],
    [{ 'a.dat': SAMPLES, 'a.lay': '[FileInfo]\n' }, /Persyst/],
    [{ 'a.data': SAMPLES, 'a.head': 'num_samples=1000\n' }, /Nicolet.*read_raw_nicolet/],
    [{ 'a.edf': 'version https://git-lfs.github.com/spec/v1\n' }, /git lfs pull/],
  ]) {
    it(`${Object.keys(files).join(' + ')}: ${message.source}`, () => assert.rejects(readFirst(files), message));
  }

  it('is skipped in a folder of recordings', async () => {
    const { warnings } = await readPlain(folderWith({ 'a.edf': edfFile({ C3: noise(20) }), 'b.cdt': SAMPLES }));
    assert.match(warnings, /Skipped b.cdt: It is a Curry recording/);
  });

  it('is not a table that is only called .xls', async () => {
    const data = eeg(2, 50);
    assert.deepEqual((await readFirst({ 'a.xls': textOf('C3,C4', linesOf(data)) }, { rate: 100 })).data, data);
  });
});

it('a header with no samples says so', async () => {
  for (const [name, content] of Object.entries({
    'a.csv': 'time,C3,C4\n',
    'a.txt': 'time\tC3\tC4\n',
    'long.txt': 'time,channel,value\n',
    'emotiv.txt': 'title:a, sampling:128, labels:COUNTER AF3 T7 MARKER, chan:4\n',
    'OBCI_01.TXT': '%STOP AT\n0000A1B2\n',
    'a.edf': edfHeader(['C3'], { rate: 100, records: -1 }),
    'a.xdf': xdfFile({ name: 'amp', rate: 100, samples: [] }),
  })) {
    await assert.rejects(readFirst({ [name]: content }), /has a header, and no samples/, name);
  }
});

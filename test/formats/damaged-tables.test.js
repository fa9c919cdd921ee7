// Whatever is done to a table, an archive or a toolbox's file, reading it ends in finite data or in an error of the pack's own.
const assert = require('node:assert/strict');
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { gzipSync } = require('node:zlib');
const { Random } = require('../../dist/src/stats/random');
const { folderWith, readPlain, zipOf } = require('../support/recordings');
const { eeg, linesOf, textOf } = require('../support/tables');

const ROUNDS = Number(process.env.BCI_ROUNDS ?? 100);
const PIECES = ['\0\0\0\0', '\xff\xff\xff\x7f', '\x01\0\0\0', '1e308', '-', '"', ',', ';', '\n', '\n\n#', 'NaN', ':'];
const fixtures = (...paths) =>
  Object.fromEntries(paths.map((path) => [path.split('/')[1], readFileSync(join(__dirname, '../fixtures', path))]));
const table = (head, channels, row, separator) => Buffer.from(textOf(head, linesOf(eeg(channels, 30), row, separator)));
const clock = (at) => `12:00:00.${String(4 * at).padStart(3, '0')}`;

const FILES = [
  { 'plain.csv': table('time,C3,C4,label', 2, (own, at) => [at / 250, own, at < 15 ? '"a"' : 'b']) },
  { 'export.csv': table('time,C3,marker,duration', 1, (own, at) => [at / 250, own, at % 9 ? ',' : 'a,0.01']) },
  { 'trials.csv': table('trial,label,time,C3', 1, (own, at) => [Math.floor(at / 10), 'a', (at % 10) / 250, own]) },
  {
    'openbci.txt': table(['%OpenBCI Raw EEG Data', '%Sample Rate = 250 Hz'], 4, (own, at) => [
      at,
      own,
      0,
      0,
      1,
      clock(at),
    ]),
  },
  { 'brainflow.csv': table([], 4, (own, at) => [at, own, 0, 1.7e9 + at / 256, 0], '\t') },
  { 'unicorn.csv': table([], 8, (own, at) => [own, at, at % 2 ? 3.5 : 4.5, 0]) },
  { 'emotiv.csv': table('title:a, sampling:128, labels:COUNTER AF3 T7 MARKER, chan:4', 2, (own, at) => [at, own, 0]) },
  { 'monitor.csv': table('TimeStamp,RAW_TP9,RAW_AF7,Elements', 2, (own, at) => [clock(at), own]) },
  {
    'openvibe.csv': table('Time:250Hz,Epoch,C3,Event Id,Event Date,Event Duration', 1, (own, at) => [
      at / 250,
      0,
      own,
      at % 9 ? ',,' : `768:769,${at / 250}:${at / 250},0:0`,
    ]),
  },
  { 'long.csv': table('time,channel,value', 1, (own, at) => [(at >> 1) / 250, at % 2 ? 'C3' : 'C4', own]) },
  { 'late.csv': table(['Sampling rate...: 250', 'C3,C4'], 2, (own, at) => [own, at < 9 ? [] : +(at === 20)]) },
  { 'card.txt': table('%STOP AT', 1, (_, at) => [10 + at, Array(8).fill(`FFA${100 + ((at * 37) % 900)}`)]) },
  { 'converted.txt': table('%OBCI SD Convert', 8, (own, at) => [at, own, at % 10 ? [] : [0, 0, 1]]) },
  { 'a.zip': zipOf({ 'a.csv': table('C3,C4', 2), 'b.csv': table('C4,C3', 2) }) },
  { 'a.csv.gz': gzipSync(table('C3,C4', 2)) },
  ...['undated_raw.fif', 'cues-epo.fif', 'int32.dat', 'speller.mat', 'square.mat', 'uneven.mat'].map((name) =>
    fixtures(`toolboxes/${name}`),
  ),
  fixtures('cases/bnci-runs.mat'),
  fixtures('toolboxes/vamp.ahdr', 'toolboxes/vamp.eeg', 'toolboxes/vamp.amrk'),
  fixtures(...['', '-1', '-2', '-3'].map((part) => `toolboxes/split_raw${part}.fif`)),
  fixtures('arrays/X_run.npy', 'arrays/y_run.npy'),
  fixtures('eeglab/pair.set', 'eeglab/pair.fdt'),
  ...['continuous.npz', 'nested.mat', 'fieldtrip.mat', 'berlin.mat'].map((name) => fixtures(`arrays/${name}`)),
  ...['whole.set', 'epochs.set', 'whole73.set'].map((name) => fixtures(`eeglab/${name}`)),
];

function damage(bytes, random) {
  const below = (count) => Math.floor(random.uniform() * count);
  const at = below(bytes.length);
  const piece = Buffer.from(below(2) ? PIECES[below(PIECES.length)] : [below(256)], 'latin1');
  const ends = [bytes.length, at, at + piece.length, at + piece.length, at + below(60)];
  const harmed = Buffer.concat([bytes.subarray(0, at), piece, bytes.subarray(ends[below(ends.length)])]);
  return below(3) ? harmed : damage(harmed, random);
}

async function assertSound(path, what) {
  const result = await readPlain(path, { rate: 250 }).catch((error) => {
    const cause = error.cause ?? error;
    assert.ok(cause.constructor === Error || !/Error$/.test(cause.constructor.name), `${what}: ${cause.stack}`);
  });
  if (!result) return;
  const { rate, data, events = [] } = result;
  const numbers = [rate, ...data.flat(2), ...events.flatMap(({ onset, duration }) => [onset, duration])];
  assert.ok(rate > 0 && numbers.every(Number.isFinite), what);
}

describe('cut and corrupted tables, archives and toolbox files', () => {
  for (const [seed, files] of FILES.entries()) {
    const names = Object.keys(files);
    it(names.join(' + '), async () => {
      const [folder, random] = [folderWith(files), new Random(seed)];
      await readPlain(join(folder, names[0]), { rate: 250 });
      // Each MAT 7.3 file starts a thread.
      for (let round = 0; round < (names[0].includes('73') ? ROUNDS / 16 : ROUNDS); round++) {
        const name = names[round % names.length];
        writeFileSync(join(folder, name), damage(files[name], random));
        await assertSound(join(folder, names[0]), `round ${round}`);
        writeFileSync(join(folder, name), files[name]);
      }
    });
  }
});

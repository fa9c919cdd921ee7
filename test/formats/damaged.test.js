// Whatever is done to a file, reading it ends in finite data or in an error of the pack's own.
const assert = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { read } = require('../../dist/src/formats/read');
const { Random } = require('../../dist/src/stats/random');
const { fixture, folderWith, noise, xdfFile } = require('../support/recordings');

const ROUNDS = Number(process.env.BCI_ROUNDS ?? 200);
const EXTREMES = [
  '\0\0\0\0\0\0\0\0',
  '\xff\xff\xff\xff\xff\xff\xff\xff',
  '\xff\xff\xff\x7f',
  '99999999',
  '-1',
  '1e308',
  '1e-308',
  '0 ',
  '\n',
];

function damage(bytes, random) {
  const below = (count) => Math.floor(random.uniform() * count);
  // Half of the harm goes to the start, where the counts and sizes are.
  const place = () => below(below(2) ? Math.min(bytes.length, 300) : bytes.length);
  const copy = Buffer.from(bytes);
  const at = place();
  switch (below(5)) {
    case 0:
      return copy.subarray(0, below(bytes.length));
    case 1:
      for (let left = 1 + below(8); left > 0; left--) copy[place()] = below(256);
      return copy;
    case 2:
      copy[at] ^= 1 << below(8);
      return copy;
    case 3:
      copy.write(EXTREMES[below(EXTREMES.length)], at - (at % 4), 'latin1');
      return copy;
    default:
      return Buffer.concat([copy.subarray(0, at), copy.subarray(Math.max(at + below(40) - 20, 0))]);
  }
}

async function assertSound(input, what) {
  let recording;
  try {
    recording = await read(input, {}, () => undefined);
  } catch (error) {
    const cause = error.cause ?? error;
    return assert.ok(
      cause.constructor !== TypeError && cause.constructor !== RangeError && !cause.code,
      `${what}: ${cause.stack}`,
    );
  }
  const { rate, data, events } = recording.toPlain();
  assert.ok(rate > 0 && Number.isFinite(rate), `${what}: rate ${rate}`);
  assert.ok(
    data.every((row) => row.length === data[0].length && row.every(Number.isFinite)),
    `${what}: samples`,
  );
  const end = (data[0].length / rate) * (1 + 1e-9);
  assert.ok(
    events.every(({ onset, duration }) => onset >= 0 && duration >= 0 && onset + duration <= end),
    `${what}: events`,
  );
}

describe('cut and corrupted files', () => {
  const offsets = [
    [0, 1],
    [5, 1.01],
    [10, 1.02],
  ];
  const xdf = xdfFile(
    {
      name: 'amp',
      type: 'EEG',
      rate: 10,
      channels: [{ label: 'C3' }],
      offsets,
      samples: noise(40).map((value, at) => [at / 10, value]),
    },
    {
      name: 'cues',
      offsets,
      samples: [
        [1, 'left'],
        [2, 'right'],
      ],
    },
  );
  const single = ['plus.edf', 'paused.edf', 'mixed.edf', 'status.bdf', 'version1.gdf', 'version2.gdf', 'session.gdf'];
  for (const [seed, [name, bytes]] of [...single.map((name) => [name, fixture(name)]), ['XDF', xdf]].entries()) {
    it(name, async () => {
      const random = new Random(seed);
      for (let round = 0; round < ROUNDS; round++) await assertSound(damage(bytes, random), `round ${round}`);
    });
  }

  const fixtures = (...names) => Object.fromEntries(names.map((name) => [name, fixture(name)]));
  const sets = [
    ...['multiplexed', 'vectorized', 'ascii'].map((name) => fixtures(`${name}.vhdr`, `${name}.eeg`, 'markers.vmrk')),
    { ...fixtures('session.gdf'), 'session.mat': fixture('classes.mat') },
    {
      ...fixtures('plus.edf'),
      'plus_events.tsv': Buffer.from('onset\tduration\ttrial_type\n0.5\t1\tleft\n1.5\tn/a\t"right"\n'),
      'plus_channels.tsv': Buffer.from('name\ttype\tunits\nC3\tEEG\tuV\nC4\tEEG\tmV\nEOG left\tEOG\tuV\n'),
    },
  ];
  for (const [seed, files] of sets.entries()) {
    const names = Object.keys(files);
    it(names.join(' + '), async () => {
      const [folder, random] = [folderWith(files), new Random(seed)];
      for (let round = 0; round < ROUNDS; round++) {
        const name = names[round % names.length];
        writeFileSync(join(folder, name), damage(files[name], random));
        await assertSound(join(folder, names[0]), `round ${round}`);
        writeFileSync(join(folder, name), files[name]);
      }
    });
  }
});

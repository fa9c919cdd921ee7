// A file of over 2 GB passes every 32-bit limit at once: in its size, and at 4 GB in the offsets of its doubles.
const assert = require('node:assert/strict');
const { appendFileSync, rmSync, statfsSync, statSync, writeFileSync } = require('node:fs');
const { freemem, tmpdir } = require('node:os');
const { join } = require('node:path');
const { assertClose, scratchFolder } = require('../support/data');
const { row, runNodes } = require('../support/real-flow');

const [CHANNELS, RATE, SECONDS] = [560, 1000, 1000];
const CUES = [1, 500, 995];
/** Of a 10 Hz sine. No two channels or cues have the same. */
const amplitude = (channel, second) => (1 + channel) * (1 + CUES.filter((cue) => second >= cue).length);

function writeBrainVision(folder) {
  const second = new Float32Array(CHANNELS * RATE);
  for (let at = 0; at < SECONDS; at++) {
    if (at === 0 || CUES.includes(at))
      second.forEach((_, index) => {
        const phase = (2 * Math.PI * 10 * Math.floor(index / CHANNELS)) / RATE;
        second[index] = amplitude(index % CHANNELS, at) * Math.sin(phase);
      });
    appendFileSync(join(folder, 'large.eeg'), second);
  }
  const write = (name, lines) => writeFileSync(join(folder, name), `${lines.flat().join('\n')}\n`);
  write('large.vhdr', [
    ['Brain Vision Data Exchange Header File Version 1.0', '[Common Infos]', 'Codepage=UTF-8', 'DataFile=large.eeg'],
    ['MarkerFile=large.vmrk', 'DataFormat=BINARY', 'DataOrientation=MULTIPLEXED', `NumberOfChannels=${CHANNELS}`],
    [`SamplingInterval=${1e6 / RATE}`, '[Binary Infos]', 'BinaryFormat=IEEE_FLOAT_32', '[Channel Infos]'],
    Array.from({ length: CHANNELS }, (_, at) => `Ch${at + 1}=E${at + 1},,1,µV`),
  ]);
  write('large.vmrk', [
    ['Brain Vision Data Exchange Marker File, Version 1.0', '[Marker Infos]'],
    CUES.map((cue, at) => `Mk${at + 1}=Stimulus,S  1,${cue * RATE + 1},1,0`),
  ]);
}

const { bavail, bsize } = statfsSync(tmpdir());
const hasRoom = freemem() > 10e9 && bavail * bsize > 4e9;

(hasRoom ? describe : describe.skip)(
  `a recording of over 2 GB${hasRoom ? '' : ': skipped, as it needs 10 GB of free memory and 4 GB of disk'}`,
  () => {
    const folder = scratchFolder();
    let red;
    after(async () => {
      await red?.stop('SIGKILL');
      rmSync(join(folder, 'large.eeg'), { force: true });
    });

    it('gives the power of its last channel and its last cue, in a real Node-RED', async () => {
      writeBrainVision(folder);
      assert.ok(statSync(join(folder, 'large.eeg')).size > 2 ** 31);
      const picked = [0, 279, CHANNELS - 1];
      const nodes = [
        { type: 'bci-source', path: join(folder, 'large.vhdr') },
        { type: 'bci-channels', pick: picked.map((channel) => `E${channel + 1}`).join() },
        'bci-epochs',
        'bci-log-power',
        { id: 'plain', type: 'function', func: 'return { ...msg, payload: msg.payload.toPlain().data };', outputs: 1 },
      ];
      red = await runNodes(row('read', nodes, 'powers'));
      const expected = CUES.map((cue) => picked.map((channel) => Math.log(amplitude(channel, cue) ** 2 / 2)));
      assertClose(await red.ask('read', 'powers'), expected, 1e-6);
    });
  },
);

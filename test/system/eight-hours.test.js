const assert = require('node:assert/strict');
const { simulate } = require('../../dist/src/simulator/simulate');
const { chain } = require('../support/flow');
const { REPORT, runFlows } = require('../support/live-examples');

const HOURS = 8;
const HOP = 0.5;
const SUBJECT = { type: 'bci-simulator', channels: 64, rate: 250 };
/** What a headset would send: frames of a counter and 64 floats. */
const TO_FRAMES = `const { data, first } = msg.payload;
const frames = new Float32Array(65 * data[0].length);
for (let at = 0; at < data[0].length; at++) {
  frames[65 * at] = (first + at) % 256;
  for (let channel = 0; channel < 64; channel++) frames[65 * at + 1 + channel] = data[channel][at];
}
return { payload: Buffer.from(frames.buffer) };`;
/** Reports the count of windows at each whole hour of the stream. */
const HOURLY = `const windows = (context.get('windows') ?? 0) + 1;
context.set('windows', windows);
if (msg.decision.time % 3600 === 0) return { payload: windows };`;

describe('eight hours of 64 channels at 250 Hz, played fast', function () {
  this.timeout(3600_000);
  let red;
  after(() => red?.stop());

  it('lose no window, and leave memory flat', async () => {
    const { channels } = simulate({ channels: 64, trials: 1 });
    const nodes = [
      ...chain({ ...SUBJECT, trials: 20 }, 'bci-epochs', 'bci-filter-bank', 'bci-csp', 'bci-log-power', {
        type: 'bci-lda',
        wires: [['model']],
      }),
      ...chain(
        { ...SUBJECT, id: 'subject', live: true, speed: 'max', chunk: 0.2, cues: 'input', duration: HOURS * 3600 },
        { id: 'frames', type: 'function', func: TO_FRAMES, outputs: 1 },
        { type: 'bci-stream', rate: 250, channels: channels.join(), format: 'float32', counter: 1, timeout: 600 },
        'bci-cue',
        { type: 'bci-model', hop: HOP, wires: [['decision'], ['kept']] },
        { type: 'bci-decision', send: 'always', timeout: 3600 },
        { id: 'hourly', type: 'function', func: HOURLY, outputs: 1 },
      ),
      ...['out', 'kept'].map((id) => ({ id, type: 'function', func: REPORT, outputs: 0, wires: [] })),
    ];
    const command = [process.execPath, '--expose-gc', '--require', require.resolve('../support/memory-probe')];
    red = await runFlows([{ id: 'tab', type: 'tab' }, ...nodes.map((node) => ({ ...node, z: 'tab', x: 0, y: 0 }))], {
      command,
    });
    await red.post('/bci/simulator/run');
    await red.until(() => red.heard('kept').length > 0);
    await red.post('/bci/subject/run');

    const readings = () => [...red.log().matchAll(/MEMORY (.*)\n/g)].map(([, json]) => JSON.parse(json));
    for (let hour = 1; hour <= HOURS; hour++) {
      await red.until(() => red.heard('out').length >= hour, 900);
      process.kill(red.pid, 'SIGWINCH');
      await red.until(() => readings().length === hour);
      const { live, resident } = readings().at(-1);
      console.log(`      hour ${hour}: ${live.toFixed(1)} MB live, ${resident.toFixed(0)} MB resident`);
      assert.equal(red.heard('out')[hour - 1].payload, (3600 * hour - 2) / HOP + 1);
    }
    const [first, ...later] = readings();
    assert.deepEqual(red.errors(), []);
    // An hour of these samples is 460 MB, and a leak of 30 bytes a chunk would show.
    assert.ok(later.every(({ live }) => live < first.live + 4));
    assert.ok(later.every(({ resident }) => resident < first.resident + 100));
  });
});

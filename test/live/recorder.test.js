const assert = require('node:assert/strict');
const { readFileSync, writeFileSync } = require('node:fs');
const { open } = require('node:fs/promises');
const { join } = require('node:path');
const { read } = require('../../dist/src/formats/read');
const { Recorder } = require('../../dist/src/live/record/recorder');
const { scratchFolder } = require('../support/data');
const { ramp } = require('../support/live');

const recorderAt = (path = join(scratchFolder(), 'new', 'run.bcirec')) =>
  new Recorder({ path, begin: 'stream', limit: 250 });
const reread = async (input, warnings = []) => (await read(input, {}, (text) => warnings.push(text))).toPlain();
const spans = ({ segments }) => segments.map(({ start, end }) => `${start}-${end}`).join(' ');

/** Records the chunks, and checks that the file gives what memory does. */
async function recorded(chunks) {
  const recorder = recorderAt();
  for (const chunk of chunks) {
    recorder.add(chunk, 0);
    await recorder.save();
  }
  const { recording, path, warnings } = await recorder.finish();
  assert.deepEqual(await reread(path), recording.toPlain());
  return { ...recording.toPlain(), warnings };
}

describe('Recorder', () => {
  it('keeps every bit of every sample, and the kinds', async () => {
    const data = [1e-7, Math.PI].map((size) => Array.from({ length: 20000 }, (_, at) => size * Math.cos(at)));
    const part = (from, to) => ({ data: data.map((row) => row.slice(from, to)), rate: 250, kinds: ['eeg', 'eog'] });
    const plain = await recorded([part(0, 1), part(1, 19000), part(19000)]);
    assert.deepEqual([plain.data, plain.kinds, plain.segments], [data, ['eeg', 'eog'], undefined]);
  });

  it('makes segments of losses, gaps and new streams, and drops repeats', async () => {
    const chunks = [ramp(50, 10), ramp(55, 10), ramp(50, 10), ramp(70, 10), ramp(80, 10, { gap: true })];
    const plain = await recorded([...chunks, ramp(0, 10, { stream: 'b' })]);
    assert.equal(spans(plain), '0-15 15-25 25-35 35-45');
    assert.deepEqual(
      plain.data[0],
      [ramp(50, 15), ramp(70, 20), ramp(0, 10)].flatMap(({ data }) => data[0]),
    );
  });

  it('keeps each marker on its own sample, across gaps and when it comes late', async () => {
    const at = (onset, label, duration) => ({ onset, label, duration });
    const plain = await recorded([
      ramp(100, 100, { events: [at(0.5, '150', 1.5)] }),
      ramp(250, 100, { events: [at(-0.3, 'lost'), at(0.1, '260', 5)] }),
      ramp(350, 0, { events: [at(-1.7, '180')] }),
      ramp(0, 100, { stream: 'b', events: [at(-0.1, 'before'), at(0.07, '7')] }),
    ]);
    const found = plain.events.map(({ onset, duration, label }) => [
      label,
      plain.data[0][Math.round(onset * 100)],
      duration,
    ]);
    assert.equal(found.join(' '), '150,150,1 180,180,0 260,260,0.9 7,7,0');
    assert.match(plain.warnings[0], /Left out 1 marker/);
  });

  it("places a bare marker by the amplifier's clock, and refuses one in a silence", async () => {
    const recorder = recorderAt('');
    recorder.add(ramp(0, 100), 1);
    recorder.mark({ label: 'go' }, 1.25);
    recorder.add(ramp(100, 100), 2);
    assert.throws(() => recorder.mark({ label: 'late' }, 9), /stream was stopped/);
    assert.deepEqual((await recorder.finish()).recording.events, [{ onset: 1.25, duration: 0, label: 'go' }]);
  });

  it('refuses a chunk that does not fit, and keeps the rest', async () => {
    const recorder = recorderAt('');
    const bare = (fields) => ({ data: [[1], [2]], rate: 100, ...fields });
    recorder.add(bare(), 0);
    assert.throws(() => recorder.add(bare({ rate: 200 }), 0), /at 200 Hz, and the recording 2 .* at 100 Hz/);
    assert.throws(() => recorder.add(bare({ data: [[1], [NaN]] }), 0), /data\[1\]\[0\] is NaN/);
    recorder.add(bare(), 0);
    assert.equal(spans((await recorder.finish()).recording.toPlain()), '0-1 1-2');
  });

  it('never overwrites, even with two recorders on one path', async () => {
    const path = join(scratchFolder(), 'run.bcirec');
    writeFileSync(path, 'earlier');
    const recorders = [recorderAt(path), recorderAt(path)];
    recorders.forEach((recorder, index) => recorder.add(ramp(index, 1), 0));
    const paths = (await Promise.all(recorders.map((recorder) => recorder.finish()))).map((done) => done.path);
    assert.deepEqual(paths.map((own) => own.slice(-12)).sort(), ['run-2.bcirec', 'run-3.bcirec']);
    assert.deepEqual([readFileSync(path, 'utf8'), (await reread(paths[1])).data], ['earlier', [[1], [1001]]]);
  });

  describe('a damaged file', () => {
    let bytes;
    const ends = [];
    before(async () => {
      const path = join(scratchFolder(), 'run.bcirec');
      const recorder = recorderAt(path);
      for (const first of [0, 3, 6]) {
        recorder.add(ramp(first, 3), 0);
        await recorder.save();
        ends.push((bytes = readFileSync(path)).length);
      }
      await recorder.close();
    });

    it('reads up to wherever it was cut', async () => {
      for (let size = ends[0]; size <= bytes.length; size++) {
        const warnings = [];
        const whole = ends.filter((end) => end <= size).length;
        assert.deepEqual((await reread(bytes.subarray(0, size), warnings)).data, ramp(0, 3 * whole).data);
        assert.equal(warnings.length, ends.includes(size) ? 0 : 1);
      }
      for (let size = 17; size < ends[0]; size++)
        await assert.rejects(reread(bytes.subarray(0, size)), /cut off|no samples/);
    });

    it('gives no wrong sample for a changed byte, or for the zeros of a power cut', async () => {
      const changed = Buffer.from(bytes);
      changed[ends[1] - 3] ^= 1;
      const plain = await reread(Buffer.concat([changed, Buffer.alloc(4096)]));
      assert.deepEqual([plain.data[0], spans(plain)], [[0, 1, 2, 6, 7, 8], '0-3 3-6']);
    });
  });

  describe('on a full disk', () => {
    let prototype, write, room;
    beforeEach(async () => {
      const file = await open(__filename);
      prototype = Object.getPrototypeOf(file);
      await file.close();
      [write, room] = [prototype.write, 1000];
      prototype.write = async function (buffer, offset, length, position) {
        if (position >= room) throw Object.assign(new Error('ENOSPC'), { code: 'ENOSPC' });
        return write.call(this, buffer, offset, Math.min(length, room - position), position);
      };
    });
    afterEach(() => (prototype.write = write));

    const fill = async () => {
      const recorder = recorderAt();
      recorder.add(ramp(0, 10), 0);
      assert.equal(await recorder.save(), undefined);
      recorder.add(ramp(10, 500), 0);
      assert.match((await recorder.save()).message, /the disk is full/);
      return recorder;
    };

    it('still gives the whole recording, and the file keeps its start', async () => {
      const { recording, path, error } = await (await fill()).finish();
      assert.match(error.message, /the disk is full/);
      assert.deepEqual([recording.toPlain().data, (await reread(path)).data], [ramp(0, 510).data, ramp(0, 10).data]);
    });

    it('catches up once there is room', async () => {
      const recorder = await fill();
      room = Infinity;
      const { path, error } = await recorder.finish();
      assert.deepEqual([error, (await reread(path)).data], [undefined, ramp(0, 510).data]);
    });
  });
});

const assert = require('node:assert/strict');
const { setTimeout: sleep } = require('node:timers/promises');
const { deploy, undeploy } = require('../support/flow');
const {
  captured,
  closeMocks,
  handles,
  invented,
  joined,
  mockOutlet,
  placedEvents,
  range,
  withField,
} = require('../support/lsl');
const { until } = require('../support/node-red');

const AMP = { channels: ['C3', 'C4'] };
const samples = (from, to, start = 1000) => range(from, to).map((at) => [start + at / 100, at, -at - 1]);

async function listen(outlets, options = {}) {
  const hosts = outlets.map((outlet) => outlet.hosts).join();
  const flow = await deploy([{ id: 'in', type: 'bci-lsl-in', hosts, ...options, wires: [['out']] }]);
  const chunks = () => flow.received().map(({ payload }) => payload);
  return {
    ...flow,
    chunks,
    count: (count) => until(() => joined(chunks())[0].length >= count, `${count} samples`),
    shows: (pattern) =>
      until(
        () => pattern.test(flow.status('in')?.text),
        () => `${pattern}, not ${flow.status('in')?.text}`,
      ),
    failure: async () => (await flow.next('caught')).error.message,
  };
}
const connected = (...outlets) => until(() => outlets.every(({ feeds }) => feeds.size === 1), 'a connection');

describe('bci-lsl-in', () => {
  afterEach(async () => (await undeploy(), await closeMocks()));

  it("turns liblsl's bytes into microvolts, kinds, events and a gap", async () => {
    const flow = await listen([await mockOutlet(captured.streams.headset)]);
    await flow.count(48);
    const chunks = flow.chunks();
    const sent = [...range(0, 40), ...range(44, 52)];
    assert.deepEqual(joined(chunks), [sent, sent.map((at) => 125 * at), sent.map((at) => 0 - at), sent.map(() => 0.5)]);
    assert.deepEqual(
      [chunks[0].channels, chunks[0].kinds, chunks[0].rate],
      [['C3', 'C4', 'VEOG', 'AccX'], ['eeg', 'eeg', 'eog', 'other'], 128],
    );
    assert.deepEqual(placedEvents(chunks), [['7', 5]]);
    assert.deepEqual(
      chunks.filter(({ gap }) => gap).map(({ first }) => first),
      [44],
    );
  });

  it('sends the text of a marker stream', async () => {
    const flow = await listen([await mockOutlet(captured.streams.string)], { stream: 'Cues & <more>' });
    for (const label of ['left', 'Füße 左']) {
      const { payload, topic } = await flow.next();
      assert.deepEqual([payload, topic], [label, 'markers']);
    }
  });

  it('chooses by name or type, lists what it sees, and never guesses', async () => {
    const outlets = await Promise.all(
      [{ name: 'A' }, { name: 'B' }, { name: 'C', type: 'EMG' }].map((each) =>
        mockOutlet(invented({ ...AMP, ...each })),
      ),
    );
    assert.match(await (await listen(outlets)).failure(), /2 LSL streams match type EEG: "A" at 127.0.0.1, "B" at/);
    await undeploy();
    await (await listen(outlets, { stream: 'D' })).shows(/^looking for "D"; sees A, B, C$/);
    for (const options of [{ stream: 'B' }, { streamType: 'emg' }]) {
      await undeploy();
      await (await listen(outlets, options)).shows(/waiting for samples/);
    }
    assert.deepEqual(
      outlets.map(({ attempts }) => attempts),
      [0, 1, 1],
    );
  });

  it('sees no gap where it joins in mid-chunk, before any stamp', async () => {
    const outlet = await mockOutlet(invented(AMP));
    const flow = await listen([outlet]);
    await connected(outlet);
    outlet.push(samples(0, 50, 2e5).map(([time, ...values], at) => [at % 10 === 4 ? time : undefined, ...values]));
    await flow.count(50);
    assert.ok(flow.chunks().every(({ gap }) => !gap));
  });

  it('places markers from another clock by sample, whether they come early or late', async () => {
    const amp = await mockOutlet(invented({ ...AMP, rate: 10 }), { clockAhead: 500 });
    const cues = await mockOutlet(invented({ name: 'Cues' }), { clockAhead: -70 });
    const flow = await listen([amp, cues], { markers: 'markers' });
    await connected(amp, cues);
    const push = (from, to) => amp.push(range(from, to).map((at) => [1500 + at / 10, at, at]));
    cues.push([
      [930 + 2.5, 'early'],
      [930 + 7, 'later'],
    ]);
    push(0, 50);
    await until(() => placedEvents(flow.chunks()).length === 1, 'a marker');
    cues.push([[930 + 1.2, 'late']]);
    await until(() => placedEvents(flow.chunks()).length === 2, 'a marker with no samples');
    push(50, 100);
    await flow.count(100);
    assert.deepEqual(placedEvents(flow.chunks()), [
      ['early', 25],
      ['late', 12],
      ['later', 70],
    ]);
  });

  it("places markers on LSL's clock among samples that are stamped with the date, as by muse-lsl", async () => {
    const [amp, cues] = await Promise.all(
      [invented({ ...AMP, rate: 10 }), invented({ name: 'Cues' })].map((own) => mockOutlet(own)),
    );
    const flow = await listen([amp, cues], { markers: 'Cues' });
    await connected(amp, cues);
    const [date, clock] = [Date.now() / 1000, Number(process.hrtime.bigint()) / 1e9];
    amp.push(range(0, 50).map((at) => [date - 4.9 + at / 10, at, at]));
    cues.push([[clock - 1.9, 'left']]);
    await until(() => placedEvents(flow.chunks()).length === 1, 'the marker');
    assert.deepEqual(placedEvents(flow.chunks()), [['left', 30]]);
  });

  it('leaves out a packet that is pushed twice, with a new stamp', async () => {
    const amp = await mockOutlet(invented(AMP));
    const flow = await listen([amp]);
    await connected(amp);
    const value = (at) => 50 * Math.sin(at * at);
    const packet = (number, time) =>
      range(10 * number, 10 * number + 10).map((at) => [at % 10 ? undefined : time, value(at), value(at + 999)]);
    amp.push([0, 1, 2, 3, 3, 4].flatMap((number, at) => packet(number, 1000 + number / 10 + at / 1e4)));
    await flow.shows(/, 10 repeated$/);
    assert.deepEqual(joined(flow.chunks())[0], range(0, 50).map(value));
    assert.ok(flow.chunks().every(({ gap }) => !gap));
  });

  it('marks a dropout that the sender hides by counting out its stamps', async () => {
    const amp = await mockOutlet(invented(AMP));
    const flow = await listen([amp]);
    await connected(amp);
    // The inlet reads the time from here, so the test needs none to pass.
    const { bigint } = process.hrtime;
    const start = bigint();
    try {
      for (let packet = 0; packet < 50; packet++) {
        process.hrtime.bigint = () => start + BigInt(1e8 * (packet + (packet < 25 ? 0 : 15)));
        amp.push(samples(10 * packet, 10 * packet + 10));
        await (packet < 25 ? flow.count(10 * packet + 10) : sleep(20));
      }
      await flow.count(500);
    } finally {
      process.hrtime.bigint = bigint;
    }
    assert.deepEqual(
      flow
        .chunks()
        .filter(({ gap }) => gap)
        .map(({ first }) => first),
      [400],
    );
  });

  it('goes on after a restart with a gap, and as a new stream if the channels have changed', async () => {
    let outlet = await mockOutlet(invented(AMP));
    const flow = await listen([outlet]);
    for (const [run, next] of [AMP, { channels: ['C3', 'Cz'] }, { ...AMP, name: 'Stranger' }].entries()) {
      await connected(outlet);
      outlet.push(samples(0, 20));
      await flow.count(20 * (run + 1));
      await outlet.close();
      await flow.shows(/lost "Amp"/);
      outlet = await mockOutlet(invented(next), { port: outlet.port });
    }
    await flow.shows(/sees Stranger/);
    const chunks = flow.chunks();
    assert.deepEqual(
      chunks.map(({ stream, first, gap }) => [stream === chunks[0].stream, first, gap]),
      [
        [true, 0, undefined],
        [true, 20, true],
        [false, 0, true],
      ],
    );
    assert.deepEqual([outlet.attempts, flow.received('caught')], [0, []]);
  });

  it('keeps an outlet that is silent, and says so', async () => {
    const outlet = await mockOutlet(invented(AMP));
    const flow = await listen([outlet]);
    await connected(outlet);
    outlet.push(samples(0, 20));
    await flow.shows(/Amp: the samples have stopped/);
    assert.equal(outlet.attempts, 1);
  });

  it('leaves out the old marker that liblsl repeats as it closes, but no repeat from an open outlet', async () => {
    const outlet = await mockOutlet(invented({}));
    const flow = await listen([outlet], { stream: 'Amp' });
    await connected(outlet);
    const labels = range(0, 130).map((at) => (at % 2 ? 'left' : 'right'));
    outlet.push(labels.map((label, at) => [at, label]));
    await until(() => flow.received().length === 130, 'the markers');
    outlet.deaf = true;
    outlet.push([[130, 'left']]);
    assert.match(await until(() => flow.warnings('in')[0], 'a warning'), /last marker, "left", is left out/);
    assert.deepEqual(flow.chunks(), labels);
  });

  it('leaves out the blank sample that liblsl sends as it closes, but no zeros from an open outlet', async () => {
    const outlet = await mockOutlet(invented(AMP));
    const flow = await listen([outlet]);
    await connected(outlet);
    outlet.push([[1, 0, 0]]);
    await flow.count(1);
    outlet.deaf = true;
    outlet.push([[1.01, 0, 0]]);
    await flow.shows(/lost "Amp"/);
    assert.deepEqual(joined(flow.chunks()), [[0], [0]]);
  });

  const good = invented(AMP);
  const cues = invented({});
  const after = ({ feed }, ...bytes) => Buffer.concat([feed, Buffer.from(bytes)]);
  const changed = (from, to) => Buffer.from(good.feed.toString('latin1').replace(from, to), 'latin1');
  for (const [title, parts, reason] of [
    ['a bad tag', { ...good, feed: after(good, 9) }, /starts with byte 9/],
    ['a stamp that is no number', { ...good, feed: after(good, 2, ...Array(24).fill(255)) }, /time stamp NaN/],
    ['a marker of gigabytes', { ...cues, feed: after(cues, 1, 4, 255, 255, 255, 255) }, /4294967295 bytes/],
    ['the wrong byte order', { ...good, feed: changed('1234', '4321') }, /test samples/],
    ['an old protocol', { ...good, feed: changed('Version: 110', 'Version: 100') }, /protocol 1.00/],
    ['another protocol', { ...good, feed: Buffer.from('HTTP/1.1 400 Bad\r\n\r\n') }, /answered "HTTP/],
    ['an endless header', { ...good, feed: Buffer.alloc(1e5, 'a') }, /no end of header/],
    ['a huge description', { ...good, fullInfo: 'a'.repeat(3e6) }, /over 1048576 bytes/],
    ['no answer', { ...good, fullInfo: null }, /no full answer in 5 s/],
    ['no rate', invented({ ...AMP, rate: 0 }), /no sampling rate/],
  ]) {
    it(`reports ${title}`, async () => {
      const flow = await listen([await mockOutlet(parts)], { stream: 'Amp' });
      assert.match(await flow.failure(), new RegExp(`LSL stream "Amp" at 127.0.0.1: .*${reason.source}`));
      assert.deepEqual(flow.received(), []);
    });
  }

  it('says an error once, however often it tries again', async () => {
    const outlet = await mockOutlet({ ...good, feed: after(good, 9) });
    const flow = await listen([outlet]);
    await until(() => outlet.attempts >= 3, 'three attempts');
    assert.equal(flow.received('caught').length, 1);
  });

  it('names the firewall where only the data port is shut', async () => {
    const outlet = await mockOutlet(good);
    outlet.server.close();
    assert.match(await (await listen([outlet])).failure(), /ECONNREFUSED.*firewall/);
  });

  it('warns of a stream with a broken description', async () => {
    const flow = await listen([
      await mockOutlet({ ...good, shortInfo: withField(good.shortInfo, 'channel_count', -1) }),
    ]);
    assert.match(await until(() => flow.warnings('in')[0], 'a warning'), /"-1" for channel_count/);
  });

  it('leaves no socket or timer behind', async () => {
    const outlets = [await mockOutlet(good), await mockOutlet(invented({ name: 'Cues' }))];
    const before = handles();
    await listen(outlets, { markers: 'Cues' });
    await connected(...outlets);
    await undeploy();
    await until(() => handles() <= before, 'the sockets to close', 10);
  });
});

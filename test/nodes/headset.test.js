// bci-headset with emulated Muses, through the real noble. The Cyton needs a pseudo-terminal: see test/system.
const assert = require('node:assert/strict');
const expected = require('../fixtures/headsets/expected.json');
const { digestOf, notifications } = require('../support/captures');
const { describeWithData } = require('../support/data');
const { chain, deploy, undeploy } = require('../support/flow');
const { indicesOf, rowsOf } = require('../support/live');
const { air, electrodePacket, emulateMuse } = require('../support/muse');
const { until } = require('../support/node-red');

const ELECTRODES = ['03', '04', '05', '06'];

describe('bci-headset', () => {
  let flow;
  const chunks = () => flow.received().map(({ payload }) => payload);
  const errors = () => flow.received('caught').map(({ error }) => error.message);
  const samples = (count) =>
    until(
      () => rowsOf(chunks()).length >= count,
      () => `samples. ${errors()}`,
    );
  const status = (text) =>
    until(
      () => text.test(flow.status('headset')?.text),
      () => flow.status('headset')?.text,
    );
  const start = async (options) => (flow = await deploy(chain({ type: 'bci-headset', device: 'muse', ...options })));
  async function connect(emulated, options) {
    const muse = emulateMuse(emulated);
    await start({ port: muse.name, ...options });
    await until(
      () => muse.isStreaming,
      () => `the Muse. ${errors()}`,
    );
    return muse;
  }
  /** Electrode e of packet n holds the count 2048 + 256 e + n, where n is the counter's last byte. */
  const send = (muse, counter, order = [0, 1, 2, 3]) =>
    order.forEach((own) =>
      muse.notify(ELECTRODES[own], electrodePacket(counter, Array(12).fill(2048 + 256 * own + (counter % 256)))),
    );
  afterEach(async () => {
    await undeploy();
    air.muses.forEach((muse) => muse.off());
  });

  it('finds the only Muse, gives what muse-js does, shows the battery, and halts it on close', async () => {
    const listeners = process.listenerCount('SIGINT');
    const muse = await connect({}, { port: '' });
    muse.notify('0b', Buffer.from(expected.muse.telemetry, 'hex'));
    for (const own of ELECTRODES) muse.notify(own, Buffer.from(expected.muse.packet, 'hex'));
    await samples(12);
    const [{ payload, battery }] = flow.received();
    assert.deepEqual(payload.data, Array(4).fill(expected.muse.values));
    assert.deepEqual([payload.rate, String(payload.channels)], [256, 'TP9,AF7,AF8,TP10']);
    assert.equal(battery, Math.round(expected.muse.battery));
    await status(RegExp(`^4 ch.*battery ${battery}%$`));
    assert.equal(process.listenerCount('SIGINT'), listeners);
    await undeploy();
    assert.deepEqual([muse.commands.join(' '), muse.isConnected], ['h p21 s d h', false]);
  });

  it('joins the electrodes by their counter in any order, and loses a packet that lacks one', async () => {
    const muse = await connect({}, { channels: 'tp10, AF7' });
    send(muse, 65534, [3, 1, 0, 2]);
    send(muse, 65535, [3, 1, 0]);
    send(muse, 65536, [3]);
    send(muse, 65535, [2]);
    send(muse, 65536, [0, 1, 2]);
    send(muse, 65537, [0, 1, 2]);
    send(muse, 65538);
    await samples(48);
    const each = (list) => list.filter((_, at) => at % 12 === 0);
    assert.deepEqual(chunks()[0].channels, ['AF7', 'TP10']);
    assert.deepEqual(each(indicesOf(chunks())), [0, 12, 24, 48]);
    assert.deepEqual(
      each(rowsOf(chunks())),
      [254, 255, 0, 2].map((count) => [125 + (count * 125) / 256, 375 + (count * 125) / 256]),
    );
  });

  it('comes back to the same Muse after a gap, though another is on', async () => {
    const muse = await connect();
    send(muse, 7);
    await samples(12);
    const other = emulateMuse({ name: 'Muse-9999' });
    air.disconnect(muse.id);
    await until(() => muse.isStreaming, 'the Muse again');
    send(muse, 8);
    await samples(24);
    assert.deepEqual([chunks()[1].gap, chunks()[1].stream, other.commands], [true, chunks()[0].stream, []]);
    assert.match(errors().join(), /Muse-1A2B has disconnected/);
  });

  it('takes neither of two Muses, and names them', async () => {
    const muses = ['Muse-1A2B', 'MuseS-3C4D'].map((name) => emulateMuse({ name }));
    await start();
    await status(/^several Muses: set Port$/);
    assert.match((await flow.next('caught')).error.message, /Muse-1A2B, MuseS-3C4D/);
    assert.deepEqual(
      muses.flatMap(({ commands }) => commands),
      [],
    );
  });

  it('says that Bluetooth is off or not allowed, and starts once it is on', async () => {
    const muse = emulateMuse();
    try {
      air.power('poweredOff');
      await start({ port: muse.name });
      await status(/^Bluetooth is off$/);
      air.power('unauthorized');
      await status(/^no permission for Bluetooth$/);
    } finally {
      air.power('poweredOn');
    }
    await until(() => muse.isStreaming, 'the Muse');
    assert.match(errors()[1], /CAP_NET_RAW/);
  });

  it('refuses channels that the device cannot have', async () => {
    for (const [options, problem] of [
      [{ channels: 'C3' }, /no electrode "C3"/],
      [{ device: 'cyton', channels: 'a, b, c, d, e, f, g, h, i' }, /names 9 pins, and the device has 8/],
      [{ device: 'cyton', channels: 'C3, c3' }, /Two channels are named/],
      [{ device: 'cyton', channels: '-' }, /names no electrode/],
    ]) {
      await start(options);
      await status(problem);
      await undeploy();
    }
  });

  describeWithData('with the notifications of a real Athena', () => {
    it('gives what muse-lsl does', async () => {
      const file = 'muse-athena-p21.txt';
      const muse = await connect({ isAthena: true });
      for (const { number, bytes } of notifications(file)) muse.notify(number, bytes);
      await samples(expected[file].samples);
      assert.deepEqual(digestOf(rowsOf(chunks())), expected[file]);
      assert.equal(flow.received().at(-1).battery, 89);
    });
  });
});

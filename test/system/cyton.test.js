// bci-headset through the real serialport, to an emulated Cyton on a pseudo-terminal.
require('../support/no-hardware');
const assert = require('node:assert/strict');
const { join } = require('node:path');
const bci = require('../..');
const { cytonPackets, digestOf } = require('../support/captures');
const { describeWithPty, emulateCyton, looped } = require('../support/cyton');
const { assertClose, dataPath, describeWithData, scratchFolder } = require('../support/data');
const { chain, deploy, undeploy } = require('../support/flow');
const { indicesOf, rowsOf } = require('../support/live');
const { startNodeRed, until } = require('../support/node-red');

const STEP = 4.5e6 / 24 / (2 ** 23 - 1);
/** Pin p holds 1000 p µV, and 1 µV more with each sample. */
const ramps = () =>
  looped(Array.from({ length: 16 }, (_, pin) => Array.from({ length: 9000 }, (_, at) => 1000 * pin + at)));
const dongle = (path) => ({ path, vendorId: '0403', productId: '6015' });

describeWithPty('bci-headset with a Cyton', () => {
  let board, flow;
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
  async function start(options = {}, emulated = {}, prepare = () => undefined) {
    board = await emulateCyton({ source: ramps(), ...emulated });
    prepare();
    flow = await deploy(chain({ type: 'bci-headset', port: board.path, ...options }));
  }
  afterEach(async () => {
    delete process.env.BCI_TEST_PORTS;
    await undeploy();
    await board.unplug();
  });

  it('finds the dongle among other ports, streams, and stops the board on close', async () => {
    await start({ port: '' }, {}, () => {
      process.env.BCI_TEST_PORTS = JSON.stringify([{ path: `${board.path}-modem` }, dongle(board.path)]);
    });
    await samples(300);
    assert.deepEqual([chunks()[0].rate, String(chunks()[0].channels)], [250, 'Fp1,Fp2,C3,C4,P7,P8,O1,O2']);
    const rows = rowsOf(chunks());
    assertClose(
      rows,
      ramps()
        .next(rows.length)[0]
        .map((at) => rows[0].map((_, pin) => 1000 * pin + at)),
      STEP / 2,
    );
    assert.deepEqual(indicesOf(chunks()), [...rows.keys()]);
    await status(/^8 ch/);
    await undeploy();
    await until(() => !board.isStreaming, 'the board to stop');
    assert.deepEqual([board.commands.join(' '), errors()], ['s v b s', []]);
  });

  for (const firmware of ['v3.1.2', '']) {
    it(`sets the gain, and turns unused pins off, with firmware ${firmware || 'v1'}`, async () => {
      await start({ gain: 8, channels: 'C3, -, C4' }, { firmware });
      await samples(10);
      assert.deepEqual(board.commands.slice(2, 6), ['x1040110X', 'x2140000X', 'x3040110X', 'x4140000X']);
      assert.deepEqual(chunks()[0].channels, ['C3', 'C4']);
      assertClose(rowsOf(chunks())[9], [9, 2009], (3 * STEP) / 2);
    });
  }

  it("joins a Daisy's packets to the board's, and loses a sample whose half is lost", async () => {
    await start({ device: 'cyton-daisy' }, { daisy: true }, () => {
      board.tamper = (packet, number) => (number === 20 || number === 41 ? Buffer.alloc(0) : packet);
    });
    await samples(150);
    const indices = indicesOf(chunks());
    assert.equal(chunks()[0].rate, 125);
    assert.deepEqual(
      indices.slice(0, 20),
      [...Array(22).keys()].filter((index) => index !== 9 && index !== 19),
    );
    const mean = (index, pin) => 1000 * pin + 2 * index + (pin < 8 ? 2.5 : 1.5);
    assertClose(
      rowsOf(chunks()),
      indices.map((index) => Array.from({ length: 16 }, (_, pin) => mean(index, pin))),
      STEP,
    );
  });

  it('turns a Daisy off that is not asked for, and names one that is missing', async () => {
    await start({}, { daisy: true });
    await samples(10);
    assertClose(rowsOf(chunks())[8].slice(0, 2), [8, 1008], STEP);
    await undeploy();
    board.daisy = false;
    flow = await deploy(chain({ type: 'bci-headset', port: board.path, device: 'cyton-daisy' }));
    await status(/^no Daisy found$/);
  });

  it('keeps every sample at its true index through stray bytes and losses', async () => {
    await start({}, {}, () => {
      board.tamper = (packet, number) => {
        if (number === 50) return Buffer.concat([packet, Buffer.from('a0c0a0ff', 'hex')]);
        if (number === 100) return packet.subarray(0, 20);
        return number >= 150 && number < 160 ? Buffer.alloc(0) : packet;
      };
    });
    await samples(300);
    assertClose(
      rowsOf(chunks()).map(([first]) => first),
      indicesOf(chunks()),
      STEP,
    );
    assert.deepEqual(
      chunks()
        .filter(({ gap }) => gap)
        .map(({ first }) => first),
      [101, 160],
    );
    await status(/11 lost/);
  });

  it('goes on with its stream after an unplug, with a gap', async () => {
    await start();
    await samples(50);
    await board.unplug();
    await status(/^no such port$/);
    const before = indicesOf(chunks()).at(-1);
    await board.plug();
    const after = await until(() => chunks().find(({ gap }) => gap), 'the gap');
    assert.ok(after.first > before);
    assert.equal(after.stream, chunks()[0].stream);
    assert.match(errors()[0], /has gone/);
  });

  it('says once that the board is off, and starts when it is switched on', async () => {
    await start();
    await samples(10);
    board.isOn = false;
    await status(/^the board is off$/);
    board.isOn = true;
    await status(/^8 ch/);
    assert.equal(errors().length, 2);
    assert.match(errors().join('\n'), /sends no samples.*\n.*The dongle answers, but the Cyton does not/);
  });

  it('names a port that is busy, and one where no Cyton answers', async () => {
    board = await emulateCyton();
    const { SerialPort } = require('serialport');
    const other = await new Promise((resolve) => {
      const port = new SerialPort({ path: board.path, baudRate: 115200 }, () => resolve(port));
    });
    flow = await deploy(chain({ type: 'bci-headset', port: board.path }));
    await status(/^the port is busy$/);
    board.send = () => undefined;
    other.close();
    await status(/^the board does not answer$/);
  });

  it('names a lack of permission', async () => {
    board = await emulateCyton();
    require('node:fs').chmodSync(board.path, 0);
    // Root may open anything, unless it gives that up.
    const drop = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-all'] : [];
    const node = { id: 'headset', z: 'tab', type: 'bci-headset', port: board.path, wires: [[]] };
    const red = await startNodeRed({ flows: [{ id: 'tab', type: 'tab' }, node], command: [...drop, process.execPath] });
    await until(() => /no permission to open .*dialout/.test(red.log()), red.log).finally(red.stop);
  });

  it('takes neither of two dongles', async () => {
    await start({ port: '' }, {}, () => {
      process.env.BCI_TEST_PORTS = JSON.stringify([dongle(board.path), dongle(join(scratchFolder(), 'other'))]);
    });
    await status(/^several dongles/);
    assert.deepEqual(board.commands, []);
  });

  describeWithData('and real signals', () => {
    it('gives back a recording, with its offsets and hum', async () => {
      const file = dataPath('formats/openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt');
      const data = (await bci.read(file)).toPlain().data.slice(0, 8);
      await start({}, { source: looped(data) });
      await samples(500);
      const rows = rowsOf(chunks());
      assertClose(
        rows,
        rows.map((_, at) => data.map((row) => row[at])),
        STEP / 2,
      );
    });

    it("gives a real board's packets as OpenBCI's own decoder does", async () => {
      const expected = require('../fixtures/headsets/expected.json')['cyton-packets.log'];
      const bytes = Buffer.concat(cytonPackets().map((packet) => packet.bytes));
      await start({}, {}, () => {
        board.tamper = (_, number) => (number === 0 ? bytes : Buffer.alloc(0));
      });
      await samples(expected.samples);
      assert.deepEqual(digestOf(rowsOf(chunks())), expected);
    });
  });
});

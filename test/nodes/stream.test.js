const assert = require('node:assert/strict');
const { createSocket } = require('node:dgram');
const { once } = require('node:events');
const { createServer } = require('node:net');
const { setTimeout: sleep } = require('node:timers/promises');
const { setImmediate } = require('node:timers/promises');
const { chain, deploy, undeploy } = require('../support/flow');
const { indicesOf, osc, rowsOf } = require('../support/live');
const { freePort, startNodeRed, until } = require('../support/node-red');

const STREAM = { type: 'bci-stream', rate: '250', channels: 'C3, C4' };
const ROWS = Array.from({ length: 60 }, (_, at) => [at + 0.5, -at - 0.25]);

describe('bci-stream', () => {
  describe('in a flow', () => {
    afterEach(undeploy);

    it('keeps the order of long and short messages, and passes the rest of each on', async () => {
      const flow = await deploy(chain(STREAM));
      const long = Array.from({ length: 50000 }, (_, at) => [at, 1]);
      flow.send(`${long.join('\n')}\n`, 'stream', { topic: 'eeg' });
      flow.send([7, 8]);
      const messages = [await flow.next(), await flow.next()];
      assert.deepEqual(rowsOf(messages.map(({ payload }) => payload)), [...long, [7, 8]]);
      assert.deepEqual([messages[0].topic, messages[1].payload.first], ['eeg', 50000]);
    });

    it('warns when the stream stops, and begins a new one on reset', async () => {
      const flow = await deploy(chain({ ...STREAM, timeout: 0.1 }));
      const before = await flow.run([1, 2]);
      await until(() => flow.status('stream').fill === 'yellow', 'the status');
      assert.deepEqual(flow.warnings('stream'), ['The stream has stopped after 1 sample.']);
      flow.send(undefined, 'stream', { reset: true });
      const after = await flow.run([3, 4]);
      assert.deepEqual([after.first, after.stream === before.stream], [0, false]);
    });

    it('reports a wrong setting without burying the log, and recovers', async () => {
      const flow = await deploy(chain(STREAM));
      for (let count = 0; count < 500; count++) flow.send([1, 2, 3]);
      flow.send([1, 2]);
      await until(() => flow.received().length > 0 && flow.received('caught').length >= 5, 'the chunk');
      assert.equal(flow.received('caught').length, 5);
      assert.match(flow.received('caught')[0].error.message, /3 values, and Channels names 2/);
      await until(() => flow.status('stream').fill === 'green', 'the status');
    });

    it('is as quiet about an option that it cannot start with, and about errors that all differ', async () => {
      for (const [options, most] of [
        [{ rate: -1 }, 5],
        [{ channels: 'C3, C3' }, 5],
        [{}, 20],
      ]) {
        const flow = await deploy([
          ...chain({ ...STREAM, ...options }),
          { id: 'done', type: 'complete', scope: ['stream'], wires: [['ended']] },
        ]);
        const start = performance.now();
        for (let count = 0; count < 200; count++) await setImmediate(flow.send([1, `text ${count}`]));
        await until(() => flow.received('caught').length + flow.received('ended').length === 200, 'every message');
        const { length } = flow.received('caught');
        assert.ok(length >= most && length <= most + 1 + (performance.now() - start) / 1000, `${length} errors`);
        assert.equal(flow.status('stream').fill, 'red');
        await undeploy();
      }
    });
  });

  describe("behind Node-RED's own network nodes", () => {
    const heard = { udp: [], tcp: [], floats: [], ws: [] };
    const sockets = {};
    const servers = {};
    let red, udpPort;
    before(async () => {
      for (const name of ['tcp', 'floats', 'sink']) {
        servers[name] = createServer((socket) => (sockets[name] = socket.setNoDelay())).listen(0, '127.0.0.1');
        await once(servers[name], 'listening');
      }
      udpPort = await freePort();
      const at = (name) => ({ host: '127.0.0.1', port: servers[name].address().port });
      const tcp = (name, datatype) => ({
        type: 'tcp in',
        server: 'client',
        datamode: 'stream',
        datatype,
        newline: '',
        ...at(name),
      });
      const inputs = {
        udp: [{ type: 'udp in', port: udpPort, datatype: 'buffer', multicast: 'false' }, { channels: '' }],
        tcp: [tcp('tcp', 'utf8')],
        floats: [tcp('floats', 'buffer'), { format: 'float32' }],
        ws: [{ type: 'websocket in', server: 'listener' }],
      };
      const nodes = Object.entries(inputs).flatMap(([name, [input, options]]) => [
        { ...input, id: `${name}-in`, wires: [[name]] },
        { ...STREAM, timeout: 600, ...options, id: name, wires: [[`${name}-tag`]] },
        {
          type: 'function',
          id: `${name}-tag`,
          func: `return { payload: JSON.stringify(['${name}', msg.payload]) + '\\n' };`,
          outputs: 1,
          wires: [['sink']],
        },
      ]);
      nodes.push({ id: 'sink', type: 'tcp out', beserver: 'client', ...at('sink') });
      const listener = { id: 'listener', type: 'websocket-listener', path: '/eeg', wholemsg: 'false' };
      red = await startNodeRed({
        flows: [{ id: 'tab', type: 'tab' }, listener, ...nodes.map((node) => ({ z: 'tab', x: 0, y: 0, ...node }))],
      });
      await until(() => sockets.tcp && sockets.floats && sockets.sink && /udp listener at/i.test(red.log()), red.log);
      require('node:readline')
        .createInterface(sockets.sink)
        .on('line', (line) => {
          const [name, chunk] = JSON.parse(line);
          heard[name].push(chunk);
        });
    });
    after(async () => {
      await red?.stop();
      for (const server of Object.values(servers)) server.close();
    });

    const arrive = async (name, rows) => {
      await until(() => rowsOf(heard[name]).length >= rows.length, red.log);
      assert.deepEqual(rowsOf(heard[name]), rows);
      assert.deepEqual(indicesOf(heard[name]), [...rows.keys()]);
    };
    const trickle = async (socket, bytes) => {
      for (let at = 0; at < bytes.length; at += 13) await sleep(1, socket.write(bytes.subarray(at, at + 13)));
    };

    it('takes OSC over UDP', async () => {
      const socket = createSocket('udp4');
      await new Promise((resolve) => socket.bind(0, '127.0.0.1', resolve));
      const rows = ROWS.map((row) => [...row, 800, 801]);
      for (const row of rows)
        await new Promise((resolve) => socket.send(osc('/muse/eeg', row), udpPort, '127.0.0.1', resolve));
      socket.close();
      await arrive('udp', rows);
    });

    it('takes text over TCP, cut anywhere', async () => {
      await trickle(sockets.tcp, Buffer.from(`${ROWS.join('\r\n')}\r\n`));
      await arrive('tcp', ROWS);
    });

    it('takes raw floats over TCP, cut anywhere', async () => {
      await trickle(sockets.floats, Buffer.from(Float32Array.from(ROWS.flat()).buffer));
      await arrive('floats', ROWS);
    });

    it('takes rows with no newline, and JSON, over a WebSocket', async () => {
      const WebSocket = require(require.resolve('ws', { paths: [require.resolve('@node-red/nodes')] }));
      const socket = new WebSocket(`${red.origin.replace('http', 'ws')}/eeg`);
      await once(socket, 'open');
      ROWS.forEach((row, at) => socket.send(at < 30 ? String(row) : JSON.stringify(row)));
      await arrive('ws', ROWS).finally(() => socket.close());
    });
  });
});

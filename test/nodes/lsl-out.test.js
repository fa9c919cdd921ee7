const assert = require('node:assert/strict');
const { randomUUID } = require('node:crypto');
const { createSocket } = require('node:dgram');
const { once } = require('node:events');
const { connect } = require('node:net');
const { setImmediate } = require('node:timers/promises');
const { localClock } = require('../../dist/src/live/sources/lsl/clock');
const { outgoingMarkers } = require('../../dist/src/live/sources/lsl/outgoing');
const { survey } = require('../../dist/src/live/sources/lsl/resolver');
const { deploy, undeploy } = require('../support/flow');
const { captured, handles } = require('../support/lsl');
const { until } = require('../support/node-red');

const HOST = '127.0.0.1';
const opened = [];

async function start(others = () => []) {
  const stream = `Test & ${randomUUID()}`;
  const flow = await deploy([{ id: 'lsl', type: 'bci-lsl-out', stream, hosts: HOST }, ...others(stream)]);
  const find = async () =>
    (await survey([{ host: HOST }], new AbortController().signal)).streams.find(({ info }) => info.name === stream);
  const { info } = await until(find, 'the outlet');
  const open = (request) => {
    const socket = connect(info.dataPort, HOST).on('error', () => {});
    opened.push(() => socket.destroy());
    socket.write(request);
    return socket;
  };
  const shows = (pattern) => until(() => pattern.test(flow.status('lsl')?.text), `status ${pattern}`);
  const subscribe = () => open(captured.inlet.feed.replace(/ \S+/, ` ${info.uid}`));
  return { ...flow, info, open, shows, subscribe };
}

async function exchange(port, ...requests) {
  const socket = createSocket('udp4');
  opened.push(() => socket.close());
  await once(socket.bind(0, HOST), 'listening');
  for (const request of requests) socket.send(request(socket.address().port), port, HOST);
  return (await once(socket, 'message'))[0].toString();
}

const text = async (socket) => Buffer.concat(await socket.toArray()).toString('latin1');
const closed = (socket) => new Promise((resolve) => socket.resume().on('close', resolve));

describe('bci-lsl-out', () => {
  afterEach(() => (opened.splice(0).forEach((close) => close()), undeploy()));

  it("answers liblsl's request with the bytes that liblsl would send, up to the last marker before a deploy", async () => {
    const flow = await start();
    const answer = text(flow.subscribe());
    await flow.shows(/^1 inlet$/);
    const labels = captured.streams.string.pushes.map(({ rows }) => rows[0][0]).filter(Boolean);
    for (const label of labels) flow.send(label);
    await flow.shows(/1 inlet: y/);
    await undeploy();
    // Stamps differ, except in the test patterns, and the node sends no empty marker.
    const comparable = (bytes) => {
      const end = bytes.indexOf('\r\n\r\n') + 4 + 2 * 13;
      // eslint-disable-next-line no-control-regex
      const markers = bytes.slice(end).replace(/\x02.{8}(\x01\0)?/gs, (_, empty) => (empty ? '' : '|'));
      return bytes.slice(0, end).replace(/UID: \S+/, '') + markers;
    };
    assert.equal(
      comparable(await answer),
      comparable(Buffer.from(captured.streams.string.feed, 'base64').toString('latin1')),
    );
  });

  it("answers liblsl's queries and time probes, after rubbish too", async () => {
    const { info, open } = await start();
    const query = (name) => (port) =>
      captured.inlet.query.replace('Cues & <more>', name).replace(/\n\d+ \d+/, `\n${port} ${name.length}`);
    const rubbish = [
      '',
      '\xff\0',
      'LSL:timedata\r\nx',
      'LSL:shortinfo\r\n\r\n99999 1\r\n',
      'LSL:shortinfo\r\n\r\n0 1\r\n',
    ];
    const answer = await exchange(
      info.servicePort,
      ...rubbish.map((bytes) => () => bytes),
      query('other'),
      query(info.name),
    );
    assert.match(answer, new RegExp(`^${info.name.length}\r\n.*<uid>${info.uid}</uid>`, 's'));
    const before = localClock();
    const [id, t0, t1, t2] = (await exchange(info.servicePort, () => captured.inlet.time)).trim().split(' ');
    assert.equal(`LSL:timedata\r\n${id} ${t0}\r\n`, captured.inlet.time);
    assert.ok(before <= +t1 && +t1 <= +t2 && +t2 <= localClock());
    assert.match(await text(open('LSL:fullinfo\r\n')), /<label>Marker<\/label>/);
    assert.match(await text(open("LSL:shortinfo\r\ntype='Markers'\r\n")), /<channel_format>string/);
  });

  it('turns away requests that it cannot serve', async () => {
    const { open } = await start();
    assert.match(await text(open(captured.inlet.feed)), /^LSL\/110 404 /);
    assert.match(await text(open('LSL:streamfeed\r\n360 0\r\n')), /^LSL\/110 505 /);
    await Promise.all([open('GET / HTTP/1.1\r\n\r\n'), open(Buffer.alloc(1e5, 'a'))].map(closed));
  });

  it('cuts off an inlet that stops reading, while another gets everything', async () => {
    const flow = await start();
    flow.subscribe();
    const reader = flow.subscribe().resume();
    await flow.shows(/^2 inlets/);
    await until(() => reader.bytesRead > 0, 'the header');
    const label = 'x'.repeat(60_000);
    let sent = 0;
    while (flow.warnings('lsl').length === 0) {
      assert.ok(sent < 1e8, 'it buffers without end');
      flow.send(label);
      sent += label.length;
      while (reader.bytesRead < sent && !reader.destroyed) await setImmediate();
    }
    assert.match(flow.warnings('lsl')[0], /stopped reading/);
    await flow.shows(/^1 inlet/);
    assert.equal(reader.destroyed, false);
  });

  it('reaches bci-lsl-in, and leaves nothing behind', async () => {
    await setImmediate();
    const before = handles();
    const flow = await start((stream) => [{ id: 'in', type: 'bci-lsl-in', stream, hosts: HOST, wires: [['out']] }]);
    await flow.shows(/^1 inlet/);
    assert.equal(await flow.run('left'), 'left');
    assert.equal(await flow.run(7), '7');
    assert.match(await flow.error({ accuracy: 1 }), /Found an object where it needs text, a number, predictions/);
    assert.match(await flow.error('x'.repeat(70_000)), /over 65536 bytes/);
    await undeploy();
    await until(() => handles() <= before, 'the sockets to close', 10);
  });

  it('dates events and predictions back from the newest', () => {
    const events = [
      { onset: 0.25, label: 'a' },
      { onset: -1, label: 'b' },
    ];
    assert.deepEqual(outgoingMarkers({ data: [[0, 0, 0, 0]], rate: 4, events }, 100), [
      { label: 'a', time: 99.5 },
      { label: 'b', time: 98.25 },
    ]);
    assert.deepEqual(outgoingMarkers({ classes: ['a', 'b'], labels: ['b', 'a'], times: [2, 2.5] }, 100), [
      { label: 'b', time: 99.5 },
      { label: 'a', time: 100 },
    ]);
  });
});

// A stand-in for an LSL outlet, on loopback ports of its own. It replays liblsl's captured bytes, or says what a test
// tells it to, and shares no code with the pack.
const { createSocket } = require('node:dgram');
const { randomUUID } = require('node:crypto');
const { once } = require('node:events');
const { createServer } = require('node:net');
const captured = require('../fixtures/lsl/captured.json');

const HOST = '127.0.0.1';
const HEADER = 'LSL/110 200 OK\r\nByte-Order: 1234\r\nData-Protocol-Version: 110\r\n\r\n';

const withField = (xml, name, value) =>
  xml.replace(new RegExp(`<${name}>.*?</${name}>|<${name} ?/>`), () => `<${name}>${value}</${name}>`);

/** Doubles, or short strings. With no time it is to be deduced. */
function sampleBytes(time, values) {
  const doubles = (numbers) => Buffer.from(Float64Array.from(numbers).buffer);
  const text = (value) => Buffer.concat([Buffer.from([1, Buffer.byteLength(value)]), Buffer.from(value)]);
  return Buffer.concat([
    time === undefined ? Buffer.from([1]) : Buffer.concat([Buffer.from([2]), doubles([time])]),
    ...(typeof values[0] === 'string' ? values.map(text) : [doubles(values)]),
  ]);
}

/** The parts of a stream of doubles with these channels, or of markers where there are none. */
function invented({ name = 'Amp', channels, rate = channels ? 100 : 0, type = channels ? 'EEG' : 'Markers', ...rest }) {
  const fields = {
    name,
    type,
    nominal_srate: rate,
    channel_count: channels?.length ?? 1,
    source_id: name,
    uid: randomUUID(),
    ...rest,
  };
  const shortInfo = Object.entries(fields).reduce(
    (xml, field) => withField(xml, ...field),
    captured.streams[channels ? 'double64' : 'string'].shortInfo,
  );
  const described = (channels ?? []).map((label) => `<channel><label>${label}</label><unit>uV</unit></channel>`);
  const pattern = (offset) => channels?.map((_, at) => (-1) ** at * (2 ** 24 + 1 + offset + at)) ?? ['10'];
  return {
    shortInfo,
    fullInfo: withField(shortInfo, 'desc', `<channels>${described.join('')}</channels>`),
    feed: Buffer.concat([Buffer.from(HEADER), ...[4, 2].map((offset) => sampleBytes(123456.789, pattern(offset)))]),
  };
}

const open = new Set();

/** `feed` is what it sends an inlet first. `port` is for taking the place of one that has closed. */
async function mockOutlet({ shortInfo, fullInfo, feed }, { port = 0, clockAhead = 0 } = {}) {
  const udp = createSocket('udp4');
  const sockets = new Set();
  const feeds = new Set();
  const server = createServer((socket) => {
    sockets.add(socket);
    socket.on('error', () => {}).on('close', () => (sockets.delete(socket), feeds.delete(socket)));
    socket.once('data', (request) => {
      if (request.toString() === 'LSL:fullinfo\r\n') return fullInfo === null || socket.end(here(fullInfo));
      feeds.add(socket);
      outlet.attempts++;
      return socket.write(typeof feed === 'string' ? Buffer.from(feed, 'base64') : feed);
    });
  });
  await Promise.all([once(udp.bind(port, HOST), 'listening'), once(server.listen(0, HOST), 'listening')]);
  const ports = { udp: udp.address().port, tcp: server.address().port };
  const here = (xml) => withField(withField(xml, 'v4data_port', ports.tcp), 'v4service_port', ports.udp);
  udp.on('message', (message, from) => {
    const [method, body, sender] = message.toString().split('\r\n');
    const now = Number(process.hrtime.bigint()) / 1e9 + clockAhead;
    if (outlet.deaf) return;
    if (method === 'LSL:timedata') udp.send(` ${body} ${now} ${now}`, from.port, HOST);
    else udp.send(`${sender.split(' ')[1]}\r\n${here(shortInfo)}`, parseInt(sender), HOST);
  });
  const outlet = {
    port: ports.udp,
    hosts: `${HOST}:${ports.udp}`,
    server,
    feeds,
    attempts: 0,
    deaf: false,
    write: (bytes) => feeds.forEach((socket) => socket.write(bytes)),
    /** Each sample is `[time, ...values]`. */
    push: (samples) => outlet.write(Buffer.concat(samples.map(([time, ...values]) => sampleBytes(time, values)))),
    async close() {
      if (!open.delete(outlet)) return;
      sockets.forEach((socket) => socket.destroy());
      await Promise.all([once(udp.close(), 'close'), server.listening && once(server.close(), 'close')]);
    },
  };
  open.add(outlet);
  return outlet;
}

const closeMocks = () => Promise.all([...open].map((outlet) => outlet.close()));

/** The chunks' samples end to end, [channel][sample]. */
const joined = (chunks) => chunks[0]?.data.map((_, channel) => chunks.flatMap(({ data }) => data[channel])) ?? [[]];

/** Each event as `[label, index of its sample]`. The index is rounded no further than floating point needs. */
const placedEvents = (chunks) =>
  chunks.flatMap(({ events, first, rate }) =>
    events.map(({ label, onset }) => [label, Number((first + onset * rate).toFixed(6))]),
  );

const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);

/** How many sockets, servers and timers hold the process open. */
const handles = () => process.getActiveResourcesInfo().filter((kind) => /TCP|UDP|Timeout/.test(kind)).length;

module.exports = { captured, closeMocks, handles, invented, joined, mockOutlet, placedEvents, range, withField };

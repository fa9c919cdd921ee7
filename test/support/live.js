const { parseKnownOptions } = require('../../dist/src/options/parse');
const { streamOptions } = require('../../dist/src/live/sources/stream/options');
const { Receiver } = require('../../dist/src/live/sources/stream/receiver');
const { finish } = require('../../dist/src/tasks/pause');

/** A chunk whose channel c holds 1000 c + the sample's index, so that any sample shows where it came from. */
function ramp(first, length, fields = {}) {
  const data = [0, 1].map((channel) => Array.from({ length }, (_, at) => 1000 * channel + first + at));
  return { data, rate: 100, channels: ['C3', 'C4'], stream: 'a', first, ...fields };
}

/** The samples of some chunks, as [sample][channel]. */
const rowsOf = (chunks) => chunks.flatMap(({ data }) => data[0].map((_, at) => data.map((row) => row[at])));

/** Each sample's index in its stream. */
const indicesOf = (chunks) => chunks.flatMap(({ data, first }) => data[0].map((_, at) => first + at));

/** Each marker as [sample, label]. */
const markersOf = (chunks) =>
  chunks.flatMap(({ events = [], first, rate }) =>
    events.map(({ onset, label }) => [Math.round(first + onset * rate), label]),
  );

/** The core of bci-stream, on a clock that the test sets. */
function receiver(options = {}) {
  const core = new Receiver(parseKnownOptions(streamOptions, { rate: 100, ...options }));
  const keep = ({ chunks, error }) => {
    self.chunks.push(...chunks);
    if (error) self.errors.push(error.message);
    return self;
  };
  const self = {
    now: 0,
    chunks: [],
    errors: [],
    message: (msg) => keep(finish(core.receive(msg, self.now))),
    send: (...payloads) => (payloads.forEach((payload) => self.message({ payload })), self),
    wait: (seconds) => keep(finish(core.watch((self.now += seconds)))),
    health: () => core.health(self.now),
    rows: () => rowsOf(self.chunks),
    indices: () => indicesOf(self.chunks),
    markers: () => markersOf(self.chunks),
  };
  return self;
}

/** An OSC message of floats, or with the tag `i` of whole numbers. */
function osc(address, values = [], tag = 'f') {
  const text = (string) => Buffer.concat([Buffer.from(string), Buffer.alloc(4 - (string.length % 4))]);
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, at) => bytes[tag === 'f' ? 'writeFloatBE' : 'writeInt32BE'](value, 4 * at));
  return Buffer.concat([text(address), text(`,${tag.repeat(values.length)}`), bytes]);
}

module.exports = { indicesOf, markersOf, osc, ramp, receiver, rowsOf };

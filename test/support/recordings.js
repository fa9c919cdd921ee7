// Builds small recording files for the readers' tests, and reads them.
const { copyFileSync, mkdirSync, readFileSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { zipSync } = require('fflate');
const { read } = require('../../dist/src/formats/read');
const { Random } = require('../../dist/src/stats/random');
const { scratchFolder } = require('./data');

const fixturePath = (name) => join(__dirname, '../fixtures/recordings', name);
const fixture = (name) => readFileSync(fixturePath(name));
const casePath = (name) => join(__dirname, '../fixtures/cases', name);

/** A zip file with these files, each a Buffer or a text. */
function zipOf(files, options) {
  const entries = Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { mtime: '2020-01-01', ...options }));
}

/** A new folder with these files. `true` stands for the fixture of that name. */
function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    if (content === true) copyFileSync(fixturePath(name), join(folder, name));
    else writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The plain form of what is read, with the warnings as one text. */
async function readPlain(input, options) {
  const warnings = [];
  const payload = await read(input, options, (text) => warnings.push(text));
  return { ...payload.toPlain(), warnings: warnings.join('\n') };
}

/** Events as [onset, duration, label], to the microsecond. */
const eventRows = ({ events }) =>
  events.map(({ onset, duration, label }) => [+onset.toFixed(6), +duration.toFixed(6), label]);

function noise(length, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length }, () => Math.round(100 * random.normal()));
}

/** A copy with `text` written over the bytes from `at`. */
function patched(bytes, at, text) {
  const copy = Buffer.from(bytes);
  copy.set(Buffer.from(text, 'latin1'), at);
  return copy;
}

/** The header of an EDF file whose records last a second, and whose digital values are the physical ones. */
function edfHeader(names, { rate, records, unit = 'uV' }) {
  const field = (value, width) => String(value).padEnd(width);
  const each = (value, width) => field(value, width).repeat(names.length);
  const parts = [
    [field(0, 168), '01.01.2000.00.00', field(256 * (names.length + 1), 52), field(records, 8), field(1, 8)],
    [field(names.length, 4), ...names.map((name) => field(name, 16)), each('', 80), each(unit, 8)],
    [each(-32768, 8), each(32767, 8), each(-32768, 8), each(32767, 8), each('', 80), each(rate, 8), each('', 32)],
  ];
  return Buffer.from(parts.flat().join(''), 'latin1');
}

/** An EDF file from [name, whole numbers] pairs, or an object of them. */
function edfFile(signals, { rate = 10, unit } = {}) {
  const pairs = Array.isArray(signals) ? signals : Object.entries(signals);
  const records = pairs[0][1].length / rate;
  const values = Array.from({ length: records }, (_, at) =>
    pairs.map(([, row]) => row.slice(at * rate, (at + 1) * rate)),
  );
  const names = pairs.map(([name]) => name);
  return Buffer.concat([
    edfHeader(names, { rate, records, unit }),
    Buffer.from(Int16Array.from(values.flat(2)).buffer),
  ]);
}

const doubles = (...values) => Buffer.from(Float64Array.from(values).buffer);
const uint32 = (value) => Buffer.from(Uint32Array.of(value).buffer);
const counted = (count) => (count < 256 ? Buffer.of(1, count) : Buffer.concat([Buffer.of(4), uint32(count)]));

function xdfChunk(tag, ...parts) {
  const content = Buffer.concat([Buffer.of(tag, 0), ...parts.map((part) => Buffer.from(part))]);
  return Buffer.concat([counted(content.length), content]);
}

function xdfSample([stamp, ...values]) {
  const encode = (value) =>
    typeof value === 'string' ? [counted(Buffer.byteLength(value)), Buffer.from(value)] : doubles(value);
  return [stamp === undefined ? Buffer.of(0) : [Buffer.of(8), doubles(stamp)], values.map(encode)].flat(2);
}

/** An XDF file. A stream's `samples` are [stamp, …values], and its `offsets` are [time, offset]. */
function xdfFile(...streams) {
  const chunks = streams.flatMap(
    ({ name, type = '', rate = 0, channels = [], samples, offsets = [], closed = true }, index) => {
      const id = uint32(index + 1);
      const format = typeof samples[0]?.[1] === 'string' ? 'string' : 'double64';
      const tags = (fields) =>
        Object.entries(fields)
          .map(([tag, text]) => `<${tag}>${text}</${tag}>`)
          .join('');
      const desc = tags({ channels: channels.map((channel) => tags({ channel: tags(channel) })).join('') });
      const count = (samples[0]?.length ?? 2) - 1;
      const info = tags({ name, type, channel_count: count, nominal_srate: rate, channel_format: format, desc });
      const parts = [xdfChunk(2, id, `<?xml version="1.0"?><info>${info}</info>`)];
      for (let at = 0; at < samples.length; at += 16) {
        const some = samples.slice(at, at + 16);
        parts.push(xdfChunk(3, id, counted(some.length), ...some.flatMap(xdfSample)));
      }
      return [
        ...parts,
        ...offsets.map((pair) => xdfChunk(4, id, doubles(...pair))),
        ...(closed ? [xdfChunk(6, id, '<info/>')] : []),
      ];
    },
  );
  return Buffer.concat([Buffer.from('XDF:'), xdfChunk(1, '<info><version>1.0</version></info>'), ...chunks]);
}

module.exports = {
  casePath,
  edfFile,
  edfHeader,
  eventRows,
  fixture,
  fixturePath,
  folderWith,
  noise,
  patched,
  readPlain,
  xdfFile,
  zipOf,
};

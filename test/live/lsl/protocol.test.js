const assert = require('node:assert/strict');
const { feed, fullInfo } = require('../../../dist/src/live/sources/lsl/feed');
const { parseInfo } = require('../../../dist/src/live/sources/lsl/info');
const { parseHosts } = require('../../../dist/src/live/sources/lsl/network');
const { matchesQuery } = require('../../../dist/src/live/sources/lsl/query');
const { survey } = require('../../../dist/src/live/sources/lsl/resolver');
const { SampleDecoder } = require('../../../dist/src/live/sources/lsl/samples');
const { captured, closeMocks, mockOutlet, withField } = require('../../support/lsl');

const { signal } = new AbortController();

/** What liblsl was given to push. */
const pushed = ({ pushes, outlet: { rate } }) =>
  pushes.flatMap(({ rows, time }) =>
    rows.map((values, at) => ({ time: time - (rate && (rows.length - 1 - at) / rate), stamped: at === 0, values })),
  );

describe('the LSL protocol, against bytes captured from liblsl', () => {
  afterEach(closeMocks);

  for (const [title, stream] of Object.entries(captured.streams)) {
    it(`finds and reads ${title}`, async () => {
      const outlet = await mockOutlet(stream);
      const [found] = (await survey(parseHosts(outlet.hosts), signal)).streams;
      const { name, type, channelCount: count, rate, format, channels } = await fullInfo(found, signal);
      for (const [key, value] of Object.entries({ name, type, count, rate, format }))
        assert.equal(value, stream.outlet[key]);
      assert.deepEqual(
        channels,
        (stream.outlet.channels ?? []).map((channel) => ({ type: '', unit: '', ...channel })),
      );
      const samples = [];
      for await (const batch of feed(found, signal)) if (samples.push(...batch) >= pushed(stream).length) break;
      assert.deepEqual(samples, pushed(stream));
    });
  }

  it('reads the same samples from one byte at a time', async () => {
    for (const stream of Object.values(captured.streams)) {
      const bytes = Buffer.from(stream.feed, 'base64');
      const decoder = new SampleDecoder(await parseInfo(stream.shortInfo), bytes.includes('Byte-Order: 1234'));
      const samples = [];
      for (const byte of bytes.subarray(bytes.indexOf('\r\n\r\n') + 4)) {
        decoder.add(Buffer.from([byte]));
        samples.push(decoder.next());
      }
      assert.deepEqual(samples.filter(Boolean).slice(2), pushed(stream));
    }
  });

  it('answers each query as liblsl does', () => {
    const info = {
      name: 'Cues & <more>',
      type: 'Markers',
      channel_count: '1',
      channel_format: 'string',
      source_id: 'cues',
      nominal_srate: '0',
      session_id: 'default',
      desc: { channels: { channel: { label: 'Marker' } } },
    };
    const { verdicts } = captured.streams.string;
    assert.ok(verdicts.length > 30);
    for (const [query, verdict] of verdicts) assert.equal(matchesQuery(query, info), verdict, query);
    assert.equal(matchesQuery(captured.inlet.query.split('\r\n')[1], info), true);
    assert.equal(matchesQuery('('.repeat(1999), info), false);
  });

  it('refuses a description that it cannot trust, and says why', async () => {
    const xml = captured.streams.headset.fullInfo;
    for (const [text, reason] of [
      [withField(xml, 'channel_count', 2 ** 31), /"2147483648" for channel_count, where it needs 1 to 4096/],
      [withField(xml, 'channel_count', 0), /channel_count/],
      [withField(xml, 'nominal_srate', -1), /nominal_srate/],
      [withField(xml, 'nominal_srate', 'nan'), /nominal_srate/],
      [withField(xml, 'channel_format', '__proto__'), /channel_format/],
      [withField(xml, 'v4data_port', 70000), /v4data_port/],
      [withField(xml, 'uid', 'a&#13;&#10;b'), /uid/],
      [xml.slice(0, -200), /does not end/],
      [`<!DOCTYPE a [<!ENTITY b "c">]>${xml}`, /DOCTYPE/],
      [`<info>${'<a>'.repeat(100_000)}</info>`, /description/],
    ])
      await assert.rejects(parseInfo(text), reason);
  });

  it('never takes a mistake in the hosts for a wish to multicast', () => {
    assert.deepEqual(parseHosts(' lab-pc, 127.0.0.1:17000,'), [{ host: 'lab-pc' }, { host: '127.0.0.1', port: 17000 }]);
    for (const text of [
      ',',
      '224.0.0.1',
      '255.255.255.255',
      '0.0.0.0',
      '127.1',
      'a b',
      '::1',
      '127.0.0.1:0',
      'a:70000',
    ])
      assert.throws(() => parseHosts(text), /is not a machine's name or IPv4 address/, text);
  });
});

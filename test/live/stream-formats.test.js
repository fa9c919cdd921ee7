const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { Random } = require('../../dist/src/stats/random');
const { dataPath, describeWithData } = require('../support/data');
const { osc, ramp, receiver } = require('../support/live');

const ROWS = JSON.parse('[[12.5, -3, 400], [0.25, 77, -1e-3], [8, 9, 10], [-11.5, 120, 13]]');
const NAMED = { channels: 'C3, Cz, C4' };
const lines = (delimiter = ',', end = '\n') => ROWS.map((row) => row.join(delimiter) + end).join('');

function assertRows(stream, rows = ROWS) {
  assert.deepEqual(stream.errors, []);
  assert.deepEqual(stream.rows(), rows);
  assert.deepEqual(stream.indices(), [...rows.keys()]);
  assert.ok(stream.chunks.every((chunk) => !chunk.gap && chunk.stream === stream.chunks[0].stream));
}

describe('stream formats', () => {
  describe('arrays and JSON', () => {
    it('turns rows into a chunk of channels', () => {
      const [{ stream, ...chunk }] = receiver({ channels: 'C3, EOG' }).send(JSON.parse('[[1,2],[3,4],[5,6]]')).chunks;
      const data = JSON.parse('[[1,3,5],[2,4,6]]');
      assert.deepEqual(chunk, { data, rate: 100, channels: ['C3', 'EOG'], kinds: ['eeg', 'eog'], first: 0 });
      assert.equal(typeof stream, 'string');
    });

    const forms = {
      'a row a message': ROWS,
      'typed arrays': ROWS.map((row) => Float64Array.from(row)),
      'numbers as text': [ROWS.map((row) => row.map(String))],
      'a data field': [{ data: ROWS }],
      'objects by channel, in any order': ROWS.map(([C3, Cz, C4], at) => (at % 2 ? { C4, Cz, C3 } : { C3, Cz, C4 })),
      'JSON with no newline': ROWS.map((row) => JSON.stringify({ samples: [row] })),
      'indented JSON in a Buffer': [Buffer.from(JSON.stringify({ data: ROWS }, null, 2))],
    };
    for (const [name, payloads] of Object.entries(forms))
      it(`takes ${name}`, () => assertRows(receiver(NAMED).send(...payloads)));

    it('takes a flat array, or a number, as samples of a lone channel', () => {
      assertRows(receiver({ channels: 'Oz' }).send([1, 2], 3), [[1], [2], [3]]);
    });

    it("reads the OpenBCI GUI's packets of channels, and its older ones of a sample", () => {
      const packet =
        '{"type":"timeSeriesRaw","data":[[12.500,0.250,8.000],[-3.000,77.000,9.000],[400.000,-0.001,10.000]]}\r\n';
      const others = ['{"type":"fft","data":[[1,2,3],[4,5,6]]}\r\n', '{"type":"focus","data":1}\r\n'];
      const marker = '{"type":"marker","data":[0.000,2.000,0.000]}\r\n';
      const stream = receiver(NAMED).send(packet, ...others, marker, '{"type":"eeg","data":[-11.5,120.0,13.0]}\r\n');
      assertRows(stream);
      assert.deepEqual(stream.markers(), [[1, '2']]);
    });

    it('passes on a chunk that came as JSON, and drops it when it comes twice', () => {
      const texts = [ramp(0, 2), ramp(0, 2), ramp(5, 1)].map((chunk) => JSON.stringify(chunk));
      const stream = receiver({ rate: '' }).send(...texts);
      assert.deepEqual(stream.chunks, [ramp(0, 2), ramp(5, 1)]);
      assert.match(stream.health().text, /3 lost, 2 repeated/);
    });

    it('finds its feet after JSON that lost its end', () => {
      const stream = receiver(NAMED).send('[1,2,3]\n{"data":[[4,5', '{"data":[[7,8,9]]}\n');
      assert.equal(String(stream.rows()), '1,2,3,7,8,9');
      assert.equal(stream.chunks[1].gap, true);
      assert.match(stream.errors[0], /has no end/);
    });

    it('takes __proto__ as a name', () => {
      assert.deepEqual(receiver().send('{"__proto__":1,"b":2}').chunks[0].channels, ['__proto__', 'b']);
    });
  });

  describe('text', () => {
    const texts = {
      commas: lines(),
      'CR LF': lines(', ', '\r\n'),
      tabs: lines('\t'),
      spaces: lines('  '),
      'a comma at the end': lines(',', ',\n'),
      'decimal commas': lines(';').replaceAll('.', ','),
      'a mark, comments, a header and units': `\ufeff% OpenBCI\nC3,Cz,C4\nµV,µV,µV\n\n${lines()}`,
      'JSON lines': ROWS.map((data) => `${JSON.stringify({ note: 'a "]\\', data })}\n`).join(''),
    };
    for (const [name, text] of Object.entries(texts)) {
      it(`reads ${name}, wherever the messages end`, () => {
        const bytes = Buffer.from(text);
        const random = new Random(1);
        for (const options of [NAMED, { ...NAMED, framing: 'stream' }]) {
          for (let cut = 0; cut <= bytes.length; cut++)
            assertRows(receiver(options).send(bytes.subarray(0, cut), bytes.subarray(cut)));
          for (let round = 0; round < 200; round++) {
            const stream = receiver(options);
            for (let at = 0; at < bytes.length;)
              stream.send(bytes.subarray(at, (at += 1 + Math.floor(12 * random.uniform()))));
            assertRows(stream);
          }
        }
      });
    }

    it('takes messages that are rows with no newline, named or not', () => {
      for (const options of [NAMED, {}]) assertRows(receiver(options).send(...ROWS.map(String)));
      assertRows(receiver(NAMED).send(ROWS.slice(0, 2).join('\n'), ROWS.slice(2).join('\n')));
      assertRows(receiver({ channels: 'Oz', framing: 'message' }).send('12', '34'), [[12], [34]]);
    });

    it('gives up a lone row once nothing follows, but never one made of pieces', () => {
      assertRows(receiver(NAMED).send('1,2,3').wait(1), [[1, 2, 3]]);
      const stream = receiver({ channels: 'Oz' }).send('12', '34').wait(1);
      assert.deepEqual([stream.rows(), stream.health().text], [[], 'waiting for a newline']);
    });

    it('skips the half line that a port opens on', () => assertRows(receiver(NAMED).send(`5,6\n${lines()}`)));

    it('never joins the end of one connection to the start of the next', () => {
      const stream = receiver(NAMED);
      stream.message({ payload: '1,2,3\n4,5,6', _session: { id: 'a' } });
      stream.message({ payload: '7,8,9\n', _session: { id: 'b' } });
      assert.equal(String(stream.rows()), '1,2,3,7,8,9');
      assert.equal(stream.chunks[1].gap, true);
    });

    it('keeps the rows around a bad one, with a gap between', () => {
      for (const [line, error] of [
        ['4,5', /has 2 values, where those before had 3/],
        ['4,5x,6', /Cz is "5x"/],
        ['4,0x10,6', /Cz is "0x10"/],
        ['#4,5,6', /C3 is "#4"/],
        ['4,5\ufffd,6', /is not UTF-8/],
        ['low battery', /"low battery" has no numbers/],
      ]) {
        const stream = receiver(NAMED).send(`1,2,3\n${line}\n7,8,9\n`);
        assert.equal(String(stream.rows()), '1,2,3,7,8,9');
        assert.deepEqual([stream.chunks[0].gap, stream.chunks[1].gap], [undefined, true]);
        assert.match(stream.errors[0], error);
      }
    });

    it('drops a line that noise cut through', () => {
      const stream = receiver(NAMED).send('1,2,3\n4', '\0\x01', '5,5,6\n7,8,9\n');
      assert.equal(String(stream.rows()), '1,2,3,7,8,9');
      assert.match(stream.errors[0], /baud rate/);
    });

    it('counts a row with a missing value as lost, and makes nothing up', () => {
      const stream = receiver(NAMED).send('1,2,3\n4,,6\n4,nan,6\n[4, NaN, 6]\n7,8,9\n');
      assert.deepEqual([stream.errors, stream.indices()], [[], [0, 4]]);
    });
  });

  describe('columns', () => {
    const TEXT = '7,1,99,2,0\n8,3,99,4,5\n';
    const settings = {
      'by name': { channels: 'k, C3, -, C4, go', counter: 'k', marker: 'go' },
      'by number': { channels: 'C3, -, C4', counter: 1, marker: 5 },
      'by their usual names': { channels: 'counter, C3, -, C4, trigger' },
    };
    for (const [name, options] of Object.entries(settings)) {
      it(`finds the counter and marker ${name}`, () => {
        const stream = receiver({ ...options, scale: 10 }).send(TEXT);
        assertRows(stream, JSON.parse('[[10,20],[30,40]]'));
        assert.deepEqual([stream.chunks[0].channels, stream.markers()], [['C3', 'C4'], [[1, '5']]]);
      });
    }

    it('picks from a header', () => assertRows(receiver({ channels: 'b, a' }).send('a,x,b\n1,2,3\n'), [[3, 1]]));

    it('says what is wrong with the settings', () => {
      assert.match(receiver({ channels: 'a, b' }).send(ROWS).errors[0], /3 values, and Channels names 2/);
      assert.match(receiver({ rate: '' }).send(ROWS).errors[0], /Set Rate/);
      assert.match(receiver({ counter: 'k' }).send(ROWS).errors[0], /counter "k" is not among/);
      assert.match(receiver().send(true).errors[0], /Found true where it needs rows/);
      assert.match(receiver({ channels: 'a, b, c' }).send('b,a,z\n1,2,3\n').errors[0], /puts a in another column/);
      assert.match(receiver().send(new Array(100000).fill(1)).errors[0], /100000 values, and the limit is 1024/);
      assert.throws(() => receiver({ channels: 'a, A' }), /Two channels are named "A"/);
      assert.throws(() => receiver({ format: 'float32' }), /Name them in Channels/);
    });
  });

  describe('raw floats', () => {
    const EXACT = ROWS.map((row) => row.map(Math.fround));
    const little = { float32: Float32Array, float64: Float64Array };
    for (const format of ['float32', 'float64', 'float32be', 'float64be']) {
      it(`reads ${format}, wherever the messages end`, () => {
        const bytes = Buffer.from(little[format.slice(0, 7)].from(EXACT.flat()).buffer);
        if (format.endsWith('be')) bytes[`swap${format.slice(5, 7)}`]();
        for (let cut = 0; cut <= bytes.length; cut++)
          assertRows(receiver({ ...NAMED, format }).send(bytes.subarray(0, cut), bytes.subarray(cut)), EXACT);
      });
    }

    it('refuses a datagram that is not whole samples, and stays in step', () => {
      const stream = receiver({ ...NAMED, format: 'float32' });
      for (const values of [
        [1, 2],
        [3, 4, 5],
      ])
        stream.message({ payload: Buffer.from(Float32Array.from(values).buffer), fromip: 'a' });
      assert.match(stream.errors[0], /8 bytes, which is not whole samples of 3 × 4 bytes/);
      assert.deepEqual(stream.rows(), [[3, 4, 5]]);
    });
  });

  describe('OSC', () => {
    it('reads a message byte for byte as the standard lays it out', () => {
      const bytes = Buffer.from('2f656567000000002c666900' + '43dc0000' + '000003e8', 'hex');
      assertRows(receiver().send(bytes), [[440, 1000]]);
    });

    it("names a Muse's channels, and takes its markers and losses", () => {
      const eeg = (value) => osc('/muse/eeg', [value, 2, 3, 4, 5]);
      const stream = receiver().send(eeg(800), osc('/muse/acc', [0, 0, 1]), osc('/Marker/2', [1], 'i'), eeg(801));
      stream.send(osc('/muse/eeg/dropped_samples', [12], 'i'), eeg(NaN), eeg(802));
      assert.deepEqual(stream.chunks[0].channels, ['TP9', 'AF7', 'AF8', 'TP10', 'AUX1']);
      assert.deepEqual(stream.chunks[0].kinds, ['eeg', 'eeg', 'eeg', 'eeg', 'other']);
      assert.deepEqual([stream.errors, stream.indices(), stream.markers()], [[], [0, 1, 15], [[1, '2']]]);
    });

    it('reads bundles and prefixes, and leaves out unnamed auxiliary inputs', () => {
      const parts = [1, 7].map((value) => osc('Person0/muse/eeg', [value, 2, 3, 4, 5, 6]));
      const sized = parts.flatMap((part) => [Buffer.from([0, 0, 0, part.length]), part]);
      const bundle = Buffer.concat([Buffer.from('#bundle\0'), Buffer.alloc(8), ...sized]);
      assertRows(receiver({ channels: 'a, b, c, d' }).send(bundle), JSON.parse('[[1,2,3,4],[7,2,3,4]]'));
    });

    it('says when a packet is cut short, or was made text', () => {
      const packet = osc('/muse/eeg', [1, 2, 3, 4]);
      assert.match(receiver().send(packet.subarray(0, -3)).errors[0], /cut short/);
      assert.match(receiver().send(packet.toString()).errors[0], /output a Buffer/);
    });
  });

  it('never throws, or gives a value that is not finite, for damaged input', () => {
    const random = new Random(2);
    const seeds = [lines(), JSON.stringify({ counter: 1, data: ROWS }), osc('/muse/eeg', [1, 2, 3, 4])];
    for (let round = 0; round < 1500; round++) {
      const stream = receiver(round % 2 ? NAMED : {});
      for (let part = 0; part < 3; part++) {
        const bytes = Buffer.from(seeds[round % 3]);
        bytes[Math.floor(random.uniform() * bytes.length)] = Math.floor(random.uniform() * 128);
        stream.send(bytes);
      }
      assert.ok(stream.rows().flat().every(Number.isFinite));
      for (const error of stream.errors) assert.doesNotMatch(error, /Cannot read|not a function|not iterable/);
    }
  });

  describeWithData('logs of real headsets, sent as a stream', () => {
    const sent = (file, options) => {
      const bytes = readFileSync(dataPath('formats', file));
      const stream = receiver(options);
      for (let at = 0; at < bytes.length; at += 1460) stream.send(bytes.subarray(at, at + 1460));
      return [
        stream,
        bytes
          .toString()
          .match(/^\d.*(?=\r?\n)/gm)
          .map((line) => line.split(',').map(Number)),
      ];
    };

    it('reads muselsl, and sees no loss in its rounded timestamps', () => {
      const [stream, table] = sent('muse/muselsl-relaxed.csv', { rate: 256 });
      assertRows(
        stream,
        table.map((row) => row.slice(1)),
      );
    });

    it('reads a Cyton, and sees no loss in its wrapping counter', () => {
      const channels = Array.from({ length: 8 }, (_, at) => `EXG Channel ${at}`).join();
      const [stream, table] = sent('openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt', { rate: 250, channels });
      assertRows(
        stream,
        table.map((row) => row.slice(1, 9)),
      );
    });
  });
});

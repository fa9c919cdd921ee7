const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { deflateSync } = require('node:zlib');
const { parseMat } = require('../../dist/src/formats/readers/arrays/mat/parse');
const { fieldOf, fieldsOf, numberOf, textOf, textsOf } = require('../../dist/src/formats/readers/arrays/mat/value');

const fixture = (name) => readFileSync(join(__dirname, '../fixtures/mat', name));
const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const element = (type, ...parts) => Buffer.concat([words(type, Buffer.concat(parts).length), ...parts]);
const matrix = (kind, shape, ...content) =>
  element(14, element(6, words(kind, 0)), element(5, words(...shape)), words(0x10001, 120), ...content);
const file = (...elements) => Buffer.concat([fixture('plain.mat').subarray(0, 128), ...elements]);

describe('MAT files', () => {
  for (const name of ['plain.mat', 'compressed.mat', 'big-endian.mat', 'hdf5.mat']) {
    it(`reads the numbers and text of ${name}`, async () => {
      const variables = await parseMat(fixture(name));
      assert.deepEqual(variables.get('cube').shape, [2, 3, 4]);
      assert.deepEqual(
        [...variables.get('cube').values],
        Array.from({ length: 24 }, (_, index) => index / 2),
      );
      assert.deepEqual([...variables.get('small').values], [-2, 300]);
      assert.equal(textOf(variables.get('word')), 'µV é脳');
    });
  }

  for (const name of ['plain.mat', 'compressed.mat', 'hdf5.mat']) {
    it(`reads the cells and structs of ${name}`, async () => {
      const variables = await parseMat(fixture(name));
      assert.deepEqual([...variables.get('wide').values], [-(2 ** 40), 7]);
      assert.deepEqual(textsOf(variables.get('rows')), ['left', 'right']);
      assert.deepEqual(textsOf(variables.get('names')), ['C3', 'Cz']);
      assert.equal(variables.get('nothing').values.length, 0);
      assert.equal(numberOf(fieldOf(variables.get('info'), 'fs')), 250);
      const events = fieldOf(variables.get('info'), 'event');
      assert.deepEqual(fieldsOf(events, 'type').map(textOf), ['go', '7']);
      assert.deepEqual(fieldsOf(events, 'latency').map(numberOf), [1.5, 9]);
    });
  }

  it('does not take the real part of complex numbers for the whole', async () => {
    assert.deepEqual((await parseMat(fixture('plain.mat'))).get('complex'), {
      type: 'unread',
      what: 'complex numbers',
    });
  });

  it('refuses to unpack past the limit', async () => {
    const packed = file(element(15, deflateSync(matrix(9, [1, 2 ** 22], element(2, Buffer.alloc(2 ** 22))))));
    assert.equal((await parseMat(packed)).get('x').values.length, 2 ** 22);
    await assert.rejects(parseMat(packed, 2 ** 20), /more than the limit of 1.0 MB/);
    await assert.rejects(parseMat(fixture('hdf5.mat'), 100), /more than the limit/);
  });

  it('refuses a stream that holds more than it claims', async () => {
    const packed = deflateSync(Buffer.concat([matrix(6, [0, 0], element(9)), Buffer.alloc(2 ** 22)]));
    await assert.rejects(parseMat(file(element(15, packed))), /holds more than the \d+ bytes that it claims/);
  });

  it('checks a count of cells against the bytes, and limits nesting', async () => {
    await assert.rejects(parseMat(file(matrix(1, [2 ** 30, 2 ** 30]))), /do not fit/);
    let nested = element(14);
    for (let depth = 0; depth < 100; depth++) nested = matrix(1, [1, 1], nested);
    await assert.rejects(parseMat(file(nested)), /more than 64 deep/);
  });

  it('says that a cut file is cut', async () => {
    for (const name of ['plain.mat', 'compressed.mat', 'hdf5.mat']) {
      await assert.rejects(parseMat(fixture(name).subarray(0, -20)), /damaged or cut short/);
    }
  });
});

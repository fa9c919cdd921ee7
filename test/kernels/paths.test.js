const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { plain } = require('../../dist/src/kernels/plain');
const { simd } = require('../../dist/src/kernels/simd');
const {
  addToDiagonal,
  congruence,
  dots,
  gram,
  identity,
  pickRows,
  rowsOf,
  scaled,
  scaleRows,
  trace,
} = require('../../dist/src/linalg/matrix');
const { pack, packedSize } = require('../../dist/src/linalg/symmetric');
const { butterworth, notch } = require('../../dist/src/signal/design');
const { Random } = require('../../dist/src/stats/random');
const { assertClose } = require('../support/data');

const random = new Random(1);
const noise = (rows, cols) => ({ rows, cols, data: Float64Array.from({ length: rows * cols }, () => random.normal()) });
const both = (work) => [work(simd), work(plain)];
const FILTERS = [
  [butterworth({ low: 8, high: 30 }, 5, 250, 'zero')],
  [butterworth({ low: 8, high: 12 }, 4, 250, 'causal')],
  [notch(50, 250, 'zero'), butterworth({ high: 40 }, 3, 250, 'zero'), butterworth({ low: 1 }, 2, 250, 'causal')],
];
const SHAPES = [
  [1, 1],
  [1, 2],
  [3, 7],
  [8, 40],
  [9, 101],
  [22, 500],
];

describe('The SIMD and plain kernels', () => {
  it('filter alike, at every awkward size', () => {
    for (const block of SHAPES.map((shape) => noise(...shape))) {
      for (const filters of FILTERS) {
        const results = both((kernels) => {
          const data = block.data.map((value) => value + 100);
          kernels.filter({ ...block, data }, filters);
          return data;
        });
        assertClose(...results, 1e-11);
      }
    }
  });

  it('give the same covariances', () => {
    for (const [rows, length] of SHAPES.slice(2)) {
      const window = { rows: rowsOf(noise(rows, length + 5)), start: 3, length };
      for (const filters of [[], ...FILTERS]) {
        for (const lag of [0, 1, 4]) {
          const results = both((kernels) => {
            const out = new Float64Array((rows * (rows + 1)) / 2);
            kernels.covariance(window, filters, lag, out);
            return out;
          });
          assertClose(...results, 1e-12);
        }
      }
    }
  });

  it('give the same products', () => {
    for (const [rows, cols] of [...SHAPES, [70, 1001]]) {
      const [a, b] = [noise(rows, cols), noise(rows + 2, cols)];
      assertClose(...both((kernels) => kernels.dots(a, b).data), 1e-11);
      assertClose(...both((kernels) => kernels.dots(rowsOf(a), b).data), 1e-11);
    }
  });

  it('both diagonalise full, deficient, diagonal and zero matrices', () => {
    const covariances = [
      [1, 3],
      [2, 5],
      [7, 3],
      [22, 50],
      [65, 40],
    ].map((shape) => gram(noise(...shape)));
    const twins = gram(pickRows(noise(2, 9), [0, 1, 0, 1, 1]));
    for (const matrix of [
      ...[...covariances, twins].map((c) => scaled(c, 1 / trace(c))),
      identity(4),
      scaled(identity(3), 0),
    ]) {
      for (const { values, vectors } of both((kernels) => kernels.eigen(matrix))) {
        assertClose(gram(vectors).data, identity(matrix.rows).data, 1e-13);
        const diagonal = identity(matrix.rows).data.map((one, at) => one * values[at % matrix.rows]);
        assertClose(congruence(vectors, matrix).data, diagonal, 1e-13);
      }
    }
  });

  const logOf = (kernels, covariance, whitener) => {
    const data = pack(covariance);
    const out = new Float64Array(data.length);
    return kernels.logMaps({ rows: 1, cols: data.length, data }, whitener, out) ? out : undefined;
  };

  it('give the same matrix logarithm, and refuse an overflow or an indefinite matrix', () => {
    for (const size of [1, 2, 3, 7, 22, 33]) {
      const [covariance, whitener] = [gram(noise(size, 90)), scaled(gram(noise(size, 90)), 1e-3)];
      assertClose(...both((kernels) => logOf(kernels, covariance, whitener)), 1e-11);
      const indefinite = addToDiagonal(scaled(covariance, 1), -1.001 * (trace(covariance) / size));
      for (const refused of [
        [covariance, scaled(whitener, 1e200)],
        [indefinite, whitener],
      ])
        assert.deepEqual(
          both((kernels) => logOf(kernels, ...refused)),
          [undefined, undefined],
        );
    }
  });

  it('both find the logarithm of a matrix built from known eigenvalues, however spread, tied or scaled', () => {
    const spectra = [
      ...[0, 1e-9, 1, 4, 8, 12].map((span) => (at, size) => (-span * at) / size),
      (at) => (at < 3 ? 2 : -5),
      (at) => 250 + (at % 2),
      (at) => -250 - (at % 3),
    ];
    for (const size of [5, 24]) {
      const { vectors } = plain.eigen(scaled(gram(noise(size, size)), 1 / size));
      for (const logAt of spectra) {
        const withValues = (change) =>
          congruence(
            vectors,
            scaleRows(identity(size), (at) => change(logAt(at, size))),
          );
        const upper = rowsOf(withValues((log) => log)).flatMap((row, i) =>
          [...row.subarray(i)].map((entry, j) => entry * (j ? Math.SQRT2 : 1)),
        );
        for (const found of both((kernels) => logOf(kernels, withValues(Math.exp), identity(size))))
          assertClose(found, upper, 1e-10);
      }
    }
    // A diagonal matrix loses nothing to rounding, so it shows the error of the method alone.
    for (let span = 1; span <= 40; span += 3) {
      const diagonal = scaleRows(identity(3), (at) => Math.exp((-span * at) / 2));
      assertClose(logOf(simd, diagonal, identity(3)), [0, 0, 0, -span / 2, 0, -span], 1e-12);
    }
  });

  it('both multiply, factorise and solve packed matrices, also in lent room, and refuse an indefinite one', () => {
    for (const size of [1, 2, 3, 5, 16, 19, 38, 515]) {
      const [a, sides] = [noise(size, 131), noise(size < 99 ? 18 : 2, size)];
      const matrix = addToDiagonal(dots(a, a), 9);
      for (const kernels of size < 99 ? [simd, plain] : [simd]) {
        kernels.withRoom(packedSize(size), (packed) => {
          kernels.lowerDots(a, scaled(a, -2), packed.fill(NaN));
          assertClose(packed, pack(scaled(dots(a, a), -2)), 1e-11);
          assert.equal(kernels.cholesky(packed), false);
          packed.set(pack(matrix));
          assertClose(kernels.symmetricTimes(packed, sides).data, dots(sides, matrix).data, 1e-10);
          assert.equal(kernels.cholesky(packed), true);
          assertClose(dots(kernels.substitute(packed, sides), matrix).data, sides.data, 1e-11);
        });
      }
    }
  });

  it('give the same variances of a mix, and exactly none for a flat window', () => {
    for (const [rows, length] of SHAPES.slice(1)) {
      const window = { rows: rowsOf(noise(rows, length + 5)), start: 3, length };
      const flat = { ...window, rows: window.rows.map((row) => row.map(() => 6e4 * row[0])) };
      for (const filters of [[], ...FILTERS]) {
        for (const mix of [1, 8, 11].map((channels) => noise(channels, rows))) {
          for (const own of [mix, undefined])
            assertClose(...both((kernels) => kernels.powers(window, own, filters)), 1e-11);
          for (const powers of both((kernels) => kernels.powers(flat, mix, filters)))
            assertClose(
              powers,
              powers.map(() => 0),
              0,
            );
        }
      }
    }
  });

  it('give the sums of squares of what the filters give, span by span, and leave the block alone', () => {
    for (const [rows, cols] of SHAPES.slice(2)) {
      const [block, other, edges] = [noise(rows, cols), noise(rows, cols), [1, 2, 5, cols]];
      const before = block.data.slice();
      for (const filters of [[], ...FILTERS]) {
        for (const less of [undefined, other]) {
          const filtered = { rows, cols, data: before.map((value, at) => value - (less?.data[at] ?? 0)) };
          plain.filter(filtered, filters);
          const expected = rowsOf(filtered).flatMap((row) =>
            edges.slice(1).map((end, span) => Math.hypot(...row.subarray(edges[span], end)) ** 2),
          );
          for (const { data } of both((kernels) => kernels.energies(block, filters, edges, less)))
            assertClose(data, expected, 1e-10);
        }
      }
      assert.deepEqual(block.data, before);
    }
  });

  it('give the same exponentials, down to nothing', () => {
    const values = Float64Array.of(0, 1e-20, 1e6, 1e300, ...noise(1, 70_001).data.map((value) => 10 * value ** 2));
    const [fast, exact] = both((kernels) => {
      const results = values.slice();
      kernels.decay(results, 0.7);
      return results;
    });
    assert.ok(exact.every((value, at) => Math.abs(fast[at] - value) < 1e-13 * value + 1e-300));
  });

  it('give the same entropy from Parzen windows, also far from every centre', () => {
    for (const sizes of [
      [2, 2],
      [17, 31, 3],
      [200, 64],
    ]) {
      const points = noise(
        1,
        sizes.reduce((a, b) => a + b),
      ).data;
      for (const width of [1e-100, 0.01, 0.15, 0.4, 30]) {
        const classes = sizes.map((size, index) => ({ size, width: width * (1 + index) }));
        assertClose(...both((kernels) => kernels.entropy(points, classes)), 1e-10);
      }
    }
  });

  it('give the same FastICA step, to single precision', () => {
    const [blocks, weights] = [noise(7, 1024), noise(7, 7)].map(({ data }) => new Float32Array(data));
    const means = both((kernels) => {
      const sums = new Float64Array(7 * 8);
      kernels.icaSums(blocks, weights, sums);
      return sums.map((sum) => sum / 1024);
    });
    assertClose(...means, 1e-6);
  });

  it('are chosen by what the processor can run', () => {
    const script = `console.log(require(${JSON.stringify(require.resolve('../../dist/src/kernels'))}).kernelPath)`;
    const env = { ...process.env, BCI_KERNELS: '' };
    const pathWith = (...flags) => String(execFileSync(process.execPath, [...flags, '-e', script], { env })).trim();
    assert.equal(pathWith(), 'simd');
    assert.equal(pathWith('--no-expose-wasm'), 'plain');
    if (process.arch === 'x64') assert.equal(pathWith('--no-enable-sse4-1'), 'plain');
  });
});

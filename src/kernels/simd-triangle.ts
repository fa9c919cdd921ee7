// The kernels on packed triangles. A large one lives in WebAssembly memory, so that it is never copied.
import { Machine, withMachine } from './machine';
import { unpackedSize, zeros, type Kernels, type Matrix } from './types';

/** Columns of a product that are taken at once, and vectors likewise. */
const [COLUMNS, VECTORS] = [128, 16];
/** Rows that stay in the cache while all the earlier ones pass by. A call each, since V8 optimises only between calls. */
const PANEL = 16;
const LEAST_LENT = 2 ** 17;

/** The next fold uses the same memory again, unless it has been collected by then. */
let spare: WeakRef<Machine> | undefined;
let lent: Machine | undefined;

/** What follows a triangle, for the other arguments. */
const roomBeside = (count: number): number => 2 * COLUMNS * unpackedSize(count);

/** `work` gets the triangle's address and size, and the address of the room beside it. */
function onTriangle<T>(
  packed: Float64Array,
  writes: boolean,
  work: (machine: Machine, address: number, size: number, beside: number) => T,
): T {
  const run = (machine: Machine): T => {
    const [address, beside] = machine.reserve(packed.length, roomBeside(packed.length));
    if (machine !== lent) machine.write(address, packed);
    const result = work(machine, address, unpackedSize(packed.length), beside);
    if (machine !== lent && writes) packed.set(machine.view(address, packed.length));
    return result;
  };
  return lent?.numbers.buffer === packed.buffer ? run(lent) : withMachine(run);
}

const onVectors =
  (routine: 'substitute' | 'symmetricTimes') =>
  (packed: Float64Array, { rows, cols, data }: Matrix): Matrix =>
    onTriangle(packed, false, (machine, address, size, beside) => {
      const result = zeros(rows, cols);
      for (let first = 0; first < data.length; first += VECTORS * size) {
        const some = data.subarray(first, first + VECTORS * size);
        machine.write(beside, some);
        machine.call[routine](address, size, beside, some.length / size);
        result.data.set(machine.view(beside, some.length), first);
      }
      return result;
    });

function writeColumns(machine: Machine, address: number, matrix: Matrix, first: number, count: number): void {
  const { rows, cols, data } = matrix;
  if (count === cols) return machine.write(address, data);
  for (let row = 0, at = first; row < rows; row++, at += cols)
    machine.write(address + 8 * row * count, data.subarray(at, at + count));
}

export const triangles = {
  withRoom(count, use) {
    if (count < LEAST_LENT || lent) return use(new Float64Array(count));
    lent = spare?.deref() ?? new Machine();
    spare = new WeakRef(lent);
    try {
      const [address] = lent.reserve(count, roomBeside(count));
      return use(lent.view(address, count));
    } finally {
      lent = undefined;
    }
  },

  lowerDots: (a, b, out) =>
    onTriangle(out, true, (machine, address, size, left) => {
      const right = a === b ? left : left + 8 * size * COLUMNS;
      machine.view(address, out.length).fill(0);
      for (let first = 0; first < a.cols; first += COLUMNS) {
        const count = Math.min(COLUMNS, a.cols - first);
        writeColumns(machine, left, a, first, count);
        if (a !== b) writeColumns(machine, right, b, first, count);
        for (let row = 0; row < size; row += PANEL)
          machine.call.addLowerDots(left, right, row, Math.min(row + PANEL, size), count, address);
      }
    }),

  cholesky: (packed) =>
    onTriangle(packed, true, ({ call }, address, size) => {
      for (let row = 0; row < size; row += PANEL)
        if (!call.cholesky(address, row, Math.min(row + PANEL, size))) return false;
      return true;
    }),

  substitute: onVectors('substitute'),
  symmetricTimes: onVectors('symmetricTimes'),
} satisfies Partial<Kernels>;

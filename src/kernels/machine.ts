// Loads the WebAssembly module, and lends out its memory.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Matrix, Window } from './types';

type Routine = (...numbers: number[]) => number;
type Routines = Record<
  | 'heapBase'
  | 'filterRows'
  | 'covariance'
  | 'powers'
  | 'energies'
  | 'dots'
  | 'eigen'
  | 'logMap'
  | 'addLowerDots'
  | 'cholesky'
  | 'substitute'
  | 'symmetricTimes'
  | 'decays'
  | 'entropy'
  | 'icaStep',
  Routine
>;

/** The little of the API that is used. Its full types come only with the browser's. */
declare const WebAssembly: {
  validate(bytes: Uint8Array): boolean;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => {
    exports: Routines & { memory: { buffer: ArrayBuffer; grow(pages: number): void } };
  };
};

const PAGE = 2 ** 16;
let compiled: object | undefined;

const readModule = (): Uint8Array => readFileSync(join(__dirname, 'kernels.wasm'));

/** V8 refuses to validate SIMD code on a processor that cannot run it, so this runs none. */
export function hasSimd(): boolean {
  return typeof WebAssembly === 'object' && WebAssembly.validate(readModule());
}

export class Machine {
  readonly call = new WebAssembly.Instance((compiled ??= new WebAssembly.Module(readModule()))).exports;
  /** The whole memory. `reserve` may replace it. */
  numbers = new Float64Array(this.call.memory.buffer);
  private readonly base = Math.ceil(this.call.heapBase() / 64) * 64;

  /** The byte address of room for each count of doubles, rounded up to eight. It ends what was reserved before. */
  reserve(...counts: number[]): number[] {
    let end = this.base;
    const addresses = counts.map((count) => {
      const address = end;
      end += Math.ceil(count / 8) * 64;
      return address;
    });
    if (end >= 2 ** 31) throw new Error('The calculation needs over 2 GB at once. Use less data.');
    if (end > this.numbers.byteLength) {
      this.call.memory.grow(Math.ceil((end - this.numbers.byteLength) / PAGE));
      this.numbers = new Float64Array(this.call.memory.buffer);
    }
    return addresses;
  }

  write(address: number, values: ArrayLike<number>): void {
    this.numbers.set(values, address >> 3);
  }

  /** A square matrix, with zeros to make it `size` × `size`. */
  writePadded(address: number, { rows, data }: Matrix, size: number): void {
    if (size === rows) return this.write(address, data);
    this.view(address, size * size).fill(0);
    for (let row = 0; row < rows; row++)
      this.write(address + 8 * row * size, data.subarray(row * rows, (row + 1) * rows));
  }

  writeWindow(address: number, { rows, start, length }: Window): void {
    for (let row = 0; row < rows.length; row++) {
      const samples = rows[row].length === length ? rows[row] : rows[row].subarray(start, start + length);
      this.write(address + 8 * row * length, samples);
    }
  }

  /** A view, good until the next `reserve`. */
  view(address: number, count: number): Float64Array {
    return this.numbers.subarray(address >> 3, (address >> 3) + count);
  }
}

/** WebAssembly memory never shrinks, so a machine that grew past this is let go. */
const MOST_KEPT_BYTES = 2 ** 24;
let kept: Machine | undefined;

export function withMachine<T>(work: (machine: Machine) => T): T {
  const machine = (kept ??= new Machine());
  const result = work(machine);
  if (machine.numbers.byteLength > MOST_KEPT_BYTES) kept = undefined;
  return result;
}

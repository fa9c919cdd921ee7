// Zero-phase convolution by overlap-save. The transform is here because fili's allocates at every call.

const SMALLEST = 16;

/** In place, for a size that is a power of two. Neither direction reorders, which a convolution has no need of. */
class Transform {
  private readonly cos: Float64Array;
  private readonly sin: Float64Array;

  constructor(private readonly size: number) {
    this.cos = Float64Array.from({ length: size / 2 }, (_, at) => Math.cos((2 * Math.PI * at) / size));
    this.sin = Float64Array.from({ length: size / 2 }, (_, at) => -Math.sin((2 * Math.PI * at) / size));
  }

  forward(re: Float64Array, im: Float64Array): void {
    const { size, cos, sin } = this;
    for (let half = size >> 1, stride = 1; half > 0; half >>= 1, stride <<= 1) {
      for (let first = 0; first < size; first += 2 * half) {
        for (let a = first, b = first + half, turn = 0; a < first + half; a++, b++, turn += stride) {
          const x = re[a] - re[b];
          const y = im[a] - im[b];
          re[a] += re[b];
          im[a] += im[b];
          re[b] = x * cos[turn] - y * sin[turn];
          im[b] = x * sin[turn] + y * cos[turn];
        }
      }
    }
  }

  /** Undoes `forward`, but for a factor of the size. */
  back(re: Float64Array, im: Float64Array): void {
    const { size, cos, sin } = this;
    for (let half = 1, stride = size >> 1; half < size; half <<= 1, stride >>= 1) {
      for (let first = 0; first < size; first += 2 * half) {
        for (let a = first, b = first + half, turn = 0; a < first + half; a++, b++, turn += stride) {
          const x = re[b] * cos[turn] + im[b] * sin[turn];
          const y = im[b] * cos[turn] - re[b] * sin[turn];
          re[b] = re[a] - x;
          im[b] = im[a] - y;
          re[a] += x;
          im[a] += y;
        }
      }
    }
  }
}

/** Filters rows of one length with symmetric taps. */
export class Convolver {
  private readonly transform: Transform;
  /** Real, since the taps are symmetric about sample 0. */
  private readonly spectrum: Float64Array;
  private readonly re: Float64Array;
  private readonly im: Float64Array;
  private readonly padded: Float64Array;
  private readonly half: number;
  private readonly steady: number;

  constructor(
    taps: readonly number[],
    readonly length: number,
  ) {
    const half = (this.half = taps.length >> 1);
    const wanted = Math.max(SMALLEST, Math.min(4 * taps.length, Math.ceil(length / 2) + 2 * half));
    const size = 2 ** Math.ceil(Math.log2(wanted));
    this.transform = new Transform(size);
    [this.spectrum, this.re, this.im] = [0, 1, 2].map(() => new Float64Array(size));
    this.padded = new Float64Array(length + 2 * size);
    taps.forEach((tap, at) => (this.spectrum[(at - half + size) % size] = tap / size));
    this.transform.forward(this.spectrum, this.im);
    this.steady = taps.reduce((sum, tap) => sum + tap);
  }

  /** In place. Two blocks of the row go through each transform, as its real and imaginary parts. */
  run(row: Float64Array): void {
    const { re, im, spectrum, padded, half, length } = this;
    const first = this.pad(row);
    const step = re.length - 2 * half;
    for (let start = 0; start < length; start += 2 * step) {
      re.set(padded.subarray(start, start + re.length));
      im.set(padded.subarray(start + step, start + step + re.length));
      this.transform.forward(re, im);
      for (let at = 0; at < re.length; at++) {
        re[at] *= spectrum[at];
        im[at] *= spectrum[at];
      }
      this.transform.back(re, im);
      for (let at = 0; at < 2 * step && start + at < length; at++)
        row[start + at] = (at < step ? re[half + at] : im[half + at - step]) + first * this.steady;
    }
  }

  /** MNE's `reflect_limited`: odd reflection, then zeros. The first sample is taken off, so a flat row stays flat. */
  private pad(row: Float64Array): number {
    const { padded, half } = this;
    const [first, last] = [row[0], row.length - 1];
    for (let at = 0; at <= last; at++) padded[half + at] = row[at] - first;
    for (let step = 1; step <= half; step++) {
      padded[half - step] = step > last ? -first : first - row[step];
      padded[half + last + step] = step > last ? -first : 2 * row[last] - row[last - step] - first;
    }
    return first;
  }
}

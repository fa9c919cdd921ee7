// Power over time at one frequency, as MNE's `tfr_array_morlet` gives it with `zero_mean`, but for a constant factor.

/** The wavelet is cut off this many deviations from its centre. */
const DEVIATIONS = 5;

export class Morlet {
  /** How many samples it needs on each side. */
  readonly reach: number;
  private readonly re: Float64Array;
  private readonly im: Float64Array;

  constructor(frequency: number, cycles: number, rate: number) {
    const deviation = cycles / (2 * Math.PI * frequency);
    const reach = (this.reach = Math.ceil(DEVIATIONS * deviation * rate) - 1);
    const offset = Math.exp(-2 * (Math.PI * frequency * deviation) ** 2);
    const wavelet = (wave: (angle: number) => number): Float64Array =>
      Float64Array.from({ length: 2 * reach + 1 }, (_, at) => {
        const time = (at - reach) / rate;
        return wave(2 * Math.PI * frequency * time) * Math.exp(-(time ** 2) / (2 * deviation ** 2));
      });
    this.re = wavelet((angle) => Math.cos(angle) - offset);
    this.im = wavelet(Math.sin);
  }

  power(row: Float64Array, centre: number): number {
    const { re, im } = this;
    let [x, y] = [0, 0];
    for (let at = 0, from = centre - this.reach; at < re.length; at++, from++) {
      x += re[at] * row[from];
      y += im[at] * row[from];
    }
    return x * x + y * y;
  }
}

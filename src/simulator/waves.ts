// The time courses of sources. Each keeps its state from sample to sample, so chunk sizes never change the result.
import type { Random } from '../stats/random';

export interface Wave {
  /** Writes the next `block.length` samples. */
  fill(block: Float64Array): void;
}

/** Unit variance. It is far cheaper than a normal draw, and as good once a filter has summed many. */
const white = (random: Random): number => Math.sqrt(12) * (random.uniform() - 0.5);

/** A gain that waxes and wanes about 1, as real rhythms do. It is also what lets ICA tell sources apart. */
class Swell {
  private gain = 1;
  private slope = 0;
  private left = 0;

  constructor(
    private readonly spread: number,
    private readonly rate: number,
    private readonly random: Random,
  ) {}

  next(): number {
    if (this.left === 0) {
      this.left = Math.ceil(this.rate * (0.3 + 0.6 * this.random.uniform()));
      this.slope = (Math.exp(this.spread * (this.random.normal() - this.spread)) - this.gain) / this.left;
    }
    this.left--;
    return (this.gain += this.slope);
  }
}

const CORNERS = [0.4, 2, 10, 50];

/** Power that falls as 1/f, from low-pass filters with evenly spread corners. Its density is the same at any rate. */
export class PinkNoise implements Wave {
  private readonly states = new Float64Array(CORNERS.length);
  private readonly poles: Float64Array;
  private readonly weights: Float64Array;
  private readonly swell: Swell;

  constructor(
    rate: number,
    private readonly random: Random,
  ) {
    this.poles = Float64Array.from(CORNERS, (corner) => Math.exp((-2 * Math.PI * corner) / rate));
    this.weights = this.poles.map((pole, index) => (1 - pole) * Math.sqrt(rate / CORNERS[index] / 36));
    this.swell = new Swell(0.4, rate, random);
  }

  fill(block: Float64Array): void {
    const { states, poles, weights, random, swell } = this;
    for (let at = 0; at < block.length; at++) {
      const input = white(random) * swell.next();
      let sum = 0;
      for (let index = 0; index < states.length; index++) {
        sum += states[index] = poles[index] * states[index] + weights[index] * input;
      }
      block[at] = sum;
    }
  }
}

const RESPONSE_SECONDS = 0.25;

/** Narrow-band noise of about unit variance: a damped rotation, driven at random. */
export class Rhythm implements Wave {
  /** The amplitude that it moves towards. */
  target = 1;
  private level = 1;
  private re: number;
  private im: number;
  private readonly swell: Swell;

  constructor(
    private readonly frequency: number,
    private readonly width: number,
    private readonly rate: number,
    private readonly random: Random,
  ) {
    this.re = random.normal();
    this.im = random.normal();
    this.swell = new Swell(0.25, rate, random);
  }

  fill(block: Float64Array): void {
    const { rate, random, swell, target } = this;
    const [radius, angle] = [Math.exp((-Math.PI * this.width) / rate), (2 * Math.PI * this.frequency) / rate];
    const [cos, sin, drive] = [radius * Math.cos(angle), radius * Math.sin(angle), Math.sqrt(2 * (1 - radius ** 2))];
    const follow = 1 - Math.exp(-1 / (RESPONSE_SECONDS * rate));
    for (let at = 0; at < block.length; at++) {
      const re = cos * this.re - sin * this.im + drive * white(random);
      this.im = sin * this.re + cos * this.im;
      this.re = re;
      this.level += follow * (target - this.level);
      block[at] = this.level * swell.next() * re;
    }
  }
}

/** Bumps of about unit height and a third of a second, some four seconds apart. */
export class Blinks implements Wave {
  /** Closed eyes begin no blink. */
  eyesOpen = true;
  /** Samples into the blink: negative while it is awaited. */
  private at = 0;
  private length = 0;
  private height = 0;

  constructor(
    private readonly rate: number,
    private readonly random: Random,
  ) {}

  fill(block: Float64Array): void {
    const { rate, random } = this;
    for (let index = 0; index < block.length; index++, this.at++) {
      if (this.at === this.length) {
        this.at = -Math.ceil(rate * (0.7 - 3 * Math.log(1 - random.uniform())));
        this.length = Math.ceil(rate * (0.3 + 0.15 * random.uniform()));
        this.height = 0.7 + 0.6 * random.uniform();
      }
      if (this.at === 0 && !this.eyesOpen) this.height = 0;
      // The lid closes faster than it opens.
      block[index] = this.at <= 0 ? 0 : this.height * Math.sin(Math.PI * (this.at / this.length) ** 0.7) ** 2;
    }
  }
}

export class Sinusoid implements Wave {
  private at = 0;

  constructor(private readonly cyclesPerSample: number) {}

  fill(block: Float64Array): void {
    for (let index = 0; index < block.length; index++) {
      block[index] = Math.sin(2 * Math.PI * this.cyclesPerSample * this.at++);
    }
  }
}

/** An amplifier's own noise: nearly normal, with unit variance in each 125 Hz of bandwidth. */
export class WhiteNoise implements Wave {
  constructor(
    private readonly rate: number,
    private readonly random: Random,
  ) {}

  fill(block: Float64Array): void {
    const { random } = this;
    const scale = Math.sqrt(this.rate / 250 / 2);
    for (let at = 0; at < block.length; at++) block[at] = scale * (white(random) + white(random));
  }
}

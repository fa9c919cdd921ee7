// Which sample was taken at a given time, on the sender's clock.

export const REMEMBERED_SECONDS = 30;
const MOST_REMEMBERED = 2 ** 19;
/** A line is fitted to the stamps this far to each side, which removes their jitter and follows their drift. */
const FIT_SECONDS = 2.5;
const MOST_FITTED = 2048;
/** A stamp that falls by more than this was made by a clock that has been set back. */
const RESET_SECONDS = 1;

export class Timeline {
  private readonly times: Float64Array;
  private readonly indices: Float64Array;
  /** Positions count every sample ever added; the arrays hold those from `start` up to `end`, as rings. */
  private start = 0;
  private end = 0;

  constructor(private readonly rate: number) {
    this.times = new Float64Array(Math.min(Math.ceil(REMEMBERED_SECONDS * rate) + 1, MOST_REMEMBERED));
    this.indices = new Float64Array(this.times.length);
  }

  add(time: number, index: number): void {
    if (Number.isNaN(time)) return;
    if (time < this.time(this.end - 1) - RESET_SECONDS) this.start = this.end;
    this.times[this.end % this.times.length] = time;
    this.indices[this.end % this.times.length] = index;
    this.start = Math.max(this.start, ++this.end - this.times.length);
  }

  /** The nearest sample's index, lost samples included; or the side of the known samples that the time lies on. */
  locate(time: number): number | 'before' | 'after' {
    if (this.start === this.end || time > this.time(this.end - 1) + 0.5 / this.rate) return 'after';
    if (time < this.time(this.start) - 0.5 / this.rate) return 'before';
    let [low, high] = [this.start, this.end - 1];
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (this.time(middle) <= time) low = middle;
      else high = middle;
    }
    const index = Math.round(this.fitted(time - this.time(low) < this.time(high) - time ? low : high, time));
    return index <= this.index(this.end - 1) ? Math.max(index, this.index(this.start)) : 'after';
  }

  private time(position: number): number {
    return this.times[position % this.times.length];
  }

  private index(position: number): number {
    return this.indices[position % this.times.length];
  }

  /** Least squares over the unbroken samples around `centre`, in periods from it. */
  private fitted(centre: number, time: number): number {
    const reach = Math.min(FIT_SECONDS * this.rate, MOST_FITTED);
    const isJoined = (x: number): boolean =>
      Math.abs(x) <= reach &&
      centre + x >= this.start &&
      centre + x < this.end &&
      this.index(centre + x) === this.index(centre) + x;
    const periods = (stamp: number): number => (stamp - this.time(centre)) * this.rate;
    let x = 0;
    while (isJoined(x - 1)) x--;
    let [n, sumX, sumY, sumXX, sumXY] = [0, 0, 0, 0, 0];
    for (; isJoined(x); x++, n++) {
      const y = periods(this.time(centre + x));
      sumX += x;
      sumY += y;
      sumXX += x * x;
      sumXY += x * y;
    }
    const slope = (n * sumXY - sumX * sumY) / (n * sumXX - sumX * sumX);
    // Too few stamps, or a burst of them, say nothing of the rate.
    const used = n >= Math.min(this.rate, MOST_FITTED) && slope > 0.5 && slope < 2 ? slope : 1;
    return this.index(centre) + sumX / n + (periods(time) - sumY / n) / used;
  }
}

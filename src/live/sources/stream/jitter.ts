const MOST_SECONDS = 0.5;
const HALF_LIFE_SECONDS = 30;
/** How far the clocks of an amplifier and its computer may differ in speed. */
export const DRIFT = 0.02;

/** The largest recent fall in a stream's lag. Losses only raise the lag, so they never count as jitter. */
export class Jitter {
  seconds = 0;
  /** The recent highest lag, which relaxes at the speed of `DRIFT`. */
  private ceiling = NaN;

  /** `elapsed` is the seconds of samples since the last call. */
  observe(lag: number, elapsed: number): void {
    const relaxed = this.ceiling - DRIFT * elapsed;
    const fall = relaxed > lag ? Math.min(relaxed - lag, MOST_SECONDS) : 0;
    // A clock that was set back leaves the ceiling far above.
    this.ceiling = lag + fall;
    this.seconds = Math.max(fall, this.seconds * 0.5 ** (elapsed / HALF_LIFE_SECONDS));
  }

  /** The lags that follow are not to be compared with those before. */
  rebase(): void {
    this.ceiling = NaN;
  }
}

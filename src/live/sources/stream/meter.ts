const SPAN_SECONDS = 10;
const LEAST_SECONDS = 3;
const SPACING_SECONDS = 0.05;
const TOLERANCE = 0.02;

/** Measures the rate at which samples arrive: the slope of their count against the wall clock, over ten seconds. */
export class RateMeter {
  private points: { readonly time: number; readonly count: number }[] = [];

  reset(): void {
    this.points = [];
  }

  /** `count` is of all samples so far, the lost ones included. */
  observe(count: number, time: number): void {
    if (time - (this.points.at(-1)?.time ?? -Infinity) < SPACING_SECONDS) return;
    this.points.push({ time, count });
    while (this.points.length > 4 && this.points[0].time < time - SPAN_SECONDS) this.points.shift();
  }

  /** `differs` allows for the doubt that uneven arrival leaves. It gives nothing for the first few seconds. */
  measure(stated: number): { rate: number; differs: boolean } | undefined {
    const { points } = this;
    if (points.length < 4 || points.at(-1)!.time - points[0].time < LEAST_SECONDS) return undefined;
    const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;
    const [time, count] = [mean(points.map((point) => point.time)), mean(points.map((point) => point.count))];
    const centred = points.map((point) => [point.time - time, point.count - count]);
    const variance = mean(centred.map(([x]) => x * x));
    const rate = mean(centred.map(([x, y]) => x * y)) / variance;
    const doubt = Math.sqrt(mean(centred.map(([x, y]) => (y - rate * x) ** 2)) / variance);
    return { rate, differs: Math.abs(rate - stated) > TOLERANCE * stated + doubt };
  }
}

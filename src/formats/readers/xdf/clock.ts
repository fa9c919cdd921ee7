// Each stream is stamped by its own computer's clock. The recorder measures that clock's offset every few seconds.

export interface ClockOffset {
  /** By the stream's clock. */
  readonly time: number;
  /** Add it to get the recorder's time. */
  readonly offset: number;
}

/** The offset as a straight line, between two resets of the clock. */
interface Era {
  readonly first: number;
  readonly last: number;
  readonly offset: number;
  readonly drift: number;
}

/** A larger step, in seconds, is a restarted computer rather than a slow network. */
const RESET = 1;

function median(values: readonly number[]): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Theil's line through medians, which a few delayed measurements do not move. */
function fitEra(points: readonly ClockOffset[]): Era {
  const first = points[0].time;
  const half = Math.ceil(points.length / 2);
  const slopes = points
    .slice(half)
    .map(({ time, offset }, index) => (offset - points[index].offset) / (time - points[index].time));
  const drift = median(slopes.filter(Number.isFinite)) || 0;
  const offset = median(points.map((point) => point.offset - drift * (point.time - first)));
  return { first, last: points.at(-1)!.time, offset, drift };
}

function splitAtResets(points: readonly ClockOffset[]): ClockOffset[][] {
  const runs: ClockOffset[][] = [];
  points.forEach((point, index) => {
    const before = points[index - 1];
    if (!before || point.time < before.time || Math.abs(point.offset - before.offset) > RESET) runs.push([]);
    runs.at(-1)!.push(point);
  });
  return runs;
}

function findEras(offsets: readonly ClockOffset[]): Era[] {
  const runs = splitAtResets(offsets.filter(({ time, offset }) => Number.isFinite(time + offset)));
  // A measurement that agrees with neither neighbour is a fault, as when a stream closes.
  const sound = runs.filter((run) => run.length > 1);
  return (sound.length > 0 ? splitAtResets(sound.flat()) : runs).map(fitEra);
}

/** Turns a stream's time stamps into the recorder's time, in place. */
export function synchronise(stamps: Float64Array, offsets: readonly ClockOffset[]): void {
  const eras = findEras(offsets);
  if (eras.length === 0) return;
  const distance = ({ first, last }: Era, time: number): number => Math.max(first - time, time - last, 0);
  for (let at = 0, index = 0, before = -Infinity; at < stamps.length; at++) {
    const time = stamps[at];
    const wentBack = time < before - RESET && eras[index + 1]?.first < eras[index].last;
    if (wentBack) index++;
    while (index + 1 < eras.length && distance(eras[index + 1], time) < distance(eras[index], time)) {
      // After a reset to an earlier time the two eras share stamps, and only a step back tells them apart.
      const sharesStamps = eras[index + 1].first < eras[index].last && distance(eras[index], time) < 10 * RESET;
      if (sharesStamps) break;
      index++;
    }
    const { first, offset, drift } = eras[index];
    stamps[at] = time + offset + drift * (time - first);
    before = time;
  }
}

// EDF holds whole records, and states their duration in eight characters. That leaves few sizes that fit a recording.

export interface RecordSize {
  /** Of each channel. */
  readonly samples: number;
  /** The header's text. */
  readonly seconds: string;
  /** The rate that a reader works out from the two. */
  readonly rate: number;
}

/** The specification's advice for a record. */
const MOST_BYTES = 61440;
const EXACT = 1e-13;
/** Under a sample in ten hours at 250 Hz. */
const CLOSE = 1e-7;
/** A file this small may be mostly annotations. */
const SMALL_BYTES = 2 ** 20;

/** `value` in eight characters, as near as `round` takes it. Undefined where it is too large. */
export function eightCharacters(value: number, round: (value: number) => number): string | undefined {
  for (let decimals = 6; decimals >= 0; decimals--) {
    const text = (round(value * 10 ** decimals) / 10 ** decimals).toFixed(decimals);
    if (text.length <= 8 && !text.includes('e')) return String(Number(text));
  }
  return undefined;
}

function best<T>(items: readonly T[], cost: (item: T) => number, enough = -Infinity): T[] {
  const costs = items.map(cost);
  const least = Math.max(
    costs.reduce((a, b) => Math.min(a, b)),
    enough,
  );
  return items.filter((_, index) => costs[index] <= least);
}

/**
 * In order of importance: the true rate, a file that is not mostly annotations, no padding, and records near a
 * second long. `lengths` are the segments', and `spare` is about the least that a record's annotations take.
 */
export function chooseRecordSize(
  rate: number,
  lengths: readonly number[],
  channels: number,
  spare: number,
): RecordSize {
  const most = Math.max(Math.floor((MOST_BYTES - spare) / (2 * channels)), 64);
  const all = Array.from({ length: most }, (_, index) => index + 1).flatMap((samples) => {
    const seconds = eightCharacters(samples / rate, Math.round);
    return Number(seconds) > 0 ? { samples, seconds: seconds!, rate: samples / Number(seconds) } : [];
  });
  if (all.length === 0) throw new Error(`EDF+ cannot state a rate of ${rate} Hz. Use the binary form.`);
  const error = (size: RecordSize): number => Math.abs(size.rate / rate - 1);
  const records = ({ samples }: RecordSize): number =>
    lengths.reduce((sum, length) => sum + Math.ceil(length / samples), 0);
  const sampleBytes = 2 * channels * lengths.reduce((sum, length) => sum + length, 0);
  const truest = best(all, error, all.some((size) => error(size) <= EXACT) ? EXACT : CLOSE);
  const lean = best(truest, (size) => records(size) * spare, 4 * sampleBytes + SMALL_BYTES);
  const snug = best(lean, (size) => records(size) * size.samples);
  const [size] = best(snug, ({ samples }) => Math.abs(Math.log(samples / rate)));
  return error(size) <= EXACT ? { ...size, rate } : size;
}

/** Cells, fields and rows of text are objects on the heap, which is far smaller than the memory for samples. */
const MOST_PARTS = 4_000_000;
const MOST_DEPTH = 64;

export class OverLimit extends Error {}

/** Counts what a compressed file claims to unpack to, so that the refusal comes before the allocation. */
export class Allowance {
  private bytes = 0;
  private parts = 0;

  constructor(private readonly mostBytes: number) {}

  takeBytes(count: number): void {
    this.bytes += count;
    if (this.bytes <= this.mostBytes) return;
    throw new OverLimit(
      `The file unpacks to more than the limit of ${Math.round(this.mostBytes / 2 ** 20)} MiB. ` +
        'Save only the signals and their labels, or fewer of them.',
    );
  }

  takeParts(count: number, depth = 0): void {
    this.parts += count;
    if (this.parts <= MOST_PARTS && depth <= MOST_DEPTH) return;
    throw new OverLimit(
      `The file has more than ${MOST_PARTS} cells, fields and strings, or nests them more than ${MOST_DEPTH} deep. ` +
        'Save only the signals and their labels.',
    );
  }
}

import { checkMemory, MOST_BUFFER_BYTES, sizeText } from '../../../limits';

/** Cells, fields and rows of text are objects on the heap, which is far smaller than the memory for samples. */
const MOST_PARTS = 4_000_000;
const MOST_DEPTH = 64;

/** Counts what a compressed file claims to unpack to, so that the refusal comes before the allocation. */
export class Allowance {
  /** Whether the last request was refused. */
  refused = false;
  private bytes = 0;
  private parts = 0;

  constructor(private readonly mostBytes = MOST_BUFFER_BYTES) {}

  takeBytes(count: number): void {
    this.bytes += count;
    this.refused = true;
    if (this.bytes <= this.mostBytes) {
      checkMemory(count);
      this.refused = false;
      return;
    }
    throw new Error(
      `The file unpacks to more than the limit of ${sizeText(this.mostBytes)}. ` +
        'Save only the signals and their labels, or fewer of them.',
    );
  }

  takeParts(count: number, depth = 0): void {
    this.parts += count;
    if (this.parts <= MOST_PARTS && depth <= MOST_DEPTH) return;
    this.refused = true;
    throw new Error(
      `The file has more than ${MOST_PARTS} cells, fields and strings, or nests them more than ${MOST_DEPTH} deep. ` +
        'Save only the signals and their labels.',
    );
  }
}

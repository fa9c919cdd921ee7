// Windows overlap by most of their length, so a spatial filter is applied to each sample once, as it arrives.
import { dots, fromRows, rowsOf, zeros, type Matrix } from '../../../linalg/matrix';
import { Tape } from './tape';

export class MixedTape {
  /** Every band's mix, one below another. */
  private matrix: Matrix | undefined;
  private made: Tape | undefined;
  /** Kept from chunk to chunk, as new arrays would pile up between collections. */
  private samples = zeros(0, 0);
  private product = new Float64Array(0);

  constructor(private readonly keep: number) {}

  get tape(): Tape {
    return (this.made ??= new Tape(this.matrix?.rows ?? 0, this.keep));
  }

  /** Before the tape is used. It gives the row of the mix's first channel. */
  add(mix: Matrix): number {
    const earlier = this.matrix ? rowsOf(this.matrix) : [];
    this.matrix = fromRows([...earlier, ...rowsOf(mix)]);
    return earlier.length;
  }

  append(rows: readonly Float64Array[], from: number, count: number): void {
    const { matrix, tape } = this;
    if (!matrix) return;
    if (this.samples.rows !== count)
      [this.samples, this.product] = [zeros(count, rows.length), new Float64Array(count * matrix.rows)];
    const { samples } = this;
    rows.forEach((row, channel) => {
      for (let step = 0; step < count; step++) samples.data[step * rows.length + channel] = row[from + step];
    });
    const { data } = dots(matrix, samples, this.product);
    const at = tape.extend(count);
    tape.rows.forEach((row, channel) => {
      for (let step = 0; step < count; step++) row[at + step] = data[channel * count + step];
    });
  }
}

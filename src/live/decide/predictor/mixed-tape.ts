// Windows overlap by most of their length, so a spatial filter is applied to each sample once, as it arrives.
import { dots, fromRows, rowsOf, zeros, type Matrix } from '../../../linalg/matrix';
import { Tape } from './tape';

export class MixedTape {
  tape: Tape;
  /** Every band's mix, one below another. */
  private matrix: Matrix | undefined;

  constructor(private readonly keep: number) {
    this.tape = new Tape(0, keep);
  }

  /** Before any samples. It gives the row of the mix's first channel. */
  add(mix: Matrix): number {
    const earlier = this.matrix ? rowsOf(this.matrix) : [];
    this.matrix = fromRows([...earlier, ...rowsOf(mix)]);
    this.tape = new Tape(this.matrix.rows, this.keep);
    return earlier.length;
  }

  append(rows: readonly Float64Array[], from: number, count: number): void {
    const { matrix, tape } = this;
    if (!matrix) return;
    const samples = zeros(count, rows.length);
    rows.forEach((row, channel) => {
      for (let step = 0; step < count; step++) samples.data[step * rows.length + channel] = row[from + step];
    });
    const { data } = dots(matrix, samples);
    const at = tape.extend(count);
    tape.rows.forEach((row, channel) => {
      for (let step = 0; step < count; step++) row[at + step] = data[channel * count + step];
    });
  }
}

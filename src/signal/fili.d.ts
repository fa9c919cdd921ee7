declare module 'fili' {
  /** `a` leaves out its leading 1. */
  export function IirCoeffs(): {
    bandstop(design: { Fs: number; Fc: number; Q: number }): { a: number[]; b: number[] };
  };

  /** `size` is a power of two. */
  export class Fft {
    constructor(size: number);
    forward(samples: Float64Array, window: 'none'): { re: Float64Array; im: Float64Array };
  }
}

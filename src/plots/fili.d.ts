declare module 'fili' {
  /** `size` is a power of two. */
  export class Fft {
    constructor(size: number);
    forward(samples: Float64Array, window: 'none'): { re: Float64Array; im: Float64Array };
  }
}

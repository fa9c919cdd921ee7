declare module 'fili' {
  /** `a` leaves out its leading 1. */
  export function IirCoeffs(): {
    bandstop(design: { Fs: number; Fc: number; Q: number }): { a: number[]; b: number[] };
  };
}

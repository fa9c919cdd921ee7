// Exact limits for a rate of rare events (Garwood 1936).
import { cephes } from './cephes';

/** The mean that gives this count or fewer with probability `tail`. */
export function poissonUpper(count: number, tail: number): number {
  return cephes().pdtri(count, tail);
}

/** At 95%. */
export function poissonInterval(count: number): [number, number] {
  return [count > 0 ? poissonUpper(count - 1, 0.975) : 0, poissonUpper(count, 0.025)];
}

// Filter design. The poles are placed here because fili's "butterworth" band-pass is not one.
import { IirCoeffs } from 'fili';
import type { Filter } from '../kernels/types';
import { bandName, type BandEdges } from '../options/syntax';
import { firResponse } from './fir';

export type Phase = 'zero' | 'causal';
type Complex = readonly [re: number, im: number];
type Section = readonly [b1: number, b2: number, a1: number, a2: number];

/** Frequency over bandwidth, as is usual for a mains notch. */
const NOTCH_Q = 30;

function squareRoot([re, im]: Complex): Complex {
  const larger = Math.sqrt((Math.hypot(re, im) + Math.abs(re)) / 2);
  const smaller = larger === 0 ? 0 : Math.abs(im) / (2 * larger);
  return re >= 0 ? [larger, im < 0 ? -smaller : smaller] : [smaller, im < 0 ? -larger : larger];
}

/** The bilinear transform of s² + ps + q: a1, a2, and the factor that was divided out. */
function bilinear(p: number, q: number): [number, number, number] {
  const lead = 1 + p + q;
  return [(2 * (q - 1)) / lead, (1 - p + q) / lead, lead];
}

/** The analog prototype's poles above the real axis. An odd order has one more, at -1. */
function prototypePoles(order: number): Complex[] {
  return Array.from({ length: order >> 1 }, (_, index) => {
    const angle = (Math.PI * (2 * index + 1)) / (2 * order);
    return [-Math.sin(angle), Math.cos(angle)];
  });
}

function bandPass(low: number, high: number, order: number): [Section[], number] {
  const [half, centre] = [(high - low) / 2, low * high];
  const quadratics = prototypePoles(order).flatMap(([re, im]) => {
    const [x, y] = [re * half, im * half];
    const [dx, dy] = squareRoot([x * x - y * y - centre, 2 * x * y]);
    return [1, -1].map((sign) => bilinear(-2 * (x + sign * dx), (x + sign * dx) ** 2 + (y + sign * dy) ** 2));
  });
  if (order % 2) quadratics.push(bilinear(2 * half, centre));
  const gain = quadratics.reduce((product, [, , lead]) => (product * 2 * half) / lead, 1);
  return [quadratics.map(([a1, a2]) => [0, -1, a1, a2]), gain];
}

function oneSided(edge: number, order: number, isLowPass: boolean): [Section[], number] {
  const [sign, scale] = isLowPass ? [1, edge] : [-1, 1];
  let gain = 1;
  const sections = prototypePoles(order).map(([re]): Section => {
    const [a1, a2, lead] = bilinear(-2 * re * edge, edge * edge);
    gain *= (scale * scale) / lead;
    return [2 * sign, 1, a1, a2];
  });
  if (order % 2 === 0) return [sections, gain];
  return [[...sections, [sign, 0, (edge - 1) / (edge + 1), 0]], (gain * scale) / (1 + edge)];
}

/** The padding is that of SciPy's `sosfiltfilt`. */
function cascade(sections: readonly Section[], gain: number, phase: Phase): Filter {
  const firstOrder = sections.filter(([, b2, , a2]) => b2 === 0 && a2 === 0).length;
  return { sections: sections.flat(), gain, pad: phase === 'zero' ? 3 * (2 * sections.length + 1 - firstOrder) : 0 };
}

export function checkBand(band: BandEdges, rate: number): void {
  if ((band.high ?? band.low!) >= rate / 2) {
    const edge = band.high === undefined ? 'edge' : 'upper edge';
    throw new Error(`Band ${bandName(band)} reaches past half the sampling rate (${rate / 2} Hz). Lower its ${edge}.`);
  }
}

/** As SciPy's `butter`: a band-pass has twice `order` poles. */
export function butterworth(band: BandEdges, order: number, rate: number, phase: Phase): Filter {
  checkBand(band, rate);
  const [low, high] = [band.low, band.high].map((edge) => edge && Math.tan((Math.PI * edge) / rate));
  return cascade(...(low && high ? bandPass(low, high, order) : oneSided((low ?? high)!, order, !low)), phase);
}

/** As SciPy's `iirnotch`. */
export function notch(frequency: number, rate: number, phase: Phase, quality = NOTCH_Q): Filter {
  if (frequency >= rate / 2) {
    throw new Error(`A notch at ${frequency} Hz lies past half the sampling rate (${rate / 2} Hz). Leave it out.`);
  }
  // fili measures the width before the bilinear transform bends it, and SciPy after.
  const angle = (2 * Math.PI * frequency) / rate;
  const Q = Math.sin(angle) / (2 * Math.tan(angle / (2 * quality)));
  const { a, b } = IirCoeffs().bandstop({ Fs: rate, Fc: frequency, Q });
  return cascade([[b[1] / b[0], b[2] / b[0], a[0], a[1]]], b[0], phase);
}

/** The gain at a frequency, with both passes of a zero-phase filter. */
export function response({ sections, gain, pad, taps }: Filter, frequency: number, rate: number): number {
  const angle = (2 * Math.PI * frequency) / rate;
  if (taps) return firResponse(taps, angle);
  const size = (c1: number, c2: number): number =>
    Math.hypot(1 + c1 * Math.cos(angle) + c2 * Math.cos(2 * angle), c1 * Math.sin(angle) + c2 * Math.sin(2 * angle));
  let result = Math.abs(gain);
  for (let at = 0; at < sections.length; at += 4) {
    result *= size(sections[at], sections[at + 1]) / size(sections[at + 2], sections[at + 3]);
  }
  return pad > 0 ? result * result : result;
}

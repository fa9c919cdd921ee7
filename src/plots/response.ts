// A filter bank's frequency response. The editor bundles this, to draw it as the form is typed in.
import { response } from '../signal/design';
import { designBank } from '../stages/filter-bank';
import { rounded, sentences, type Chart } from './figure';

export type BankOptions = Parameters<typeof designBank>[0];

const POINTS = 400;
const FLOOR = -60;
const MOST_NAMED = 12;

export function responseChart(options: BankOptions, rate: number): Chart {
  const bank = designBank(options, rate);
  const gain = (band: number, frequency: number): number =>
    20 * Math.log10(bank[band].filters.reduce((product, filter) => product * response(filter, frequency, rate), 1));
  // The axis ends at about twice the highest edge.
  const edges = [...bank.flatMap(({ name }) => name.match(/[\d.]+/g) ?? []).map(Number), options.notch ?? 0];
  const highest = Math.min(rate / 2, Math.max(10, 2 * Math.max(...edges)));
  const even = Array.from({ length: POINTS + 1 }, (_, at) => rounded((highest * at) / POINTS));
  const x = [...new Set([...even, ...edges])].sort((a, b) => a - b);
  const series = bank.map(({ name }, band) => {
    const levels = x.map((frequency) => gain(band, frequency));
    // A curve runs down to the floor, and not along it.
    const isShown = (at: number): boolean => [at - 1, at, at + 1].some((near) => levels[near] > FLOOR);
    const y = levels.map((level, at) => (isShown(at) ? Number(Math.max(level, FLOOR).toFixed(2)) : null));
    return { label: bank.length <= MOST_NAMED ? name || 'notch' : undefined, colour: band, x, y };
  });
  const taps = Math.max(...bank.flatMap(({ filters }) => filters.map((filter) => filter.taps?.length ?? 0)));
  return {
    kind: 'chart',
    name: 'response',
    title: 'Frequency response',
    note: sentences(
      `At a sampling rate of ${rounded(rate, 6)} Hz.`,
      taps > 0
        ? `The filter is ${taps} samples long (${rounded(taps / rate, 3)} s), and passes a band whole up to its edges.`
        : options.phase === 'zero' && 'Both passes count, so a band is 6 dB down at its edges.',
    ),
    x: { label: 'frequency (Hz)', range: [0, highest] },
    y: { label: 'gain (dB)', range: [FLOOR, 3] },
    series,
  };
}

// Settles a table's rate from its header, its device, its times and the option, and finds where it was paused.
import { listed, plural } from '../../../../data/describe';
import type { ReadContext } from '../../../reader';
import { timebaseOf, unitOf, type Timebase } from './clock';
import { loneFrequency } from './stated-rate';
import { titleOf, type Column, type Device, type Table } from '../table';

const USUAL_RATES = [
  100, 125, 128, 160, 200, 220, 250, 256, 300, 400, 500, 512, 600, 1000, 1024, 1200, 1600, 2000, 2048, 4000, 4096, 5000,
];
/** A device's crystal and a computer's clock may differ by this share. */
const DRIFT = 0.01;
const MOST_DOUBT = 0.02;
/** A wireless device may lose this share of its samples and still be told by its rate. */
const MOST_LOSS = 0.1;
const SLOWEST_EEG = 20;

interface Clock extends Timebase {
  readonly column: Column;
  readonly isGuess?: boolean;
  /** Its times are a computer's, not counted from the first sample. */
  readonly isMeasured: boolean;
}

const off = (rate: number, from: number): number => Math.abs(rate / from - 1);
const hertz = (rate: number): string => `${Number(rate.toPrecision(4))} Hz`;

function nearest(rates: readonly number[], rate: number, within: number): number | undefined {
  return rates.filter((own) => off(rate, own) <= within).sort((a, b) => off(rate, a) - off(rate, b))[0];
}

function changesIn({ values }: Column): number {
  let count = 0;
  for (let at = 1; at < values.length; at++) if (values[at] > values[at - 1]) count++;
  return count;
}

/** The finest of a table's clocks that has a known unit. */
export function clockOf(columns: readonly Column[]): Clock | undefined {
  const ranked = columns
    .map((column) => ({ column, changes: changesIn(column) }))
    .sort((a, b) => b.changes - a.changes);
  for (const { column, changes } of ranked) {
    const unit = changes > 0 && unitOf(column);
    if (!unit) continue;
    const first = column.values.find(Number.isFinite)!;
    // A row with no time is taken to have come with the one before.
    let last = 0;
    const times = column.values.map((time) => (last = Number.isFinite(time) ? (time - first) * unit.seconds : last));
    const timebase = timebaseOf(times);
    if (!timebase) continue;
    return { ...timebase, ...unit, column, isMeasured: !timebase.isRegular || first * unit.seconds > 100 };
  }
  return undefined;
}

export function isSlowerThanEeg(times: readonly Column[]): boolean {
  return (clockOf(times)?.rate ?? Infinity) < SLOWEST_EEG;
}

/** A usual rate where the times allow one, and otherwise as few digits as they allow. */
function rounded({ rate, doubt, isMeasured }: Clock): number {
  const within = Math.max(doubt, isMeasured ? DRIFT : 1e-12);
  const usual = nearest(USUAL_RATES, rate, within);
  if (usual) return usual;
  const digits = Array.from({ length: 14 }, (_, index) => Number(rate.toPrecision(index + 3)));
  return digits.find((short) => off(short, rate) <= Math.max(doubt, 1e-12)) ?? rate;
}

function noRate(table: Table, clock: Clock | undefined): Error {
  const times = table.columns.find(({ role }) => role === 'time');
  const reason = clock
    ? `The times in ${titleOf(clock.column)} are too few or too uneven to give the sampling rate (about ${hertz(clock.rate)})`
    : times
      ? `The sampling rate cannot be told from ${titleOf(times)}, which has no unit or does not advance`
      : 'The file does not state its sampling rate';
  return new Error(`${reason}. Set "rate" to it, in hertz.`);
}

function chooseRate(table: Table, device: Device | undefined, clock: Clock | undefined, context: ReadContext): number {
  if (table.rate) return table.rate;
  const sure = clock && clock.doubt <= MOST_DOUBT ? clock : undefined;
  if (device?.advice && clock && clock.rate < SLOWEST_EEG) {
    throw new Error(`It has only ${hertz(clock.rate)} of rows, which is not raw EEG. ${device.advice}`);
  }
  const { rate: given } = context.options;
  const rates = device?.rates ?? [];
  if (given && (!sure || sure.isGuess || (sure.isMeasured && off(given, sure.rate) <= DRIFT))) return given;
  const possible = rates.filter((rate) => !clock || off(clock.rate, rate) <= MOST_LOSS + (sure ? 0 : clock.doubt));
  if (sure && possible.length > 0) return nearest(possible, sure.rate, Infinity)!;
  if (!sure && possible.length === 1) return possible[0];
  if (!sure) {
    const hinted = loneFrequency(table.preamble) ?? NaN;
    if (!USUAL_RATES.includes(hinted) || (clock && off(clock.rate, hinted) > MOST_LOSS + clock.doubt))
      throw noRate(table, clock);
    context.warn(`Took the ${hertz(hinted)} in its title as the sampling rate. Set "rate" if that is wrong.`);
    return hinted;
  }
  if (given && !sure.isRegular) return given;
  const rate = rounded(sure);
  if (sure.isGuess)
    context.warn(
      `${titleOf(sure.column)} has no unit, and its steps suggest ${hertz(rate)}. Set "rate" if that is wrong.`,
    );
  else if (!sure.isRegular && !USUAL_RATES.includes(rate)) {
    context.warn(`The rate of ${hertz(rate)} is an estimate from uneven times. Set "rate" if you know it.`);
  }
  return rate;
}

/** `breaks` is absent where the table has no clock. */
export function settleRate(
  table: Table,
  device: Device | undefined,
  context: ReadContext,
): { rate: number; breaks?: number[] } {
  const clock = clockOf(table.columns.filter(({ role }) => role === 'time'));
  const rate = chooseRate(table, device, clock, context);
  const { rate: given } = context.options;
  if (given && given !== rate) context.warn(`The file is at ${hertz(rate)}, so "rate" (${hertz(given)}) was not used.`);
  if (!clock) return { rate };
  if (off(clock.rate, rate) > MOST_DOUBT + clock.doubt) {
    context.warn(
      `It is read at ${hertz(rate)}, but ${titleOf(clock.column)} shows ${hertz(clock.rate)}. Samples were lost, or one of them is wrong.`,
    );
  }
  const { breaks } = clock;
  if (breaks.length > 0) {
    const places = listed(breaks.slice(0, 3).map(table.place)) + (breaks.length > 3 ? ', …' : '');
    context.warn(`The time jumps in ${plural(breaks.length, 'place')} (${places}). No filter or trial crosses a jump.`);
  }
  return { rate, breaks };
}

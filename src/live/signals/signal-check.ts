// Says of each electrode whether its signal is good, poor or bad, why, and what to do. docs/signals.md has the
// recordings that the limits come from.
import { listed } from '../../data/describe';
import { range } from '../../linalg/matrix';
import { median } from '../../plots/d3';
import { spread, type Rows } from '../../plots/excerpt';
import { findFault, type Fault } from '../../signal/quality';
import type { Layout } from '../chunks';
import { Periodogram, slopeOf } from './periodogram';
import { MOST_SAMPLES } from './recent';

export type Grade = 'good' | 'poor' | 'bad';
export type Trouble = Fault | 'hum' | 'muscle' | 'drift' | 'noisy';

export interface Contact {
  readonly channel: string;
  readonly grade: Grade;
  /** The worst first. */
  readonly troubles: readonly Trouble[];
  /** µV RMS from 1 to 45 Hz. Undefined where the signal is too short for a spectrum. */
  readonly size?: number;
  /** Whichever of 50 and 60 Hz is the stronger. */
  readonly mains: number;
}

/** Poor above the first, and bad above the second: µV RMS, and µV a second for drift. */
const LIMITS = { hum: [50, 500], muscle: [15, 30], drift: [250, 1000] } as const;
/** µV RMS from 1 to 20 Hz. An amplifier's own noise is less, and the quietest EEG is more. */
const LEAST_EEG = 1.2;
/** From 4 to 30 Hz, where blinks have little power: times the median channel, and in µV RMS. */
const NOISY = { times: 5, size: 200 };
/** A channel that stands still this far from zero, in µV, is at the amplifier's limit. */
const RAIL = 1000;
const MAINS = [50, 60];
const LEAST_SAMPLES = 16;
const MOST_WINDOWS = 30;
const MOST_NAMED = 8;

const ADVICE: Record<Trouble, string> = {
  flat: 'No signal. Check the lead and its plug, and that the stream is in microvolts.',
  railed: 'It does not touch the skin. Part the hair, press it on, and check the reference and ground.',
  stepped: 'It looks like a marker, not like EEG.',
  hum: 'Wet the electrode, check the ground, and move away from chargers and cables.',
  muscle: 'Relax the jaw, brow and neck. If it stays, seat the electrode again.',
  drift: 'Sit still, and give the electrode a minute to settle.',
  noisy: 'Seat the electrode again, and keep its lead from swinging.',
};

type Measure = 'size' | 'slow' | 'rhythms' | 'muscle' | 'drift' | 'hum50' | 'hum60';
type Measures = Record<Measure, number>;

function measureWindow(row: Float64Array, periodogram: Periodogram, rate: number): Measures {
  const within = periodogram.of(row);
  const muscle = within(25, 45);
  // Broad noise has power at the mains frequency too. Only what stands above it is hum.
  const [hum50, hum60] = MAINS.map((mains) => Math.sqrt(Math.max(0, within(mains - 3, mains + 3) - (6 * muscle) / 20)));
  const [size, slow, rhythms] = [within(1, 45), within(1, 20), within(4, 30)].map(Math.sqrt);
  return { size, slow, rhythms, muscle: Math.sqrt(muscle), drift: Math.abs(slopeOf(row)) * rate, hum50, hum60 };
}

/** Each measure's median over windows of a second, so that a blink or a swallow does not count. */
function measurer(pieces: readonly Rows[], rate: number): (channel: number) => Measures | undefined {
  const length = Math.min(Math.round(rate), MOST_SAMPLES, Math.max(0, ...pieces.map((rows) => rows[0].length)));
  if (length < LEAST_SAMPLES) return () => undefined;
  const periodogram = new Periodogram(rate, length);
  const all = pieces.flatMap((rows) =>
    range(Math.floor(rows[0].length / length)).map((at) => ({ rows, end: rows[0].length - at * length })),
  );
  const windows = spread(all, MOST_WINDOWS);
  return (channel) => {
    const each = windows.map(({ rows, end }) =>
      measureWindow(rows[channel].subarray(end - length, end), periodogram, rate),
    );
    const names = Object.keys(each[0]) as Measure[];
    return Object.fromEntries(names.map((name) => [name, median(each, (own) => own[name]) ?? Infinity])) as Measures;
  };
}

function stillness(pieces: readonly Float64Array[]): Fault | undefined {
  const whole = new Float64Array(pieces.reduce((total, { length }) => total + length, 0));
  pieces.reduce((start, piece) => (whole.set(piece, start), start + piece.length), 0);
  const fault = findFault(whole);
  return fault === 'flat' && Math.abs(whole.at(-1)!) > RAIL ? 'railed' : fault;
}

function judge(own: Measures, usual: number, least: number): Pick<Contact, 'grade' | 'troubles'> {
  const values = { hum: Math.max(own.hum50, own.hum60), muscle: own.muscle, drift: own.drift };
  const above = (level: 0 | 1): Trouble[] =>
    (['hum', 'muscle', 'drift'] as const).filter((name) => values[name] > LIMITS[name][level]);
  const bad = above(1);
  if (own.slow < least) bad.push('flat');
  if (bad.length === 0 && own.rhythms > Math.min(NOISY.size, NOISY.times * usual)) bad.push('noisy');
  const troubles = [...new Set([...bad, ...above(0)])];
  return { grade: bad.length > 0 ? 'bad' : troubles.length > 0 ? 'poor' : 'good', troubles };
}

/**
 * For each channel; undefined for one that is not EEG. Each of `pieces` is an unbroken stretch of every channel.
 * A signal that is not `isRaw` may be small with nothing amiss.
 */
export function checkSignal(
  { channels, kinds, rate }: Layout,
  pieces: readonly Rows[],
  isRaw = true,
): (Contact | undefined)[] {
  const least = isRaw ? LEAST_EEG : 0;
  const measure = measurer(pieces, rate);
  const found = channels.map((channel, at) =>
    kinds[at] === 'eeg' ? { channel, own: measure(at), fault: stillness(pieces.map((rows) => rows[at])) } : undefined,
  );
  const alive = found.flatMap((one) => (one?.own && !one.fault && one.own.slow >= least ? one.own.rhythms : []));
  const usual = median(alive) ?? Infinity;
  return found.map((one) => {
    if (!one) return undefined;
    const { channel, own, fault } = one;
    const about = { channel, size: own?.size, mains: MAINS[own && own.hum60 > own.hum50 ? 1 : 0] };
    if (fault) return { ...about, grade: 'bad', troubles: [fault] };
    return { ...about, ...(own ? judge(own, usual, least) : { grade: 'good', troubles: [] }) };
  });
}

export interface Verdict {
  /** Of the worst electrode. */
  readonly grade: Grade;
  readonly summary: string;
  /** For each trouble, the worst first: where it is, and what to do. */
  readonly advice: readonly (readonly [where: string, what: string])[];
}

export function verdictOf(checked: readonly (Contact | undefined)[]): Verdict {
  const contacts = checked.filter((contact) => contact !== undefined);
  if (contacts.length === 0) return { grade: 'bad', summary: 'No channel is EEG.', advice: [] };
  const graded = (grade: Grade): Contact[] => contacts.filter((contact) => contact.grade === grade);
  const grades = (['good', 'poor', 'bad'] as const).filter((grade) => graded(grade).length > 0);
  const troubles = new Set([...graded('bad'), ...graded('poor')].flatMap((contact) => contact.troubles));
  const advice = [...troubles].map((trouble) => {
    const own = contacts.filter((contact) => contact.troubles.includes(trouble));
    const name = trouble === 'hum' ? `${own[0].mains} Hz hum` : trouble[0].toUpperCase() + trouble.slice(1);
    const names = own.map(({ channel }) => channel);
    const where = own.length === contacts.length && own.length > 1 ? 'every electrode' : listed(names, MOST_NAMED);
    return [`${name} at ${where}.`, ADVICE[trouble]] as const;
  });
  const counts = `${grades.map((grade) => `${graded(grade).length} ${grade}`).join(', ')}.`;
  const grade = grades.at(-1)!;
  const meaning = { good: '', poor: ' Poor is usable, but could be better.', bad: ' Mend the bad ones first.' }[grade];
  return { grade, summary: grade === 'good' ? 'Every electrode is good.' : counts + meaning, advice };
}

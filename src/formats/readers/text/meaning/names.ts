// What a column's name says about it.
import { kindOf } from '../../../../data/channel-kinds';
import { microvoltsPer } from '../../../../data/units';

const ELECTRODE = /^(eeg[ ._-]*)?[afctpoinm]{1,3}(z|\d\d?)h?([\W_].*)?$/i;
const MOTION = /^(a|g|m|gyr)[ ._-]?[xyz]$|^(roll|pitch|yaw|q[0-3wxyz])$/i;
const NUMBERED = /^(eeg|exg|[a-h]|ch|chan|channel|electrode)([ ._-]*(ch|channel))?[ ._-]*\d+$/i;
const TIME = /^(t|ts|ms|secs?|zeit|temps|tiempo|tempo|tijd)$|time(?!s?[a-r])|timestamp|clock|^date|date$|seconds/i;
const TRIAL = /^(trial|epoch)s?([ ._-]*(n|no|nr|num|number|id|index))?$/i;
const DERIVED = /(^|[ ._-])(low|high|mid)?(delta|theta|alpha|beta|gamma)(\d?$|[ ._-])|^(attention|meditation)$/i;
const SECONDS = new Map([
  ...['s', 'sec', 'secs', 'seconds'].map((unit): [string, number] => [unit, 1]),
  ...['ms', 'msec', 'millis', 'milliseconds'].map((unit): [string, number] => [unit, 1e-3]),
  ...['us', 'µs', 'μs', 'usec', 'micros', 'microseconds'].map((unit): [string, number] => [unit, 1e-6]),
  ['ns', 1e-9],
]);

export function secondsPer(unit = ''): number | undefined {
  return SECONDS.get(unit.toLowerCase());
}

export function isUnit(text: string): boolean {
  return Boolean(microvoltsPer(text) ?? secondsPer(text));
}

/** `C3 (µV)`, `C3 [mV]` and `time_ms` name a unit. */
export function splitUnit(heading: string): { name: string; unit?: string } {
  const [tail = '', bracketed, suffix] = /[([（]([^()[\]]{1,16})[)\]）]$|[ _/]([a-zµμ]{1,12})$/i.exec(heading) ?? [];
  const unit = (bracketed ?? suffix ?? '').trim().toLowerCase();
  const name = heading.slice(0, heading.length - tail.length).trim();
  // `EOG_V` is the vertical channel, not one in volts.
  return name && isUnit(unit) && !(suffix && /^v$/i.test(unit)) ? { name, unit } : { name: heading };
}

export function isElectrode(name: string): boolean {
  return ELECTRODE.test(name);
}

/** `ch3` says that a column is a channel, but not that it is EEG. */
export function isNumberedChannel(name: string): boolean {
  return NUMBERED.test(name);
}

/** Undefined where only the content can tell. */
export function roleOfName(name: string, unit?: string): string | undefined {
  if (/duration/i.test(name)) return 'duration';
  if (TIME.test(name) || secondsPer(unit)) return 'time';
  if (TRIAL.test(name)) return 'trial';
  if (/^(trial|event)[ ._-]*type$/i.test(name)) return 'trigger';
  if (DERIVED.test(name) || /^not used$/i.test(name)) return 'unused';
  if (MOTION.test(name)) return 'other';
  // pandas calls any column without a name "Unnamed: 3".
  if (/^unnamed/i.test(name)) return undefined;
  const kind = kindOf(name, unit);
  return kind !== 'eeg' || isElectrode(name) ? kind : undefined;
}

// Tells EEG from everything else that devices record beside it. A marker that passed for EEG would give a false score.
import { visibleText } from './labels';
import { isUnstated, microvoltsPer } from './units';

/** Each is tried on the words of a name, in this order. */
const KINDS: readonly (readonly [kind: string, words: RegExp])[] = [
  [
    'trigger',
    /\b(status|d?trig(ger)?s?|trg|sti|stim(ulus|uli)?|mark(er)?s?|mkr|mrk|events?|annotations?|labels?|class(es)?|targets?|cues?|conditions?)\b/,
  ],
  [
    'counter',
    /\b(counter|count|cnt|index|idx|time|times|timestamps?|clock|seconds?|packet|package|sequence|epoch|trial|unnamed)\b|^samples?( (n|no|nr|num|number|id))?$/,
  ],
  ['eog', /eog|\b(loc|roc)\b/],
  ['ecg', /ecg|ekg/],
  ['emg', /emg/],
  [
    'other',
    /\b(acc(el(erometer)?)?[xyz]?|gyro?(scope)?[xyz]?|mag(netometer)?[xyz]?|aux|misc|other|analog|digital|dig|dc|batt?(ery)?|temp(erature)?|resp(iration)?|breath|gsr|eda|ppg|plet(h)?|pulse rate|hr|sp ?o|sa ?o|ergo?|photic|photo(diode)?|light|sound|audio|impedance|quality|cq|validation|interpolated|subject|session|run|synch?|gate|eq|fw|flex|flag|dummy|unused|spare)\b/,
  ],
];

/** The types that BIDS, XDF, EEGLAB and EDF+ give their channels. */
const TYPES: readonly (readonly [kind: string, type: RegExp])[] = [
  ['eeg', /^(eeg|ecog|seeg|ieeg|dbs)$/],
  ['eog', /^[hv]?eog$/],
  ['ecg', /^e[ck]g$/],
  ['emg', /^emg$/],
  ['trigger', /^(trig(ger)?|stim|markers?)$/],
  ['counter', /^(sysclock|counter|time(stamp)?)$/],
];

/** `AccelX_2` is "accel x 2". */
function words(name: string): string {
  return name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/([A-Za-z])(\d)/g, '$1 $2')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, ' ')
    .trim();
}

/** `eeg`, `eog`, `ecg`, `emg`, `other`, `trigger` or `counter`. */
export function kindOf(name: string, unit?: string): string {
  const text = words(name);
  // A name of nothing but signs, such as "-", is a spacer in a montage.
  if (/^(EEG )?[\s.]*[-_.?*#][-_.?*#\s]*$|^--\d+$/.test(name.slice(0, 64))) return 'other';
  const named = KINDS.find(([, pattern]) => pattern.test(text))?.[0];
  return named ?? (isUnstated(unit) || microvoltsPer(unit!) ? 'eeg' : 'other');
}

/** The kind for a type that a file states, or undefined where it states none. */
export function kindOfType(type = ''): string | undefined {
  if (isUnstated(type)) return undefined;
  return TYPES.find(([, pattern]) => pattern.test(type.trim().toLowerCase()))?.[0] ?? 'other';
}

/** Removes padding (`C3..` is `C3`), names the nameless, and numbers twins as MNE does: `EEG-0`, `EEG-1`. */
export function tidyNames(names: readonly string[]): string[] {
  const bare = names.map(
    (name, index) =>
      visibleText(name)
        .replace(/(?<![\s.\0])[\s.\0]+$/, '')
        .trim() || `ch${index + 1}`,
  );
  const taken = new Set<string>();
  const twins = new Map<string, number>();
  for (const key of bare.map((name) => name.toLowerCase())) {
    if (taken.has(key)) twins.set(key, 0);
    taken.add(key);
  }
  return bare.map((name) => {
    const key = name.toLowerCase();
    let number = twins.get(key);
    if (number === undefined) return name;
    while (taken.has(`${key}-${number}`)) number++;
    taken.add(`${key}-${number}`);
    twins.set(key, number + 1);
    return `${name}-${number}`;
  });
}

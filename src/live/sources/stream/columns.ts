// Says what each column of a row is: a channel, the counter, the timestamp, the marker, or nothing.
import { listed, plural } from '../../../data/describe';
import { kindOf } from '../../../data/channel-kinds';
import { parseList } from '../../../options/syntax';
import type { Samples } from './items';
import type { StreamOptions } from './options';

const ROLES = ['counter', 'timestamp', 'marker'] as const;
export type Role = (typeof ROLES)[number];

const SKIP = '-';
const MOST_COLUMNS = 1024;
/** Names that give a column its role where the options do not. Such columns are never taken for EEG. */
const USUAL: Readonly<Record<Role, RegExp>> = {
  counter: /^(counter|count|index|seq|sequence|sample|n|(sample|packet)[ _]?(index|number|counter))$/i,
  timestamp: /^(t|ts|millis|micros|time(stamp)?s?([ _]?[([].*|_[mun]?s)?)$/i,
  marker: /^(marker|trigger|event|stim)s?( channel)?$/i,
};

export interface Columns {
  readonly width: number;
  readonly channels: string[];
  readonly kinds: string[];
  /** Each channel's column. */
  readonly picks: number[];
  /** A column, or the name of a JSON field beside the rows. */
  readonly roles: Partial<Record<Role, number | string>>;
}

const isPosition = (text: string): boolean => /^[1-9]\d*$/.test(text);
const find = (names: readonly string[], name: string): number =>
  names.findIndex((own) => own.toLowerCase() === name.toLowerCase());

/** The names of all columns. Those that a role claims by number may have been left out of the list. */
function listedNames(options: StreamOptions, width?: number): string[] {
  const names = parseList(options.channels);
  const claimed = ROLES.filter((role) => isPosition(options[role])).sort((a, b) => +options[a] - +options[b]);
  const isListed = (role: Role): boolean => {
    const name = names[+options[role] - 1] ?? '';
    return name === SKIP || USUAL[role].test(name);
  };
  if (names.length === 0 || (width === undefined ? claimed.every(isListed) : names.length === width)) return names;
  for (const role of claimed) names.splice(+options[role] - 1, 0, SKIP);
  return names;
}

/** How many columns the options speak of, if they name any. */
export function namedWidth(options: StreamOptions): number | undefined {
  const names = parseList(options.channels);
  const twice = names.find((name, index) => name !== SKIP && find(names, name) < index);
  if (twice) throw new Error(`Two channels are named "${twice}". Give each its own name.`);
  return listedNames(options).length || undefined;
}

function findRole(role: Role, given: string, names: readonly string[], samples: Samples): number | string | undefined {
  const fields = Object.keys(samples.fields ?? {});
  if (isPosition(given)) {
    if (+given <= names.length) return +given - 1;
    throw new Error(`The ${role} should be in column ${given}, but a row has ${plural(names.length, 'value')}.`);
  }
  const search = (list: readonly string[]): number =>
    given ? find(list, given) : list.findIndex((name) => USUAL[role].test(name));
  const column = [names, samples.header ?? []].map(search).find((index) => index >= 0);
  const found = column ?? fields[search(fields)];
  // A marker field comes only with a marker.
  if (found === undefined && role === 'marker' && samples.fields) return given || 'marker';
  if (found !== undefined || !given) return found;
  throw new Error(`The ${role} "${given}" is not among: ${listed([...names, ...fields])}. Name it in Channels too.`);
}

export function findColumns(options: StreamOptions, samples: Samples, width: number): Columns {
  if (width > MOST_COLUMNS)
    throw new Error(`A row has ${width} values, and the limit is ${MOST_COLUMNS}. Send [sample][channel].`);
  const { header } = samples;
  const wanted = parseList(options.channels);
  const byName = header !== undefined && wanted.length > 0 && wanted.every((name) => find(header, name) >= 0);
  let names = byName || wanted.length === 0 ? header : listedNames(options, width);
  // A Muse's auxiliary inputs come and go with a setting of the app.
  if (samples.hasExtras && names!.length < width) names = header!.map((_, column) => names![column] ?? SKIP);
  if (names && names.length !== width) {
    const found = `A row has ${plural(width, 'value')}${header ? ` (${listed(header)})` : ''}`;
    throw new Error(`${found}, and Channels names ${wanted.length}. Send [sample][channel], and name every column.`);
  }
  // New names may stand for the data's own, but must not swap them.
  const moved = names?.find((name, column) => header && ![-1, column].includes(find(header, name)) && !byName);
  if (moved && wanted.length > 0)
    throw new Error(`Channels puts ${moved} in another column than the data does (${listed(header!)}). Correct it.`);
  const all = names ?? new Array<string>(width).fill('');
  const roles = Object.fromEntries(ROLES.map((role) => [role, findRole(role, options[role], all, samples)]));
  const isChannel = (column: number): boolean =>
    all[column] !== SKIP &&
    !ROLES.some((role) => roles[role] === column || (wanted.length === 0 && USUAL[role].test(all[column]))) &&
    // An object may hold a device's name or state beside the values.
    !(wanted.length === 0 && header && samples.fields && Number.isNaN(Number(samples.rows[0][column])));
  const picks = (byName ? wanted.map((name) => find(header, name)) : [...all.keys()]).filter(isChannel);
  if (picks.length === 0) throw new Error(`There are no channels among: ${listed(all)}.`);
  const channels = picks.map((column, index) => all[column] || `ch${index + 1}`);
  const twice = channels.find((name, index) => find(channels, name) < index);
  if (twice) throw new Error(`Two columns are named "${twice}". Name or pick the columns in Channels.`);
  const kinds = channels.map((name) => kindOf(name).replace(/trigger|counter/, 'other'));
  return { width, channels, kinds, picks, roles };
}

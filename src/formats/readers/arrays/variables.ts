// The variables of a MATLAB or NumPy file as one flat list, and the words for them.
import { listed } from '../../../data/describe';
import { stem } from '../../open/input-file';
import { Allowance } from './mat/allowance';
import { matVersion, parseMat } from './mat/parse';
import { textsOf, type Numbers, type Value, type Variables } from './mat/value';
import type { InputFile } from '../../reader';
import { isNpy, parseNpy } from './npy';
import { isNpz, parseNpz } from './npz';

export interface Variable {
  /** As MATLAB would write it: `data.x`, `runs{2}.y`. */
  readonly path: string;
  /** The last part of the path. */
  readonly name: string;
  readonly value: Value;
}

/** Longer lists are of events and the like, not of data sets. */
const MOST_OPENED = 64;

/** Undefined for a file of another format. The one array of an .npy file is named after the file. */
export async function variablesIn(file: InputFile): Promise<Variables | undefined> {
  const head = file.bytes(0, Math.min(file.size, 1024));
  if (isNpy(head)) return new Map([[stem(file.name) || 'array', parseNpy(file.bytes(), new Allowance())]]);
  if (isNpz(head)) return parseNpz(file, new Allowance());
  return matVersion(head) && parseMat(file.bytes());
}

/** A cell for each trial is one array with the trials last. */
function stacked(items: readonly Value[]): Numbers | undefined {
  const [first] = items;
  if (items.length < 2 || first.type !== 'numbers' || first.shape.length !== 2 || first.shape.includes(1)) return;
  if (!items.every((item) => item.type === 'numbers' && item.shape.join() === first.shape.join())) return;
  const values = new Float64Array(items.length * first.values.length);
  items.forEach((item, at) => values.set((item as Numbers).values, at * first.values.length));
  return { type: 'numbers', shape: [...first.shape, items.length], values };
}

function opened({ path, name, value }: Variable): Variable[] {
  if (value.type === 'struct') {
    return [...value.fields].flatMap(([field, items]) =>
      items.length > MOST_OPENED
        ? []
        : items.flatMap((item, at) =>
            opened({ path: `${path}${items.length > 1 ? `(${at + 1})` : ''}.${field}`, name: field, value: item }),
          ),
    );
  }
  if (value.type !== 'cells' || textsOf(value)) return [{ path, name, value }];
  const whole = stacked(value.items);
  if (whole || value.items.length > MOST_OPENED) return [{ path, name, value: whole ?? value }];
  return value.items.flatMap((item, at) => opened({ path: `${path}{${at + 1}}`, name, value: item }));
}

export function flatten(variables: Variables): Variable[] {
  return [...variables].flatMap(([name, value]) => opened({ path: name, name, value }));
}

export function describeVariable({ path, value }: Variable): string {
  if (value.type === 'numbers') return `${path} (${value.shape.join(' × ') || 1})`;
  if (value.type === 'unread') return `${path} (${value.what})`;
  const count = value.type === 'text' ? value.rows.length : value.type === 'cells' ? value.items.length : 1;
  return `${path} (${count} ${value.type === 'text' ? 'of text' : 'cells'})`;
}

export function describeAll(variables: readonly Variable[]): string {
  return listed(variables.map(describeVariable), 20) || 'nothing';
}

/** The variable that an option names. */
export function named(variables: readonly Variable[], option: string, wanted: string): Variable {
  const exact = variables.filter(({ path }) => path === wanted.trim());
  const found = exact.length > 0 ? exact : variables.filter(({ name }) => name === wanted.trim());
  if (found.length === 1) return found[0];
  throw new Error(`"${option}" asks for "${wanted}", and the file has ${describeAll(variables)}. Give one of those.`);
}

/** Of several that would do, those in the same struct as `data`, if there are any. */
export function closest(variables: readonly Variable[], data: Variable): Variable[] {
  const parent = ({ path }: Variable): string => path.slice(0, path.lastIndexOf('.') + 1);
  const near = variables.filter((variable) => parent(variable) === parent(data));
  return near.length > 0 ? near : [...variables];
}

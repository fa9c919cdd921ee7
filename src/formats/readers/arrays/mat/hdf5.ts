// MAT 7.3 is HDF5, with each array's axes reversed and its class in an attribute.
import type { Dataset, Group, Reference } from 'h5wasm' with { 'resolution-mode': 'import' };
import type { Allowance } from './allowance';
import { isNumberType, numbersIn } from './numbers';
import { EMPTY, sizeOf, textFrom, type NumberArray, type Value, type Variables } from './value';

const TYPE = { integer: 0, float: 1, reference: 7 };
const NUMERIC = /^(double|single|logical|u?int\d+|)$/;
/** The library has 2 GB of memory, so a large array comes through it in slabs. */
const SLAB_BYTES = 2 ** 26;

/** These repeat the events and samples of an EEGLAB set, and would take as long again to read. */
const EEGLAB_COPIES = new Set(['urevent', 'urchanlocs', 'epoch', 'icaact']);

type Entity = ReturnType<Group['get']>;

const typeOf = (entity: Entity): unknown => entity && 'type' in entity && entity.type;
const isGroup = (entity: Entity): entity is Group => typeOf(entity) === 'Group';
const isDataset = (entity: Entity): entity is Dataset => typeOf(entity) === 'Dataset';
const addressOf = (reference: Reference): string => reference.ref_data.join();

function namesIn(group: Group): string[] {
  const names = group.keys().filter((name) => !name.startsWith('#'));
  return names.includes('nbchan') ? names.filter((name) => !EEGLAB_COPIES.has(name)) : names;
}

class Converter {
  private readonly targets = new Map<string, Entity>();

  constructor(
    private readonly root: Group,
    private readonly allowance: Allowance,
    private readonly onProgress: () => void,
  ) {
    // The library searches the whole file to follow one reference, which is quadratic in a long list of events.
    const store = root.keys().includes('#refs#') ? root.get('#refs#') : null;
    if (!isGroup(store)) return;
    for (const name of store.keys()) {
      const target = store.get(name);
      if (isGroup(target) || isDataset(target)) this.targets.set(addressOf(target.create_reference()), target);
      onProgress();
    }
  }

  value(entity: Entity, depth: number): Value {
    this.allowance.takeParts(1, depth);
    this.onProgress();
    if (isGroup(entity)) return this.struct(entity, depth);
    if (!isDataset(entity)) return { type: 'unread', what: 'a link' };
    const { attrs } = entity;
    const kind = 'MATLAB_class' in attrs ? String(entity.get_attribute('MATLAB_class', false)) : '';
    const shape = [...(entity.shape ?? [0])].reverse();
    if (sizeOf(shape) === 0 || 'MATLAB_empty' in attrs) return kind === 'char' ? textFrom([], 0) : EMPTY;
    if (entity.metadata.type === TYPE.reference) return { type: 'cells', items: this.items(entity, depth) };
    if (kind !== 'char' && !NUMERIC.test(kind)) return { type: 'unread', what: `a MATLAB ${kind} object` };
    const values = this.numbers(entity);
    if (!values) return { type: 'unread', what: 'complex numbers' };
    if (kind !== 'char') return { type: 'numbers', shape, values };
    if (values.length > 2 ** 25) return { type: 'unread', what: 'a very long text' };
    this.allowance.takeParts(shape[0] ?? 1);
    return textFrom(values, shape[0] ?? 1);
  }

  private struct(group: Group, depth: number): Value {
    if ('MATLAB_sparse' in group.attrs) return { type: 'unread', what: 'a sparse matrix' };
    const fields = namesIn(group).map((name): [string, Value[]] => {
      const field = group.get(name);
      // In a struct array each field is a list of references. Unlike a cell array, it has no class.
      const isList = isDataset(field) && field.metadata.type === TYPE.reference && !('MATLAB_class' in field.attrs);
      return [name, isList ? this.items(field, depth) : [this.value(field, depth + 1)]];
    });
    return { type: 'struct', fields: new Map(fields) };
  }

  private items(list: Dataset, depth: number): Value[] {
    this.allowance.takeParts(sizeOf(list.shape ?? []));
    return (list.value as Reference[]).map((reference) =>
      this.value(
        this.targets.get(addressOf(reference)) ?? (this.root.dereference(reference) as unknown as Entity),
        depth + 1,
      ),
    );
  }

  private numbers(dataset: Dataset): NumberArray | undefined {
    const { type, size, signed, shape, chunks } = dataset.metadata;
    const code = `${type === TYPE.float ? 'f' : signed ? 'i' : 'u'}${size}`;
    if (type > TYPE.float || !isNumberType(code) || !shape) return undefined;
    if (shape.length === 0) return Float64Array.of(Number(dataset.value));
    const total = size * sizeOf(shape);
    this.allowance.takeBytes(total);
    const bytes = new Uint8Array(total);
    const stride = total / shape[0];
    // A slab that ends within a chunk would unpack that chunk twice.
    const chunk = chunks?.[0] || 1;
    const step = chunk * Math.ceil(SLAB_BYTES / stride / chunk);
    for (let first = 0; first < shape[0]; first += step) {
      const slab = dataset.slice([[first, first + step]]) as NumberArray;
      bytes.set(new Uint8Array(slab.buffer, slab.byteOffset, slab.byteLength), first * stride);
      this.onProgress();
    }
    return numbersIn(bytes, code, false);
  }
}

/** Call it once in a thread: the library keeps its memory, and may not recover from a damaged file. */
export async function parseHdf5(bytes: Uint8Array, allowance: Allowance, onProgress: () => void): Promise<Variables> {
  // This build has a file system of its own in memory, so a link in the file cannot reach the disk.
  const h5wasm = await import('h5wasm');
  const library = await h5wasm.ready;
  library.activate_throwing_error_handler();
  library.FS.createDataFile('/', 'file.mat', bytes, true, false, true);
  const root = new h5wasm.File('file.mat', 'r');
  const converter = new Converter(root, allowance, onProgress);
  return new Map(namesIn(root).map((name) => [name, converter.value(root.get(name), 0)]));
}

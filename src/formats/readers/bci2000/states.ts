// BCI2000 stores a few bytes of states with each sample: the cue, the phase of the trial, clocks, a cursor's place.
import { listed } from '../../../data/describe';
import { parseList } from '../../../options/syntax';
import { allocateRows } from '../../limits';
import type { InputFile, RawEvent, ReadContext } from '../../reader';
import { recordBlocks, type Records } from '../records';
import { channelEvents } from '../../clean/triggers';
import type { Header, State } from './header';

type Frames = Omit<Records, 'seconds'>;

/** What the stimulus and feedback programs call their cue. */
const CUE = /^(Stimulus|Target)Code$/i;
const HOUSEKEEPING = /^(Running|Recording|Active|RunActive|__.*)$|Time(stamp)?$/i;
/** A state with more values than this, over the whole file, measures something. */
const MOST_CODES = 64;
const MOST_BITS = 32;

function valueOf(block: Buffer, vector: number, { firstBit, bits }: State): number {
  let value = 0;
  for (let byte = (firstBit + bits - 1) >> 3; byte >= firstBit >> 3; byte--) value = 256 * value + block[vector + byte];
  return Math.floor(value / (1 << (firstBit & 7))) % 2 ** bits;
}

/** Calls `visit` with the place of each sample's states. */
function eachVector(file: InputFile, frames: Frames, size: number, visit: (block: Buffer, at: number) => void): void {
  for (const { block, count } of recordBlocks(file, frames)) {
    for (let frame = 1; frame <= count; frame++) visit(block, frame * frames.bytes - size);
  }
}

/** The states that take a few values, of which some is not 0. */
function activeStates(file: InputFile, frames: Frames, { states, stateBytes }: Header): State[] {
  const seen = states
    .filter(({ name, bits }) => bits <= MOST_BITS && !HOUSEKEEPING.test(name))
    .map((state) => ({ state, values: new Set<number>() }));
  let last: Buffer | undefined;
  eachVector(file, frames, stateBytes, (block, at) => {
    // States change only from one block of samples to the next.
    if (last?.compare(block, at, at + stateBytes) === 0) return;
    last = block.subarray(at, at + stateBytes);
    for (const { state, values } of seen) if (values.size <= MOST_CODES) values.add(valueOf(block, at, state));
  });
  return seen
    .filter(({ state, values }) =>
      CUE.test(state.name) ? [...values].some(Boolean) : values.size > 1 && values.size <= MOST_CODES,
    )
    .map(({ state }) => state);
}

function chooseStates(file: InputFile, frames: Frames, header: Header, context: ReadContext): State[] {
  const names = (states: readonly State[]): string =>
    listed(
      states.map(({ name }) => name),
      30,
    );
  const usable = header.states.filter(({ bits }) => bits <= MOST_BITS);
  const wanted = parseList(context.options.markers).map((item) => {
    const state = usable.find(({ name }) => name.toLowerCase() === item.toLowerCase());
    if (state) return state;
    throw new Error(`"markers" asks for the state "${item}", and the file has: ${names(usable) || 'none'}.`);
  });
  if (wanted.length > 0) return wanted;
  const active = activeStates(file, frames, header);
  const cues = active.filter(({ name }) => CUE.test(name)).sort((a, b) => a.name.localeCompare(b.name));
  if (cues.length === 0) return active;
  const others = active.filter((state) => !cues.includes(state));
  if (others.length > 0) context.warn(`Events are from ${names(cues)}. For ${names(others)}, set "markers".`);
  return cues;
}

/** As with a table's marker columns, the labels of any further state start with its name. */
export function readStates(
  file: InputFile,
  frames: Frames,
  header: Header,
  rate: number,
  context: ReadContext,
): RawEvent[] {
  const states = chooseStates(file, frames, header, context);
  return states.flatMap((state, index) => {
    const [samples] = allocateRows(1, frames.count);
    let filled = 0;
    eachVector(file, frames, header.stateBytes, (block, at) => (samples[filled++] = valueOf(block, at, state)));
    const events = channelEvents({ name: state.name, samples }, rate, context);
    const isMain = index === 0 && (states.length === 1 || CUE.test(state.name) || context.options.markers);
    return isMain ? events : events.map((event) => ({ ...event, label: `${state.name}/${event.label}` }));
  });
}

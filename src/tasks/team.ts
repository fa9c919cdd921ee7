// Lets a task share a loop with whichever workers are idle. The task takes parts itself, and waits only for those that
// a helper has begun. Each part writes to a place of its own, so the result is the same whoever does it.
import { createRequire } from 'node:module';
import { defineTask } from './task';

/** Arrays must be in shared memory for a helper to be called. */
type Input = Readonly<Record<string, number | Float64Array | Float32Array>>;

export interface Work<I extends Input> {
  readonly file: string;
  readonly name: string;
  readonly doPart: (input: I, part: number) => void;
}

/** As `defineTask`. */
export function defineWork<I extends Input>(file: string, name: string, doPart: Work<I>['doPart']): Work<I> {
  return { file, name, doPart };
}

export interface Offer {
  readonly file: string;
  readonly name: string;
  readonly input: Input;
  /** The round's parts that nobody has taken, or `ENDED`; and those not yet done, or `LOST`. */
  readonly counts: Int32Array;
}

const [UNTAKEN, UNDONE] = [0, 1];
const [ENDED, LOST] = [-1, -1];
/** How long a helper with nothing to do may take to see that its worker is wanted. */
const PATIENCE_MS = 2;

export const WORKER_DIED = 'The worker died before it finished. Send the message again.';

let publish: ((offer: Offer) => void) | undefined;

/** Only a worker has anyone to ask, and may wait. */
export function publishOffersWith(send: (offer: Offer) => void): void {
  publish = send;
}

function announce(counts: Int32Array, index: number, value: number): void {
  Atomics.store(counts, index, value);
  Atomics.notify(counts, index);
}

export const isOpen = ({ counts }: Offer): boolean => Atomics.load(counts, UNTAKEN) !== ENDED;
export const endOffer = ({ counts }: Offer): void => announce(counts, UNTAKEN, ENDED);
/** A helper has died, perhaps with a part. */
export const failOffer = ({ counts }: Offer): void => announce(counts, UNDONE, LOST);

/** False where no part is left. */
function takePart<I extends Input>({ doPart }: Work<I>, input: I, counts: Int32Array): boolean {
  const left = Atomics.load(counts, UNTAKEN);
  if (left <= 0) return false;
  if (Atomics.compareExchange(counts, UNTAKEN, left, left - 1) !== left) return true;
  doPart(input, left - 1);
  if (Atomics.sub(counts, UNDONE, 1) === 1) Atomics.notify(counts, UNDONE);
  return true;
}

/** Each `round()` does every part once. Between rounds, `lead` may read and change the input's arrays. */
export function withTeam<I extends Input, R>(
  work: Work<I>,
  input: I,
  parts: number,
  lead: (round: () => void) => R,
): R {
  const isShared = (value: Input[string]): boolean =>
    typeof value === 'number' || value.buffer instanceof SharedArrayBuffer;
  if (!publish || parts < 2 || !Object.values(input).every(isShared)) {
    return lead(() => {
      for (let part = 0; part < parts; part++) work.doPart(input, part);
    });
  }
  const counts = new Int32Array(new SharedArrayBuffer(8));
  const offer = { file: work.file, name: work.name, input, counts };
  publish(offer);
  try {
    return lead(() => {
      Atomics.store(counts, UNDONE, parts);
      announce(counts, UNTAKEN, parts);
      while (takePart(work, input, counts));
      for (let undone; (undone = Atomics.load(counts, UNDONE)) !== 0; Atomics.wait(counts, UNDONE, undone))
        if (undone < 0) throw new Error(WORKER_DIED);
    });
  } finally {
    endOffer(offer);
  }
}

/** `queued` counts the tasks that wait for a worker, to which a helper gives way. */
export const helpTask = defineTask(
  __filename,
  'helpTask',
  ({ offer, queued }: { offer: Offer; queued: Int32Array }) => {
    const work = createRequire(__filename)(offer.file)[offer.name] as Work<Input>;
    while (isOpen(offer) && Atomics.load(queued, 0) === 0)
      if (!takePart(work, offer.input, offer.counts)) Atomics.wait(offer.counts, UNTAKEN, 0, PATIENCE_MS);
  },
);

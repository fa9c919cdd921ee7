// Ending a worker in mid-write would leave its temporary file behind. So one that is writing is asked to stop instead.

/** One number that both threads see. */
export type Gate = Int32Array;

const [NO_FILE, WRITING, STOPPED] = [0, 1, 2];

export const newGate = (): Gate => new Int32Array(new SharedArrayBuffer(4));

/** False where it was stopped first. */
export const beginWriting = (gate: Gate): boolean => Atomics.compareExchange(gate, 0, NO_FILE, WRITING) === NO_FILE;

export const isStopped = (gate: Gate): boolean => Atomics.load(gate, 0) === STOPPED;

/** True where no file has been opened, nor will be, so that the worker may simply be ended. */
export const stop = (gate: Gate): boolean => Atomics.exchange(gate, 0, STOPPED) === NO_FILE;

// What a device gives, and what it is given. Reconnecting, gaps and the status are the same for all: see headset.ts.
import { createRequire } from 'node:module';
import type { HeadsetOptions } from './options';

/** In a list of channels, an input that is not used. */
export const UNUSED = '-';

/** The samples that share a count. */
export interface Frame {
  readonly counter: number;
  /** [sample][input], in microvolts. */
  readonly data: number[][];
}

/** One connection, from the search to its end. */
export interface Session {
  readonly options: HeadsetOptions;
  /** A name for each input. */
  readonly channels: readonly string[];
  /** What the last connection was to. */
  readonly known: string | undefined;
  /** Aborted when the connection ends, with the reason. */
  readonly signal: AbortSignal;
  frame(frame: Frame): void;
  battery(percent: number): void;
  warn(text: string): void;
  end(reason: Error): void;
  /** Called when it ends, the last one first. */
  onEnd(tidy: () => unknown): void;
}

export interface Device {
  /** For the status. */
  readonly name: string;
  readonly rate: number;
  /** How many values a frame's counter takes. */
  readonly wrap: number;
  /** A name for each input, from those that the user gave. */
  channels(given: readonly string[]): string[];
  /** Finds it and starts its samples. It gives the port or name that it found. */
  connect(session: Session): Promise<string>;
}

/** A trouble with a few words for the status, and a cause and a remedy for the log. */
export class HeadsetError extends Error {
  constructor(
    readonly brief: string,
    message: string,
  ) {
    super(message);
  }
}

/**
 * The drivers are optional packages with native code, so each is loaded only when a device needs it. On Linux, noble's
 * install script compiles an empty add-on that it never uses, so with no compiler npm leaves noble out.
 */
export function loadDriver<T>(name: string): T {
  try {
    return createRequire(__filename)(name) as T;
  } catch (error) {
    throw new HeadsetError(
      'its driver is not installed',
      `The package ${name} cannot be loaded (${(error as Error).message.split('\n')[0]}). ` +
        `Run "npm install --ignore-scripts ${name}" in Node-RED's user folder, and restart Node-RED.`,
    );
  }
}

/** Drivers' calls may never return once a device has gone. This rejects with `late`, or when the signal stops it. */
export function within<T>(seconds: number, work: Promise<T>, late: Error, signal?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const fail = (error: unknown): void => (tidy(), reject(error));
    const abort = (): void => fail(signal!.reason);
    const timer = setTimeout(fail, 1000 * seconds, late);
    const tidy = (): void => (clearTimeout(timer), signal?.removeEventListener('abort', abort));
    work.then((value) => (tidy(), resolve(value)), fail);
    signal?.addEventListener('abort', abort);
    if (signal?.aborted) abort();
  });
}

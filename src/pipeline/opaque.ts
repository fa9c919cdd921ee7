import { inspect } from 'node:util';

/**
 * A value that Node-RED hands on by reference and shows as one line. Its deep clone leaves alone any object with a
 * `Symbol.toStringTag` of its own, and its Debug node goes through `toString` or `toJSON`.
 */
export abstract class Opaque {
  abstract get [Symbol.toStringTag](): string;

  abstract toString(): string;

  toJSON(): string {
    return this.toString();
  }

  [inspect.custom](): string {
    return this.toString();
  }

  /** Sets the fields where no walk over the message finds them, and freezes the value. */
  protected seal(fields: object): void {
    for (const [name, value] of Object.entries(fields)) Object.defineProperty(this, name, { value });
    Object.freeze(this);
  }
}

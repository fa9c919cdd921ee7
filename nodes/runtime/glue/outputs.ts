// Lets the editor's previews follow what the nodes send, without the nodes knowing of them.
import { EventEmitter } from 'node:events';
import type { Options } from '../../../src/options/spec';

export interface Sender {
  readonly id: string;
  readonly type: string;
  readonly options: Options;
}

/** `sent` gives the message that came in too, if there was one. Listeners must be quick and must not throw. */
export const outputs = new EventEmitter<{
  sent: [sender: Sender, payload: unknown, port: number, input: unknown];
  closed: [id: string];
}>();

import type { Action } from '../../../src/live/calibration/scene';
import type { Message } from '../glue/definition';

/** Whether the message's payload or topic is this word. */
export function says({ payload, topic }: Message, word: Action): boolean {
  return [payload, topic].some((text) => typeof text === 'string' && text.trim().toLowerCase() === word);
}

/** The node's button sends a message with nothing but its id. */
export function isClick(msg: Message): boolean {
  return Object.keys(msg).every((key) => key === '_msgid');
}

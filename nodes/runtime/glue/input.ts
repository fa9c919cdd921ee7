// Takes a message's data. A score must know what plain data went through, even where a Function node has rebuilt
// the payload or the whole message, so the trail is kept in three places: in `toPlain()`, on the message, and by its id.
import { plainKind } from '../../../src/data/from-plain';
import type { Kind } from '../../../src/data/types';
import { areRelated } from '../../../src/data/windows';
import { toPayload, type Earlier } from '../../../src/pipeline/accept';
import { Opaque } from '../../../src/pipeline/opaque';
import { isPayload, openListeners, type Payload } from '../../../src/pipeline/payloads';
import { trailOf } from '../../../src/pipeline/trail';
import { finishInSlices } from '../../../src/tasks/pause';
import type { Message } from './definition';

const MOST_REMEMBERED = 200;

class Trail extends Opaque implements Earlier {
  declare readonly lost: Earlier['lost'];
  declare readonly kind: Kind;
  declare readonly timing: Earlier['timing'];

  constructor({ content, history }: Payload) {
    super();
    const timing = content.kind !== 'recording' && areRelated(content.trials) ? content.trials : undefined;
    this.seal({ kind: content.kind, lost: trailOf(history), timing });
  }

  get [Symbol.toStringTag](): 'Trail' {
    return 'Trail';
  }

  override toString(): string {
    return this.lost.map(({ node }) => node).join(' → ');
  }
}

/** By message id, for the payloads that were made plain. */
const opened = new Map<string, Trail>();

const usedLabels = (trail?: Trail): boolean => trail?.lost.some(({ learned }) => learned === 'labels') ?? false;
const isSupervisedFeatures = (trail?: Trail): boolean => trail?.kind === 'features' && usedLabels(trail);

/** The fields that a stage adds to the message that carries its result. */
export function trailFields({ _msgid }: Message, result: unknown): { bciHistory: Trail | undefined } {
  if (!isPayload(result)) return { bciHistory: undefined };
  const trail = new Trail(result);
  openListeners.set(result, () => {
    // Of two branches that were opened, the one that used the labels must not be forgotten.
    if (!isSupervisedFeatures(opened.get(_msgid)) && (usedLabels(trail) || !usedLabels(opened.get(_msgid))))
      opened.set(_msgid, trail);
    if (opened.size > MOST_REMEMBERED) opened.delete(opened.keys().next().value!);
  });
  return { bciHistory: trail };
}

export function accept(msg: Message, kinds: readonly Kind[], signal: AbortSignal): Promise<Payload> {
  const sibling = opened.get(msg._msgid);
  const earlier = msg.bciHistory instanceof Trail ? msg.bciHistory : sibling;
  // A Function node may have joined two branches' features, and the message tells only of the last to arrive.
  const isJoined = plainKind(msg.payload) === 'features' && isSupervisedFeatures(sibling);
  const payload = isJoined ? { ...(msg.payload as object), history: sibling!.lost } : msg.payload;
  return finishInSlices(toPayload(payload, kinds, earlier), signal);
}

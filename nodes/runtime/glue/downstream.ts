// Follows the wires to the results that a run, a failure or a deploy has outdated.
import type { NodeAPI } from 'node-red';

/** What the walk needs of one of the pack's nodes. */
export interface Reached {
  /** Whether the walk ends ahead of it. `isRun` is false for a failure or a deploy. */
  stops(isRun: boolean): boolean;
  /** `isModel` says whether the wire that led here carries Models. */
  outdate(cause: string, isModel: boolean): void;
  /** Whether what leaves by `port` depends on such a wire. */
  feeds(port: number, isModel: boolean): boolean;
  sendsModel(port: number): boolean;
}

interface Wired {
  readonly type: string;
  readonly name?: string;
  readonly wires?: readonly (readonly string[])[];
}

/** What Node-RED tells of a deploy, before it stops any node. */
export interface Deploy {
  readonly type: string;
  readonly config?: { readonly flows: readonly (Wired & { readonly id: string })[] };
  readonly diff?: Readonly<Record<'changed' | 'removed' | 'rewired', readonly string[]>>;
}

export const nameOf = ({ name, type }: Wired): string => `"${name || type.replace(/^bci-|:.*/, '')}"`;

export class Downstream {
  constructor(
    private readonly RED: NodeAPI,
    private readonly ours: ReadonlyMap<string, Reached>,
  ) {}

  /** Outdates all that lies beyond some of a node's ports. */
  from(id: string, cause: string, follows: (port: number) => boolean = () => true, isRun = false): void {
    this.walk(id, cause, (_, port) => follows(port), isRun);
  }

  /** A full deploy restarts every node, and leaves nothing to mark. */
  deployed({ type, config, diff }: Deploy): void {
    if (type === 'full' || !diff) return;
    const name = (id: string): string => nameOf(this.running(id) ?? { type: 'a node' });
    for (const id of diff.changed) this.from(id, `${name(id)} was changed`);
    for (const id of diff.removed) this.from(id, `${name(id)} was removed`);
    for (const id of diff.rewired) {
      const kept = config?.flows.find((own) => own.id === id)?.wires;
      this.walk(id, `the wire from ${name(id)} was removed`, (target, port) => !kept?.[port]?.includes(target));
    }
  }

  /** A running node's wires also lead through links and into subflows, which those of a flow file do not. */
  private running(id: string): Wired | undefined {
    return (this.RED.nodes.getNode(id) as Wired | null) ?? undefined;
  }

  private walk(origin: string, cause: string, isTaken: (target: string, port: number) => boolean, isRun = false): void {
    const seen = new Set<string>();
    const waiting: [id: string, isModel: boolean][] = [];
    const leave = (id: string, isModel: boolean, takes: typeof isTaken): void =>
      this.running(id)?.wires?.forEach((targets, port) => {
        const carriesModel = this.ours.get(id)?.sendsModel(port) ?? isModel;
        for (const target of targets) {
          const key = `${carriesModel} ${target}`;
          if (target !== origin && takes(target, port) && !seen.has(key) && seen.add(key))
            waiting.push([target, carriesModel]);
        }
      });
    // Another pack's node may pass on anything, a Model included.
    leave(origin, true, isTaken);
    for (const [id, isModel] of waiting) {
      const own = this.ours.get(id);
      if (own?.stops(isRun)) continue;
      own?.outdate(cause, isModel);
      leave(id, isModel, (_, port) => own?.feeds(port, isModel) ?? true);
    }
  }
}

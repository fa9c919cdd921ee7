// The little of Node-RED's editor that the pack uses.
import type { EditorRED } from 'node-red';
import type { OptionSpecs } from '../../../src/options/spec';

export interface EditorNode {
  id: string;
  type: string;
  /** Its tab or subflow. */
  z?: string;
  name?: string;
  changed?: boolean;
  dirty?: boolean;
  _def: { bciStage: boolean; bciOptions: OptionSpecs; paletteLabel: string };
  [option: string]: unknown;
}

declare global {
  const RED: EditorRED;
}

/** What the published types leave out, or give for other kinds of node. */
interface Editor {
  nodes: {
    node(id: string): EditorNode | undefined;
    filterLinks(filter: { target: EditorNode }): { source: EditorNode }[];
    filterNodes(filter: { type: string } | { z: string }): EditorNode[];
    eachNode(visit: (node: EditorNode) => void): void;
    workspace(id?: string): { locked?: boolean } | undefined;
    dirty(isDirty?: boolean): boolean;
  };
  editor: { validateNode(node: EditorNode): void };
  events: { on(name: string, listener: (node: EditorNode) => void): void; emit(name: string, node: EditorNode): void };
  comms: { on(name: 'connect', listener: () => void): void };
  workspaces: { active(): string };
  history: { push(event: object): void };
  view: { selection(): { nodes?: EditorNode[] }; redraw(): void };
  sidebar: { addTab(tab: object): void; show(id: string): void };
  actions: { add(name: string, action: () => void): void };
}

export const editor = RED as unknown as Editor;

export const isOurs = ({ type }: EditorNode): boolean => type.startsWith('bci-');

/** The address is relative, so it follows `httpAdminRoot`, and Node-RED adds the user's token. */
export function ask<T>({ id }: EditorNode, route: string, query: object): Promise<T> {
  return Promise.resolve($.getJSON(`bci/${encodeURIComponent(id)}/${route}`, query));
}

/** Node-RED takes a notification for HTML. */
export function notify(text: string, type: 'warning' | 'error'): void {
  RED.notify($('<p>').text(text), { type, timeout: 10_000 });
}

/** Why a request failed. `need` is what a user who was refused lacks. */
export function problemOf(error: unknown, need: string): string {
  if (error instanceof Error) return error.message;
  const { status, responseJSON } = error as JQuery.jqXHR;
  if (status === 401) return `That needs ${need}.`;
  return responseJSON?.message ?? (status ? `Node-RED refused (status ${status}).` : 'Node-RED cannot be reached.');
}

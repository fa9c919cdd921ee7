// The little of Node-RED's editor that the pack uses.
import type { EditorRED } from 'node-red';
import type { OptionSpecs } from '../../src/options/spec';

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
    filterNodes(filter: { type: string }): EditorNode[];
    workspace(id?: string): { locked?: boolean } | undefined;
    dirty(isDirty?: boolean): boolean;
  };
  editor: { validateNode(node: EditorNode): void };
  events: { on(name: string, listener: (node: EditorNode) => void): void; emit(name: string, node: EditorNode): void };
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

// The little of Node-RED's editor that the pack uses.
import type { EditorRED } from 'node-red';
import type { OptionSpecs } from '../../src/options/spec';

export interface EditorNode {
  id: string;
  type: string;
  name?: string;
  changed?: boolean;
  dirty?: boolean;
  _def: { bciOptions: OptionSpecs; paletteLabel: string };
  [option: string]: unknown;
}

declare global {
  const RED: EditorRED;
}

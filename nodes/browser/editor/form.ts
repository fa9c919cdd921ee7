// Checks a node's form as it is typed in, with the parser that the runtime uses.
import { applies, parseOption } from '../../../src/options/parse';
import type { OptionSpec } from '../../../src/options/spec';
import { editor, type EditorNode } from './red';

type Extension = (node: EditorNode) => void | Promise<void>;

const extensions: Extension[] = [];
/** What each field of the open form held at first. */
const shown = new Map<string, unknown>();

/** Adds to every form, each time that it opens. */
export function extendForms(prepare: Extension): void {
  extensions.push(prepare);
}

export function extendForm(type: string, prepare: Extension): void {
  extendForms((node) => (node.type === type ? prepare(node) : undefined));
}

function problem(spec: OptionSpec, value: unknown): string | undefined {
  try {
    parseOption(spec, value);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

export function field(name: string): JQuery<HTMLElement> {
  return $(`#node-input-${name}`);
}

export function fieldValue(name: string): unknown {
  return field(name).is(':checkbox') ? field(name).prop('checked') : field(name).val();
}

export function validate(node: EditorNode, name: string, value: unknown): true | string {
  const spec = node._def.bciOptions[name];
  const found = problem(spec, value);
  return found === undefined || `${spec.label}: ${found}`;
}

export function prepare(node: EditorNode): void {
  const options = Object.entries(node._def.bciOptions);
  const refresh = (): void => {
    for (const [name, spec] of options) {
      const found = problem(spec, fieldValue(name));
      const row = $(`[data-bci-option="${name}"]`).toggle(found !== undefined || applies(spec, fieldValue));
      row
        .find('.bci-hint')
        .text(found ?? spec.help)
        .toggleClass('bci-problem', found !== undefined);
    }
  };
  for (const [name, spec] of options) {
    // A flow may leave an option out, or give a flag as text. The form must show what the runtime takes.
    if (problem(spec, node[name]) === undefined) {
      if (spec.kind === 'flag') field(name).prop('checked', parseOption(spec, node[name]));
      if (spec.kind === 'choice') field(name).val(String(parseOption(spec, node[name])));
      if (spec.kind === 'text' && typeof node[name] === 'object')
        field(name).val(String(parseOption(spec, node[name])));
    }
    field(name).on('input change', refresh);
  }
  refresh();
  $('.bci-show').on('click', () => editor.sidebar.show('bci'));
  shown.clear();
  for (const name of ['name', ...options.map(([own]) => own)]) shown.set(name, fieldValue(name));
  for (const extend of extensions) void extend(node);
}

/**
 * Node-RED saves every field that it finds, so an option that the flow left out would count as changed once its
 * default had been shown. A field that holds what it did is hidden from it.
 */
export function save(): void {
  for (const [name, value] of shown) if (fieldValue(name) === value) field(name).removeAttr('id');
}

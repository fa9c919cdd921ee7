// Checks a node's form as it is typed in, with the parser that the runtime uses.
import { applies, parseOption } from '../../src/options/parse';
import type { OptionSpec } from '../../src/options/spec';
import type { EditorNode } from './red';

const extensions = new Map<string, (node: EditorNode) => void>();

/** Adds to a node type's form, each time that it opens. */
export function extendForm(type: string, prepare: (node: EditorNode) => void): void {
  extensions.set(type, prepare);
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
  extensions.get(node.type)?.(node);
}

// Makes a node's editor page from its definition, so that an option is written once for runtime, form and help.
import type { NodeDefinition } from '../nodes/runtime/glue/definition';
import type { OptionSpec } from '../src/options/spec';
import { categoryOf } from './palette';

const COLOURS = { input: '#8fc7e8', signal: '#9ed9c3', learning: '#f2c879', output: '#d9b3d4' };

const escape = (text: string): string => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const literal = (value: unknown): string => JSON.stringify(value).replace(/</g, '\\u003c');

function control(name: string, spec: OptionSpec): string {
  const id = `id="node-input-${name}"`;
  if (spec.kind === 'flag') return `<input type="checkbox" ${id}>`;
  if (spec.kind === 'choice') {
    const choices = Object.entries(spec.choices).map(
      ([key, text]) => `<option value="${key}">${escape(text)}</option>`,
    );
    return `<select ${id}>${choices.join('')}</select>`;
  }
  const placeholder = escape(spec.placeholder ?? String(spec.default ?? ''));
  const unit = spec.unit ? ` <span class="bci-unit">${escape(spec.unit)}</span>` : '';
  const offers = (spec.kind === 'text' && spec.suggestions?.map((text) => `<option value="${escape(text)}">`)) || [];
  const list = `<datalist id="bci-list-${name}">${offers.join('')}</datalist>`;
  return `<input type="text" ${id} class="bci-${spec.kind}" placeholder="${placeholder}" list="bci-list-${name}">${list}${unit}`;
}

function row(name: string, spec: OptionSpec): string {
  if (spec.hidden) return `<input type="hidden" id="node-input-${name}">`;
  return `<div class="form-row bci-row" data-bci-option="${name}">
  <label for="node-input-${name}">${escape(spec.label)}</label>
  ${control(name, spec)}
  <div class="bci-hint">${escape(spec.help)}</div>
</div>`;
}

function optionsHelp(options: [string, OptionSpec][]): string {
  const entries = options.map(([name, spec]) => {
    const value = spec.default === undefined || spec.default === '' ? '' : `: ${spec.default}`;
    return `<dt>${escape(spec.label)} <span class="property-type">${escape(name + value)}</span></dt>
<dd>${escape(spec.help)}</dd>`;
  });
  return entries.length ? `<h3>Options</h3>\n<dl class="message-properties">\n${entries.join('\n')}\n</dl>\n` : '';
}

/** The flow library finds nodes by parsing this call, so it is a literal, in ES5, in an inline script. */
function registration(definition: NodeDefinition): string {
  const { type, role, options, input, outputs, button, isStage } = definition;
  const label = type
    .replace('bci-', '')
    .replace(/-/g, ' ')
    .replace(/\b(ica|pca|csp|kcca|lda|svm|lsl)\b/, (word) => word.toUpperCase());
  const defaults = Object.entries(options).map(
    ([name, spec]) =>
      `${name}: { value: ${literal(spec.default ?? '')}, validate: function (value, opt) { return BCI.validate(this, '${name}', value); } }`,
  );
  return `RED.nodes.registerType('${type}', {
  category: '${categoryOf(definition)}',
  color: '${COLOURS[role]}',
  icon: '${type}.svg',
  paletteLabel: '${label}',
  inputs: ${input ? 1 : 0},
  outputs: ${outputs.length},
  inputLabels: ${literal(input ?? '')},
  outputLabels: ${literal(outputs)},
  defaults: {
    ${["name: { value: '' }", ...defaults].join(',\n    ')}
  },
  bciOptions: ${literal(options)},
  bciStage: ${Boolean(isStage)},
  label: function () { return this.name || '${label}'; },
  labelStyle: function () { return this.name ? 'node_label_italic' : ''; },${
    button
      ? '\n  button: { enabled: function () { return !this.changed; }, onclick: function () { BCI.run(this); } },'
      : ''
  }
  oneditprepare: function () { BCI.prepare(this); },
  oneditsave: function () { BCI.save(); }
});`;
}

/** `help` is the node's own .html: its help text, which gets the options ahead of its details. */
export function editorPage(definition: NodeDefinition, help: string): string {
  const options = Object.entries(definition.options);
  const shown = options.filter(([, spec]) => !spec.hidden);
  return `<script type="text/javascript">
${registration(definition)}
</script>
<script type="text/html" data-template-name="${definition.type}">
<div class="form-row bci-row">
  <label for="node-input-name">Name</label>
  <input type="text" id="node-input-name" placeholder="Name">
  <button type="button" class="red-ui-button bci-show" title="Show what it last produced, in the BCI sidebar"><i class="fa fa-area-chart"></i> Figures</button>
</div>
${options.map(([name, spec]) => row(name, spec)).join('\n')}
</script>
${help.replace(/<h3>Details<\/h3>|<\/script>/, (next) => optionsHelp(shown) + next)}`;
}

// Writes docs/nodes.md from the nodes' own definitions. With --check, it fails where that page is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { format } from 'prettier';
import type { NodeDefinition, NodeModule } from '../nodes/runtime/glue/definition';
import type { OptionSpec } from '../src/options/spec';

const PAGE = 'docs/nodes.md';
const INTRODUCTION = `# Nodes

<!-- Made by \`npm run docs\`. Change an option where its stage or node defines it. -->

Every node, with its options as a flow file or a script names them. An option that is absent or empty takes its default,
and a number may be a string. The editor's Help tab says more about each node, and [messages.md](messages.md) about what
passes between them.`;

const load = createRequire(__filename);
const code = (value: unknown): string => `\`${value}\``;
const cell = (text: string): string => text.replace(/[|*<]/g, '\\$&');

function row(name: string, spec: OptionSpec): string {
  const given = spec.default !== undefined && spec.default !== '';
  const fallback = given ? [code(spec.default), spec.unit].join(' ') : spec.kind === 'number' && spec.placeholder;
  const notes = [
    spec.kind === 'choice' && `One of ${Object.keys(spec.choices).map(code).join(', ')}.`,
    !given && spec.unit && `In ${spec.unit}.`,
    cell(spec.help),
    ...Object.entries(spec.when ?? {}).map(
      ([other, values]) =>
        `Only where ${code(other)} is ${values.map((value) => (value === '' ? 'empty' : code(value))).join(' or ')}.`,
    ),
  ];
  return `| ${code(name)} | ${fallback || ''} | ${notes.filter(Boolean).join(' ')} |`;
}

function section({ type, input, outputs, options }: NodeDefinition): string {
  const [, purpose] = /<p>([^]*?)<\/p>/.exec(readFileSync(`nodes/${type.replace('bci-', '')}.html`, 'utf8'))!;
  const ports = [input && `**In:** ${input}.`, outputs.length > 0 && `**Out:** ${outputs.join('; ')}.`];
  return [
    `## ${type}`,
    purpose.replace(/<\/?code>/g, '`').replace(/\s+/g, ' '),
    ports.filter(Boolean).join(' '),
    ['| option | default | meaning |', '|-|-|-|', ...Object.entries(options).map((entry) => row(...entry))].join('\n'),
  ].join('\n\n');
}

async function main(): Promise<void> {
  const files = Object.values<string>(load('../package.json')['node-red'].nodes);
  const sections = files.map((file) => section((load(`../${file}`) as NodeModule).definition));
  const page = await format([INTRODUCTION, ...sections].join('\n\n'), { parser: 'markdown' });
  if (!process.argv.includes('--check')) writeFileSync(PAGE, page);
  else if (readFileSync(PAGE, 'utf8') !== page) throw new Error(`${PAGE} is out of date. Run npm run docs.`);
}

void main();

// Lists the upstream stages and their options in the form of bci-tune.
import { applies, parseOption } from '../../../../src/options/parse';
import type { NumberSpec, OptionSpec } from '../../../../src/options/spec';
import { extendForm } from '../form';
import type { EditorNode } from '../red';
import { chipsOf, offersFor, setText, textOf, type Chip } from './chips';
import { nearestOurs } from './upstream';

/** A start for the user to edit, where an option's own range does not suggest one. */
const VALUES = new Map([
  ['bands', ['8-30', '8-13', '13-30', '4-40/4']],
  ['rule', ['none', 'blinks', 'amplitude']],
  ['shrinkage', ['0', '0.05', '0.2', '0.5']],
  ['c', ['0.1', '1', '10']],
  ['rho', ['0.01', '0.1', '1']],
  ['gamma', ['0.01', '0.1', '1']],
  ['count', ['2', '4', '8']],
  ['components', ['10', '20']],
  ['notch', ['50', '60']],
  ['step', ['0.5', '1']],
  ['alpha', ['0', '1']],
  ['start', ['0', '0.5', '1']],
  ['end', ['2', '2.5', '3']],
]);

const stageOf = ({ type }: EditorNode): string => type.replace('bci-', '');

/** In the order that data takes. Where several chains join, the longest. */
function chainAbove(node: EditorNode, below: readonly EditorNode[] = []): EditorNode[] {
  const stages = nearestOurs(node).filter((own) => own._def.bciStage && !below.includes(own));
  const chains = stages.map((own) => [...chainAbove(own, [...below, own]), own]);
  return chains.sort((a, b) => b.length - a.length)[0] ?? [];
}

function valueOf(node: EditorNode, name: string): unknown {
  try {
    return parseOption(node._def.bciOptions[name], node[name]);
  } catch {
    return node._def.bciOptions[name].default;
  }
}

function around({ integer, min = -Infinity, max = Infinity }: NumberSpec, value: number): number[] {
  const near =
    integer && value < 20 ? [value - 1, value, value + 1] : [integer ? value >> 1 : value / 2, value, 2 * value];
  return near.filter((own) => own >= min && own <= max);
}

function valuesOf(name: string, spec: OptionSpec, present: unknown): string[] {
  if (spec.kind === 'flag') return ['false', 'true'];
  if (spec.kind === 'choice') return Object.keys(spec.choices);
  const usual = spec.kind === 'text' ? (spec.suggestions ?? []) : [...(spec.words ?? [])];
  const near = spec.kind === 'number' && typeof present === 'number' ? around(spec, present) : [];
  const values = [...(VALUES.get(name) ?? [...near, ...usual]), present ?? ''].map(String).filter(Boolean);
  return [...new Set(values)];
}

function chipFor(stage: string, option: string, values: readonly string[]): Chip {
  const lines = (): string[] =>
    textOf('grid')
      .split(/[;\n]/)
      .map((line) => line.trim())
      .filter(Boolean);
  const isIt = (line: string): boolean => line.replace(/^bci-/, '').split(/\s*[=:]/)[0] === `${stage}.${option}`;
  const isOn = (): boolean => lines().some(isIt);
  const hasCommas = values.some((value) => value.includes(','));
  const line = `${stage}.${option} = ${hasCommas ? `${values.join(' | ')}${values.length === 1 ? ' |' : ''}` : values.join(', ')}`;
  return {
    text: option,
    isOn,
    click: () => setText('grid', (isOn() ? lines().filter((own) => !isIt(own)) : [...lines(), line]).join('; ')),
  };
}

extendForm('bci-tune', (node) => {
  const offers = offersFor('grid').addClass('bci-stages');
  const chain = chainAbove(node);
  if (chain.length === 0)
    offers.append($('<em>').text('Wire this node after a classifier, and the options upstream are listed here.'));
  for (const own of chain) {
    const same = chain.filter(({ type }) => type === own.type);
    const stage = stageOf(own) + (same.length > 1 ? `#${same.indexOf(own) + 1}` : '');
    // Components that were picked by eye hold the whole decomposition fixed.
    if (own.type === 'bci-ica' && own.exclude) continue;
    const chips = Object.entries(own._def.bciOptions)
      .filter(
        ([, spec]) =>
          !spec.fixed &&
          !(spec.kind === 'text' && spec.syntax === 'json') &&
          applies(spec, (other) => valueOf(own, other)),
      )
      .flatMap(([name, spec]) => {
        const values = valuesOf(name, spec, valueOf(own, name));
        return values.length > 0 ? [chipFor(stage, name, values)] : [];
      });
    offers.append($('<div>').append($('<b>').text(stage), chipsOf('grid', chips)));
  }
});

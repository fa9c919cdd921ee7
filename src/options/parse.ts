import type { NumberSpec, Options, OptionSpec, OptionSpecs, OptionValue, RawOptions } from './spec';
import { SYNTAXES } from './syntax';

function expectedNumber({ integer, min, max, above, words = [] }: NumberSpec): string {
  const lower = above !== undefined ? ` above ${above}` : min !== undefined ? ` from ${min}` : '';
  const upper = max !== undefined ? ` up to ${max}` : '';
  return [`a ${integer ? 'whole ' : ''}number${lower}${upper}`, ...words.map((word) => `"${word}"`)].join(' or ');
}

function parseNumber(spec: NumberSpec, text: string): number | string {
  if (spec.words?.includes(text.toLowerCase())) return text.toLowerCase();
  const value = Number(text);
  const { min = -Infinity, max = Infinity, above = -Infinity } = spec;
  if (
    Number.isFinite(value) &&
    value >= min &&
    value <= max &&
    value > above &&
    (!spec.integer || Number.isInteger(value))
  ) {
    return value;
  }
  throw new Error(`Found "${text}" where it needs ${expectedNumber(spec)}.`);
}

/** One option as the editor, a flow file or a script gives it. Absent or empty takes the default. */
export function parseOption(spec: OptionSpec, raw: unknown): OptionValue {
  const isJson = spec.kind === 'text' && spec.syntax === 'json' && typeof raw === 'object' && raw !== null;
  const text = isJson ? JSON.stringify(raw) : String(raw ?? '').trim();
  if (text === '') return spec.default;
  switch (spec.kind) {
    case 'number':
      return parseNumber(spec, text);
    case 'flag':
      if (text === 'true' || text === 'false') return text === 'true';
      throw new Error(`Found "${text}" where it needs true or false.`);
    case 'choice':
      if (Object.hasOwn(spec.choices, text)) return text;
      throw new Error(`Found "${text}" where it needs one of: ${Object.keys(spec.choices).join(', ')}.`);
    case 'text':
      if (spec.syntax) SYNTAXES[spec.syntax](text);
      return text;
  }
}

/** Whether an option has any effect, given the values of the others. */
export function applies(spec: OptionSpec, valueOf: (name: string) => unknown): boolean {
  return Object.entries(spec.when ?? {}).every(([name, values]) => values.map(String).includes(String(valueOf(name))));
}

/** Reads the options that `specs` names, and ignores the other properties that a node's settings have. */
export function parseOptions<S extends OptionSpecs>(specs: S, raw: RawOptions = {}): Options<S> {
  const entries = Object.entries(specs).map(([name, spec]) => {
    try {
      return [name, parseOption(spec, raw[name])];
    } catch (error) {
      throw new Error(`Option "${name}": ${(error as Error).message}`);
    }
  });
  return Object.fromEntries(entries) as Options<S>;
}

/** For scripts, where a misspelt option must not pass for a default. */
export function parseKnownOptions<S extends OptionSpecs>(specs: S, raw: RawOptions = {}): Options<S> {
  const unknown = Object.keys(raw).find((name) => !Object.hasOwn(specs, name));
  if (unknown) throw new Error(`There is no option "${unknown}". The options are: ${Object.keys(specs).join(', ')}.`);
  return parseOptions(specs, raw);
}

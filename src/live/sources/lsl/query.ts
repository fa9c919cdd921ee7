// Inlets ask for streams with an XPath 1.0 predicate. An XPath library would need a DOM too, for the little that
// they use: child paths, comparisons, and, or, not(), starts-with(), contains() and count().
import { children, type Xml } from '../../../data/lsl-description';

type Value = boolean | number | string | Xml[];

const LONGEST = 2000;
const TOKEN = /'[^']*'|"[^"]*"|\d+\.?\d*|[a-z_][\w/-]*|[!<>]=|\S/gi;

const isTrue = (value: Value): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));
const textOf = (node: Xml | undefined): string => (typeof node === 'string' ? node : '');
const asText = (value: Value): string => (Array.isArray(value) ? textOf(value[0]) : String(value));
const asNumber = (value: Value): number => (value === '' ? NaN : Number(value));

const FUNCTIONS = new Map<string, (...values: Value[]) => Value>([
  ['true', () => true],
  ['false', () => false],
  ['not', (value) => !isTrue(value)],
  ['count', (nodes) => (Array.isArray(nodes) ? nodes.length : NaN)],
  ['contains', (text, part) => asText(text).includes(asText(part))],
  ['starts-with', (text, part) => asText(text).startsWith(asText(part))],
]);

const isEqual = (a: Value, b: Value): boolean => (typeof a === typeof b ? a === b : asNumber(a) === asNumber(b));
const COMPARISONS = new Map<string, (a: Value, b: Value) => boolean>([
  ['=', isEqual],
  ['!=', (a, b) => !isEqual(a, b)],
  ['<', (a, b) => asNumber(a) < asNumber(b)],
  ['<=', (a, b) => asNumber(a) <= asNumber(b)],
  ['>', (a, b) => asNumber(a) > asNumber(b)],
  ['>=', (a, b) => asNumber(a) >= asNumber(b)],
]);

class Evaluator {
  constructor(
    private readonly tokens: string[],
    private readonly info: Xml,
  ) {}

  whole(): boolean {
    const value = this.or();
    return this.tokens.length === 0 && isTrue(value);
  }

  private take(token: string): boolean {
    return this.tokens[0] === token && this.tokens.shift() !== undefined;
  }

  private or(): Value {
    let value = this.and();
    while (this.take('or')) value = [value, this.and()].some(isTrue);
    return value;
  }

  private and(): Value {
    let value = this.comparison();
    while (this.take('and')) value = [value, this.comparison()].every(isTrue);
    return value;
  }

  /** Elements compare as true where any one of them does. */
  private comparison(): Value {
    const left = this.operand();
    const compare = COMPARISONS.get(this.tokens[0]);
    if (!compare) return left;
    this.tokens.shift();
    const [lefts, rights] = [left, this.operand()].map((side) => (Array.isArray(side) ? side.map(textOf) : [side]));
    return lefts.some((a) => rights.some((b) => compare(a, b)));
  }

  private operand(): Value {
    if (this.take('(')) return this.list(1)[0];
    const token = this.tokens.shift() ?? '';
    if (/^['"]./s.test(token)) return token.slice(1, -1);
    if (/^\d/.test(token)) return Number(token);
    if (!/^[a-z_]/i.test(token)) throw new SyntaxError(token);
    if (!this.take('('))
      return token.split('/').reduce((nodes, name) => nodes.flatMap((node) => children(node, name)), [this.info]);
    const call = FUNCTIONS.get(token);
    if (!call) throw new SyntaxError(token);
    return call(...this.list(call.length));
  }

  private list(count: number): Value[] {
    const values: Value[] = [];
    while (values.length < count && (values.length === 0 || this.take(','))) values.push(this.or());
    if (values.length < count || !this.take(')')) throw new SyntaxError(this.tokens[0]);
    return values;
  }
}

/** As in liblsl, an empty query matches, and one that is not understood does not. */
export function matchesQuery(query: string, info: Xml): boolean {
  if (query.length > LONGEST) return false;
  const tokens = query.match(TOKEN);
  try {
    return !tokens || new Evaluator(tokens, info).whole();
  } catch {
    return false;
  }
}

// Cuts text into lines and JSON values, wherever the messages happen to end.

const LONGEST = 2 ** 24;

export interface TextRecord {
  /** `broken` is JSON that never closed, or a line with no end. */
  readonly kind: 'line' | 'json' | 'broken';
  readonly text: string;
}

const isBreak = (sign: string): boolean => sign === '\n' || sign === '\r';

export class Records {
  private held = '';
  /** Undefined between records. */
  private kind: 'line' | 'json' | undefined;
  private depth = 0;
  private inString = false;
  private escaped = false;
  private previous = '';

  /** The start of a line whose end has not come. */
  get tail(): string {
    return this.kind === 'line' ? this.held : '';
  }

  /** Ends the record that is under way. */
  *end(): Generator<TextRecord> {
    if (this.kind) yield this.take(this.kind === 'line' ? 'line' : 'broken', '');
  }

  *read(text: string): Generator<TextRecord> {
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const sign = text[at];
      if (!this.kind) {
        if (sign !== '\t' && /\s/.test(sign)) continue;
        [this.kind, start, this.previous] = [sign === '{' || sign === '[' ? 'json' : 'line', at, '['];
      }
      if (this.kind === 'line') {
        if (isBreak(sign)) yield this.take('line', text.slice(start, at));
      } else if (!this.fitsJson(sign)) yield this.take('broken', text.slice(start, at--));
      else if (this.depth === 0) yield this.take('json', text.slice(start, at + 1));
    }
    if (this.kind) this.held += text.slice(start);
    if (this.held.length > LONGEST) yield this.take('broken', '');
  }

  private take(kind: TextRecord['kind'], rest: string): TextRecord {
    const text = this.held + rest;
    [this.held, this.kind, this.depth, this.inString, this.escaped] = ['', undefined, 0, false, false];
    return { kind, text };
  }

  /** Follows the nesting. A sign that cannot stand here shows that a piece was lost, and begins the next record. */
  private fitsJson(sign: string): boolean {
    if (this.inString) {
      this.inString = this.escaped || sign !== '"';
      this.escaped = !this.escaped && sign === '\\';
      return !isBreak(sign);
    }
    if (sign === '{' || sign === '[') {
      if (!'[,:'.includes(this.previous)) return false;
      this.depth++;
    } else if (sign === '}' || sign === ']') this.depth--;
    else if (sign === '"') this.inString = true;
    if (sign > ' ') this.previous = sign;
    return true;
  }
}

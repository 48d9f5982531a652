/** The content of one `${key:default}`, as offsets in its template. */
export interface Placeholder {
  readonly start: number;
  /** The colon before the default, if there is one. */
  readonly separator: number | undefined;
  /** The closing brace. */
  readonly end: number;
}

/** A text with placeholders. Its braces are paired once, so that reading it takes linear time however they nest. */
export class Template {
  readonly text: string;
  /** For each opening brace, the offset of its closing brace. 0 at every other offset. */
  readonly #closing: Int32Array;

  constructor(text: string) {
    this.text = text;
    this.#closing = new Int32Array(text.length);
    const open: number[] = [];
    for (let at = 0; at < text.length; at++) {
      if (text[at] === '{') open.push(at);
      else if (text[at] === '}' && open.length > 0) this.#closing[open.pop()!] = at;
    }
  }

  /** The literal runs and the outermost placeholders between two positions. `\${` and an unclosed `${` are literal. */
  *parts(from: number, to: number): Iterable<string | Placeholder> {
    const { text } = this;
    let literal = from;
    for (let at = from; at < to; at++) {
      const end = this.endOf(at);
      if (!end) continue;
      const escaped = at > from && text[at - 1] === '\\';
      if (at > literal) yield text.slice(literal, escaped ? at - 1 : at);
      if (escaped) literal = at;
      else {
        yield { start: at + 2, separator: this.#separatorIn(at + 2, end), end };
        at = end;
        literal = end + 1;
      }
    }
    if (literal < to) yield text.slice(literal, to);
  }

  /** The placeholder that is the whole text, if there is one. */
  get only(): Placeholder | undefined {
    const end = this.endOf(0);
    return end && end === this.text.length - 1 ? { start: 2, separator: this.#separatorIn(2, end), end } : undefined;
  }

  /** The closing brace of the placeholder that starts at a position, if one does. */
  endOf(at: number): number | undefined {
    return this.text[at] === '$' ? this.#closing[at + 1] : undefined;
  }

  #separatorIn(from: number, to: number): number | undefined {
    for (let at = from; at < to; at = (this.endOf(at) || at) + 1) {
      if (this.text[at] === ':' && this.text[at - 1] !== '\\') return at;
    }
    return undefined;
  }
}

/** Escapes every placeholder in a text, so that resolving the result gives the text back. */
export function escapePlaceholders(text: string): string {
  const template = new Template(text);
  return text.replace(/\$\{/g, (start, at: number) => (template.endOf(at) ? `\\${start}` : start));
}

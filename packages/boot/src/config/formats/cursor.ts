/** A reading position in a text. */
export class Cursor {
  at = 0;

  constructor(readonly text: string) {}

  /** The character here, or `undefined` at the end. */
  get next(): string | undefined {
    return this.text[this.at];
  }

  /** Consumes and returns what a sticky pattern matches here, which may be nothing. */
  take(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    return pattern.test(this.text) ? this.text.slice(this.at, (this.at = pattern.lastIndex)) : '';
  }
}

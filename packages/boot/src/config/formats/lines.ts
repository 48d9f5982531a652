import { ConfigSyntaxError, type Position } from '../errors.js';
import type { ConfigFile } from './property-source-loader.js';

/** Turns offsets in a file into lines and columns. */
export class Lines {
  readonly file: ConfigFile;
  readonly #starts: Uint32Array;

  constructor(file: ConfigFile) {
    const { text } = file;
    let count = 1;
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
    this.file = file;
    this.#starts = new Uint32Array(count);
    for (let line = 1; line < count; line++) this.#starts[line] = text.indexOf('\n', this.#starts[line - 1]) + 1;
  }

  positionOf(offset: number): Position {
    let low = 0;
    for (let high = this.#starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (this.#starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - this.#starts[low]! + 1 };
  }

  /** `file:line:column`. */
  describe(offset: number): string {
    const { line, column } = this.positionOf(offset);
    return `${this.file.name}:${line}:${column}`;
  }

  syntaxError(offset: number, reason: string, advice?: string): ConfigSyntaxError {
    const position = this.positionOf(offset);
    const line = this.file.text.slice(this.#starts[position.line - 1], this.#starts[position.line]);
    if (line.includes('\u00a0')) advice = 'This line holds a no-break space (U+00A0). Type a plain space in its place.';
    return new ConfigSyntaxError(this.file.name, reason, { position, advice });
  }
}

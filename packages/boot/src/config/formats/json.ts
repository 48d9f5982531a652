import { MAX_DEPTH } from '@vernal/core/internal';
import { Cursor } from './cursor.js';
import { Lines } from './lines.js';
import type { ConfigEntry, ConfigFile, PropertySourceLoader } from './property-source-loader.js';
import { ConfigSizeLimiter, tooDeep } from './size-limiter.js';
import { duplicateKey, flattenTree, type Tree } from './tree.js';

/** Reads `.json` files. */
export class JsonLoader implements PropertySourceLoader {
  readonly extensions = ['json'];

  load(file: ConfigFile): ConfigEntry[][] {
    const lines = new Lines(file);
    return [flattenTree(parseJson(lines), lines)];
  }
}

/**
 * Parses a JSON object, comments allowed. `JSON.parse` would lose the position of each value and the text of numbers
 * such as `1.10`. `jsonc-parser` keeps both, but fails to load in an application that esbuild has bundled.
 */
export function parseJson(lines: Lines): Tree {
  const { text } = lines.file;
  const cursor = new Cursor(text);
  const limiter = new ConfigSizeLimiter(lines);

  /** The next character that is neither space nor comment. */
  const peek = (): string | undefined => {
    while (cursor.take(/\s+|\/\/.*|\/\*[^]*?\*\//y));
    return cursor.next;
  };

  const expected = (what: string): Error =>
    lines.syntaxError(
      cursor.at,
      cursor.at < text.length ? `JSON needs ${what} here` : `the JSON ends where it needs ${what}`,
    );

  const consume = (character: string, what: string): void => {
    if (peek() !== character) throw expected(what);
    cursor.at++;
  };

  const readString = (): string => {
    const start = cursor.at++;
    while (cursor.take(/[^"\\\n]+|\\./y));
    if (text[cursor.at++] !== '"') throw lines.syntaxError(start, 'a JSON string is not closed');
    try {
      return JSON.parse(text.slice(start, cursor.at)) as string;
    } catch {
      throw lines.syntaxError(
        start,
        'a JSON string holds a bad escape or a control character',
        'Write a backslash as \\\\.',
      );
    }
  };

  const readKey = (siblings: ReadonlyMap<string, Tree>): string => {
    if (peek() !== '"') throw expected('a key in double quotes');
    const start = cursor.at;
    const key = readString();
    if (siblings.has(key)) throw duplicateKey(lines, key, start);
    consume(':', 'a colon');
    return key;
  };

  const readValue = (depth: number): Tree => {
    const first = peek();
    const offset = cursor.at;
    if (depth > MAX_DEPTH) throw tooDeep(lines, cursor.at);
    limiter.count(offset);
    if (first === '"') return { offset, text: readString() };
    if (first !== '{' && first !== '[') {
      const word = cursor.take(/true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y);
      if (!word) throw expected('a value');
      return word === 'null' ? { offset } : { offset, text: word };
    }
    const close = first === '{' ? '}' : ']';
    const children = new Map<string, Tree>();
    cursor.at++;
    while (peek() !== close) {
      const comma = cursor.at;
      if (children.size > 0) consume(',', `a comma or ${close}`);
      if (peek() === close) throw lines.syntaxError(comma, `JSON allows no comma before ${close}`, 'Remove it.');
      children.set(first === '{' ? readKey(children) : `[${children.size}]`, readValue(depth + 1));
    }
    cursor.at++;
    return { offset, children };
  };

  if (peek() === undefined) return { offset: 0 };
  if (peek() !== '{') throw expected('an object, starting with {,');
  const root = readValue(0);
  if (peek() !== undefined) throw lines.syntaxError(cursor.at, 'text follows the end of the JSON object');
  return root;
}

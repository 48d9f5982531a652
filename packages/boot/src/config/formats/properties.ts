import { Cursor } from './cursor.js';
import { Lines } from './lines.js';
import type { ConfigEntry, ConfigFile, PropertySourceLoader } from './property-source-loader.js';
import { ConfigSizeLimiter } from './size-limiter.js';

/** Reads `.properties` files. */
export class PropertiesLoader implements PropertySourceLoader {
  readonly extensions = ['properties'];

  load(file: ConfigFile): ConfigEntry[][] {
    return parseProperties(file);
  }
}

const ESCAPES: Readonly<Record<string, string>> = { t: '\t', n: '\n', r: '\r', f: '\f' };

/**
 * Parses Java's `.properties` format, with Spring Boot's additions: `#---` starts a document, and `key[]=a,b` is a
 * list. A repeated key appears each time.
 */
export function parseProperties(file: ConfigFile): ConfigEntry[][] {
  const { text } = file;
  const lines = new Lines(file);
  const documents: ConfigEntry[][] = [[]];
  const cursor = new Cursor(text);
  const limiter = new ConfigSizeLimiter(lines);

  const skipBlanks = (): void => {
    while (cursor.take(/[ \t\f\u00a0]+|\\\n/y));
  };

  /** Reads up to a character that `plain` does not match, decoding escapes and joining continued lines. */
  const read = (plain: RegExp): string => {
    let result = cursor.take(plain);
    while (cursor.next === '\\') {
      const escaped = text[cursor.at + 1] ?? '';
      cursor.at += 2;
      if (escaped === '\n') cursor.take(/[ \t\f]+/y);
      else result += escaped === 'u' ? readCodeUnit() : (ESCAPES[escaped] ?? escaped);
      result += cursor.take(plain);
    }
    return result;
  };

  const readCodeUnit = (): string => {
    const digits = cursor.take(/[\da-f]{4}/iy);
    if (digits) return String.fromCharCode(parseInt(digits, 16));
    throw lines.syntaxError(cursor.at - 2, '\\u is not followed by four hex digits', 'Write a backslash as \\\\.');
  };

  const readValue = (key: string, plain: RegExp): void => {
    skipBlanks();
    const start = Math.min(cursor.at, text.length);
    documents.at(-1)!.push(limiter.entry(key, read(plain), start));
  };

  let previousComment = '';
  while (cursor.at < text.length) {
    const start = cursor.at;
    skipBlanks();
    const comment = cursor.take(/[#!][^\n]*/y);
    if (comment) {
      // Next to another comment line with the same prefix, `#---` is decoration and does not start a document.
      const alone = previousComment !== comment[0] && text[cursor.at + 1] !== comment[0];
      const separates = alone && /^[#!]---\s*$/.test(text.slice(start, cursor.at));
      if (separates && documents.at(-1)!.length > 0) documents.push([]);
    } else if (cursor.at < text.length && cursor.next !== '\n') {
      const key = read(/[^\\\n=: \t\f\u00a0]+/y);
      skipBlanks();
      cursor.take(/[=:]/y);
      if (key.endsWith('[]')) {
        let index = 0;
        do readValue(`${key.slice(0, -2)}[${index++}]`, /[^\\\n,]+/y);
        while (cursor.take(/,/y));
      } else readValue(key, /[^\\\n]+/y);
    }
    previousComment = comment[0] ?? '';
    cursor.at++;
  }
  return documents.filter((entries) => entries.length > 0);
}

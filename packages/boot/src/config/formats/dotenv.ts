import { escapePlaceholders } from '@vernal/core/internal';
import { Cursor } from './cursor.js';
import { Lines } from './lines.js';
import type { ConfigEntry, ConfigFile } from './property-source-loader.js';
import { ConfigSizeLimiter } from './size-limiter.js';

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', '"': '"', '\\': '\\' };

/**
 * Parses `NAME=value` lines, with an optional `export` and comments. Quoted values may span lines: double quotes
 * decode escapes, and single quotes keep everything, placeholders too.
 */
export function parseDotenv(file: ConfigFile): ConfigEntry[] {
  const { text } = file;
  const lines = new Lines(file);
  const entries: ConfigEntry[] = [];
  const cursor = new Cursor(text);
  const limiter = new ConfigSizeLimiter(lines);

  const readQuoted = (quote: string): string => {
    const start = cursor.at++;
    for (; cursor.at < text.length && cursor.next !== quote; cursor.at++)
      if (quote === '"' && cursor.next === '\\') cursor.at++;
    if (cursor.at >= text.length) throw lines.syntaxError(start, 'a quote is not closed');
    const value = text.slice(start + 1, cursor.at++);
    if (quote !== '"') return escapePlaceholders(value);
    return shellDefaults(
      value.replace(/\\([nrt"\\])|\\\$(?!\{)/g, (_, letter?: string) => ESCAPES[letter ?? ''] ?? '$'),
    );
  };

  const readValue = (): string => {
    const quote = cursor.next;
    if (quote === '"' || quote === "'" || quote === '`') return readQuoted(quote);
    if (quote === '#' && /\s/.test(text[cursor.at - 1]!)) return '';
    return shellDefaults(
      cursor
        .take(/[^\n]*/y)
        .replace(/\s#.*/s, '')
        .trim(),
    );
  };

  while (cursor.at < text.length) {
    cursor.take(/\s*(export[ \t]+)?/y);
    const key = cursor.take(/[\w.[\]\u00c0-\uffff-]+/y);
    const assigns = key !== '' && cursor.take(/[^\S\n]*(=|:(?=\s))[^\S\n]*/y) !== '';
    if (assigns) {
      const start = cursor.at;
      entries.push(limiter.entry(key, readValue(), start));
    }
    cursor.take(/[^\S\n]*(#[^\n]*)?/y);
    if (cursor.at < text.length && text[cursor.at++] !== '\n') {
      throw lines.syntaxError(cursor.at - 1, assigns ? 'text follows a closing quote' : 'a line must read NAME=value');
    }
  }
  return entries;
}

/** Converts the shell's `${NAME:-default}` to the placeholder `${NAME:default}`. */
function shellDefaults(value: string): string {
  return value.replace(/(\$\{\w+:)-/g, '$1');
}

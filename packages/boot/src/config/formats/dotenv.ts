import type { StartupWarnings } from '@vernal/core';
import { escapePlaceholders } from '@vernal/core/internal';
import { settingWarning } from '../../binding/warnings.js';
import { Cursor } from './cursor.js';
import { Lines } from './lines.js';
import type { ConfigEntry, ConfigFile } from './property-source-loader.js';
import { ConfigSizeLimiter } from './size-limiter.js';

/** Spaces and an optional comment, up to the end of a line. */
const LINE_END = /[^\S\n]*(#[^\n]*)?(?=\n|$)/y;

/**
 * Parses `NAME=value` lines as the `dotenv` package does. Where that would silently drop text, this reports it: a
 * malformed line is an error, and a `#` inside an unquoted value is kept, with a warning.
 */
export function parseDotenv(file: ConfigFile, warnings: StartupWarnings): ConfigEntry[] {
  const { text } = file;
  const lines = new Lines(file);
  const entries: ConfigEntry[] = [];
  const cursor = new Cursor(text);
  const limiter = new ConfigSizeLimiter(lines);

  const warn = (offset: number, description: string, fix: string): void =>
    warnings.add(settingWarning('AMBIGUOUS_DOTENV_VALUE', description, lines.describe(offset), fix));

  const readUnquoted = (key: string): string => {
    const start = cursor.at;
    if (cursor.next === '#' && /\s/.test(text[start - 1]!)) return '';
    const value = cursor.take(/[^\n]*/y).replace(/\s#.*/s, '');
    if (value.includes('#')) {
      const description = `The value of ${key} includes a #, where the dotenv package would end it.`;
      warn(start, description, 'Put the value in quotes, or put a space before a comment.');
    }
    return convertShellDefaults(value.trim());
  };

  const readQuoted = (key: string, quote: string): string => {
    const start = cursor.at;
    const end = closingQuoteOf(text, start);
    if (end === undefined) {
      const isClosedEarly = /[^\n]*/.exec(text.slice(start + 1))![0].includes(quote);
      if (isClosedEarly) return readUnquoted(key);
      throw lines.syntaxError(start, 'a quote is not closed');
    }
    cursor.at = end + 1;
    const value = text.slice(start + 1, end);
    if (quote !== '"') return escapePlaceholders(value);
    if (/\\["\\]/.test(value)) {
      const description = `The value of ${key} keeps the backslashes of \\" and \\\\, as with the dotenv package.`;
      warn(start, description, 'Put the value in single quotes, exactly as it should be read.');
    }
    const decoded = value.replaceAll('\\n', '\n').replaceAll('\\r', '\r');
    return convertShellDefaults(decoded.replace(/\\\$(?!\{)/g, '$'));
  };

  while (cursor.at < text.length) {
    cursor.take(/\s*(export[ \t]+)?/y);
    const key = cursor.take(/[\w.[\]\u00c0-\uffff-]+/y);
    if (key !== '' && cursor.take(/[^\S\n]*(=|:(?=\s))[^\S\n]*/y) !== '') {
      const { at: start, next: first = '' } = cursor;
      const value = /["'`]/.test(first) ? readQuoted(key, first) : readUnquoted(key);
      entries.push(limiter.entry(key, value, start));
    }
    cursor.take(/[^\S\n]*(#[^\n]*)?/y);
    if (cursor.at < text.length && text[cursor.at++] !== '\n') {
      throw lines.syntaxError(cursor.at - 1, 'a line must read NAME=value');
    }
  }
  return entries;
}

/**
 * The offset of the quote that closes a value. Only a comment may follow it. It is the first quote without a backslash,
 * else an earlier one with a backslash, as in `"C:\temp\"`, else the last quote of the first line, as in `'it's'`.
 */
function closingQuoteOf(text: string, start: number): number | undefined {
  const quote = text[start]!;
  const endsLine = (offset: number): boolean => {
    LINE_END.lastIndex = offset + 1;
    return LINE_END.test(text);
  };
  const candidates: number[] = [];
  for (let at = text.indexOf(quote, start + 1); at >= 0; at = text.indexOf(quote, at + 1)) {
    candidates.push(at);
    if (text[at - 1] !== '\\') break;
  }
  const end = candidates.findLast(endsLine);
  if (end !== undefined) return end;
  const line = /[^\n#]*/.exec(text.slice(start))![0].trimEnd();
  return line.length > 1 && line.endsWith(quote) ? start + line.length - 1 : undefined;
}

/** Converts the shell's `${NAME:-default}` to the placeholder `${NAME:default}`. */
function convertShellDefaults(value: string): string {
  return value.replace(/(\$\{\w+:)-/g, '$1');
}

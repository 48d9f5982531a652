import type { DatabaseKind } from '@vernal/autoconfigure/data';

/** One statement of a script, without its semicolon and the comments around it. */
export interface Statement {
  readonly sql: string;
  /** Where it begins, from 1. */
  readonly line: number;
  /** Its tokens with a space between them: words in capitals, each string as `'` and each quoted name as `"`. */
  readonly outline: string;
  /** Its tokens as they were written, one for each part of the outline. */
  readonly tokens: readonly string[];
}

const WORD = /[\w\u0080-\uffff][\w$\u0080-\uffff]*/y;
const SPACE = /[ \t\n\r\f\v]+|--[^\n]*/y;
const DOLLAR_QUOTE = /\$(?:[a-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/iy;

/** The beginnings of statements that have a body of statements, which ends at `; END`. */
const HAS_BODY: Record<DatabaseKind, RegExp> = {
  postgres: /^CREATE (OR REPLACE )?(FUNCTION|PROCEDURE) .* BEGIN ATOMIC (?!END$)/,
  sqlite: /^CREATE (TEMP |TEMPORARY )?TRIGGER /,
};

/** Splits a script at the semicolons that end statements. Whatever is not closed is left for the database to refuse. */
export function splitStatements(script: string, kind: DatabaseKind): Statement[] {
  const statements: Statement[] = [];
  let tokens: string[] = [];
  let outline: string[] = [];
  let [start, end, depth] = [0, 0, 0];
  let [line, countedTo] = [1, 0];

  function finishStatement(): void {
    if (tokens.length === 0) return;
    for (; countedTo < start; countedTo++) if (script[countedTo] === '\n') line++;
    statements.push({ sql: script.slice(start, end), line, outline: outline.join(' '), tokens });
    [tokens, outline, depth] = [[], [], 0];
  }
  const isInBody = (): boolean =>
    !(outline.at(-1) === 'END' && outline.at(-2) === ';') && HAS_BODY[kind].test(outline.join(' '));

  for (let at = 0; at < script.length;) {
    const [type, next] = readToken(script, at, kind);
    const text = script.slice(at, next);
    // PostgreSQL's CREATE RULE has semicolons in parentheses.
    if (text === ';' && (depth <= 0 || kind === 'sqlite') && !isInBody()) {
      finishStatement();
    } else if (type !== 'space') {
      if (tokens.length === 0) start = at;
      end = next;
      depth += Number(text === '(') - Number(text === ')');
      tokens.push(text);
      outline.push(type === 'plain' ? text.toUpperCase() : type === 'string' ? "'" : '"');
    }
    at = next;
  }
  finishStatement();
  return statements;
}

type Token = [type: 'space' | 'string' | 'name' | 'plain', end: number];

function readToken(script: string, at: number, kind: DatabaseKind): Token {
  const matchAt = (pattern: RegExp): string | undefined => Object.assign(pattern, { lastIndex: at }).exec(script)?.[0];
  const endOf = (closer: string, from: number): number => {
    const found = script.indexOf(closer, from);
    return found < 0 ? script.length : found + closer.length;
  };
  const character = script[at]!;

  const space = matchAt(SPACE);
  if (space) return ['space', at + space.length];
  if (script.startsWith('/*', at)) {
    if (kind === 'sqlite') return ['space', endOf('*/', at + 2)];
    const end = endOfNestedComment(script, at);
    return end === undefined ? ['string', script.length] : ['space', end];
  }
  if (character === "'") return ['string', endOfQuoted(script, at, false)];
  if (character === '"' || (character === '`' && kind === 'sqlite')) return ['name', endOfQuoted(script, at, false)];
  if (kind === 'sqlite' && character === '[') return ['name', endOf(']', at)];
  if (kind === 'postgres') {
    if (/[eE]/.test(character) && script[at + 1] === "'") return ['string', endOfQuoted(script, at + 1, true)];
    const tag = matchAt(DOLLAR_QUOTE);
    if (tag) return ['string', endOf(tag, at + tag.length)];
  }
  return ['plain', at + (matchAt(WORD)?.length ?? 1)];
}

function endOfQuoted(script: string, start: number, hasBackslashEscapes: boolean): number {
  const quote = script[start];
  for (let at = start + 1; at < script.length; at++) {
    if (hasBackslashEscapes && script[at] === '\\') at++;
    else if (script[at] === quote && script[++at] !== quote) return at;
  }
  return script.length;
}

function endOfNestedComment(script: string, start: number): number | undefined {
  const delimiters = Object.assign(/\/\*|\*\//g, { lastIndex: start });
  let depth = 0;
  for (let match; (match = delimiters.exec(script));) {
    depth += match[0] === '/*' ? 1 : -1;
    if (depth === 0) return delimiters.lastIndex;
  }
  return undefined;
}

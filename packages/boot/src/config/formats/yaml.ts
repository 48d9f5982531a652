import { ConfigLimitError } from '@vernal/core';
import { MAX_DEPTH } from '@vernal/core/internal';
import type { CST, Document } from 'yaml';
import { Lines } from './lines.js';
import type { ConfigEntry, ConfigFile, PropertySourceLoader } from './property-source-loader.js';
import { ConfigSizeLimiter, tooDeep } from './size-limiter.js';
import { flattenTree } from './tree.js';
import { unclosedQuoteError, yamlSyntaxError } from './yaml-errors.js';
import { YamlTreeBuilder, type Yaml } from './yaml-tree-builder.js';

/** The parser holds every token of a document at once, so this bounds its memory. A plain setting takes about six. */
const MAX_TOKENS = 400_000;

/** Reads `.yml` and `.yaml` files. Scalars keep the text that was written. */
export class YamlLoader implements PropertySourceLoader {
  readonly extensions = ['yml', 'yaml'];

  load(file: ConfigFile): ConfigEntry[][] {
    const yaml = require('yaml') as Yaml;
    const lines = new Lines(file);
    const limiter = new ConfigSizeLimiter(lines);
    const builder = new YamlTreeBuilder(yaml, lines);
    const documents: ConfigEntry[][] = [];
    for (const { errors, contents } of documentsOf(yaml, lines)) {
      const [error] = errors;
      if (error) throw yamlSyntaxError(lines, error.pos[0], error.code, error.message);
      const entries = flattenTree(builder.build(contents), lines, '', limiter);
      if (entries.length > 0) documents.push(entries);
    }
    return documents;
  }
}

function* documentsOf(yaml: Yaml, lines: Lines): Iterable<Document.Parsed> {
  // The library's own check for repeated keys takes quadratic time.
  const composer = new yaml.Composer({ schema: 'failsafe', uniqueKeys: false, merge: false });
  for (const token of tokensOf(yaml, lines)) {
    yield* withoutStackTraces(() => [...composer.next(token)]);
    if (token.type === 'error') break;
  }
  yield* composer.end(true, lines.file.text.length);
}

/** The composer creates an `Error` for every mistake in a document. Their stack traces would take most of the memory. */
function withoutStackTraces<T>(action: () => T): T {
  const { stackTraceLimit } = Error;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return action();
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}

/** Feeds the parser one token at a time, to stop at a limit before memory or the stack runs out. */
function* tokensOf(yaml: Yaml, lines: Lines): Iterable<CST.Token> {
  const parser = new yaml.Parser();
  let weight = 0;
  let previous = '';
  for (const lexeme of new yaml.Lexer().lex(lines.file.text)) {
    // The lexer marks plain and block scalars, whose text may also start with a quote.
    const isQuoted = previous !== yaml.CST.SCALAR && (lexeme[0] === '"' || lexeme[0] === "'");
    const { offset } = parser;
    previous = lexeme;
    yield* parser.next(lexeme);
    // Besides the collections, the stack holds the document and a scalar.
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(lines, parser.offset);
    if (lexeme !== yaml.CST.SCALAR && (weight += weightOf(lexeme)) > MAX_TOKENS) {
      const origin = lines.describe(parser.offset);
      throw new ConfigLimitError(lines.file.name, 'has more than 400,000 YAML tokens', MAX_TOKENS, origin);
    }
    if (isQuoted) checkQuotedScalar(yaml, lines, lexeme, offset);
  }
  yield* parser.end();
}

/** Throws at the first mistake in a quoted scalar. The composer would collect one error for each invalid escape. */
function checkQuotedScalar(yaml: Yaml, lines: Lines, source: string, offset: number): void {
  if (source.length < 2 || source.at(-1) !== source[0]) throw unclosedQuoteError(lines, offset);
  if (source[0] !== '"' || !source.includes('\\')) return;
  yaml.CST.resolveAsScalar({ type: 'double-quoted-scalar', source, offset, indent: 0 }, true, (at, code, message) => {
    throw yamlSyntaxError(lines, at, code, message);
  });
}

/** The memory that the library needs for a lexeme, in plain tokens. It builds quoted text one character at a time. */
function weightOf(lexeme: string): number {
  if (lexeme.length === 1) return '[{-?'.includes(lexeme) ? 3 : 1;
  if (lexeme.startsWith('"')) return 1 + lexeme.length / 8;
  return lexeme.includes('\n') ? lexeme.split('\n', MAX_TOKENS + 1).length : 1;
}

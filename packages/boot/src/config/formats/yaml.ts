import { ConfigLimitError } from '@vernal/core';
import { MAX_DEPTH } from '@vernal/core/internal';
import type { Composer, CST, ErrorCode } from 'yaml';
import { Lines } from './lines.js';
import type { ConfigEntry, ConfigFile, PropertySourceLoader } from './property-source-loader.js';
import { ConfigSizeLimiter, tooDeep } from './size-limiter.js';
import { flattenTree } from './tree.js';
import { QUOTE_IT, YamlTrees, type Yaml } from './yaml-trees.js';

/** The parser holds every token of a document at once, so this bounds its memory. A plain setting takes about six. */
const MAX_TOKENS = 400_000;

/** Reads `.yml` and `.yaml` files. Scalars keep the text that was written. */
export class YamlLoader implements PropertySourceLoader {
  readonly extensions = ['yml', 'yaml'];

  load(file: ConfigFile): ConfigEntry[][] {
    const yaml = require('yaml') as Yaml;
    const lines = new Lines(file);
    const tally = new ConfigSizeLimiter(lines);
    const trees = new YamlTrees(yaml, lines);
    const documents: ConfigEntry[][] = [];
    for (const { errors, contents } of composerFor(yaml, lines).compose(
      tokensOf(yaml, lines),
      true,
      file.text.length,
    )) {
      if (errors[0]) throw syntaxError(lines, errors[0].pos[0], errors[0].code, errors[0].message);
      const entries = flattenTree(trees.ofDocument(contents), lines, '', tally);
      if (entries.length > 0) documents.push(entries);
    }
    return documents;
  }
}

/** A composer that stops at the first error. Left alone it collects them all, and a file can hold millions. */
function composerFor(yaml: Yaml, lines: Lines): Composer {
  // The library's own check for repeated keys takes quadratic time.
  const composer = new yaml.Composer({ schema: 'failsafe', uniqueKeys: false, merge: false });
  let first: Error | undefined;
  return Object.assign<Composer, object>(composer, {
    onError(at: number | [number] | { offset: number }, code: ErrorCode, message: string, isWarning?: boolean) {
      const offset = typeof at === 'number' ? at : Array.isArray(at) ? at[0] : at.offset;
      // The library catches what is thrown inside a collection, and reports that in turn.
      if (!isWarning) throw (first ??= syntaxError(lines, offset, code, message));
    },
  });
}

/** Feeds the parser one token at a time, to stop at a limit before memory or the stack runs out. */
function* tokensOf(yaml: Yaml, lines: Lines): Iterable<CST.Token> {
  const parser = new yaml.Parser();
  let weight = 0;
  for (const lexeme of new yaml.Lexer().lex(lines.file.text)) {
    for (const token of parser.next(lexeme)) {
      if (token.type === 'error') throw syntaxError(lines, token.offset, 'UNEXPECTED_TOKEN', token.message);
      yield token;
    }
    // Besides the collections, the stack holds the document and a scalar.
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(lines, parser.offset);
    if (lexeme !== yaml.CST.SCALAR && (weight += weightOf(lexeme)) > MAX_TOKENS) {
      const origin = lines.describe(parser.offset);
      throw new ConfigLimitError(lines.file.name, 'has more than 400,000 YAML tokens', MAX_TOKENS, origin);
    }
  }
  yield* parser.end();
}

/** The memory that the library needs for a lexeme, in plain tokens. It builds quoted text one character at a time. */
function weightOf(lexeme: string): number {
  if (lexeme.length === 1) return '[{-?'.includes(lexeme) ? 3 : 1;
  if (lexeme.startsWith('"')) return 1 + lexeme.length / 8;
  return lexeme.includes('\n') ? lexeme.split('\n', MAX_TOKENS + 1).length : 1;
}

function syntaxError(lines: Lines, offset: number, code: ErrorCode, message: string): Error {
  if (code === 'TAB_AS_INDENT') return lines.syntaxError(offset, 'a tab is used as indentation', 'Indent with spaces.');
  // Some messages end with a piece of the file, which may be a secret.
  const reason = message.replace(/(?<! ): .*/s, '').replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
  const quotable = code === 'BAD_SCALAR_START' || code === 'BLOCK_AS_IMPLICIT_KEY' || message.startsWith('Missing ,');
  return lines.syntaxError(offset, reason, quotable ? `Check the indentation. ${QUOTE_IT}` : undefined);
}

import { ConfigLimitError } from '@vernal/core';
import { MAX_DEPTH } from '@vernal/core/internal';
import type { CST, YAMLError } from 'yaml';
import { Lines } from './lines.js';
import type { ConfigEntry, ConfigFile, PropertySourceLoader } from './property-source-loader.js';
import { flattenTree, tooDeep } from './tree.js';
import { QUOTE_IT, YamlTrees, type Yaml } from './yaml-trees.js';

/** The parser holds every token of a document at once, so this bounds its memory. A plain setting takes about six. */
const MAX_TOKENS = 600_000;

/** Reads `.yml` and `.yaml` files. Scalars keep the text that was written. */
export class YamlLoader implements PropertySourceLoader {
  readonly extensions = ['yml', 'yaml'];

  load(file: ConfigFile): ConfigEntry[][] {
    const yaml = require('yaml') as Yaml;
    const lines = new Lines(file);
    const trees = new YamlTrees(yaml, lines);
    // The library's own check for repeated keys takes quadratic time.
    const composer = new yaml.Composer({ schema: 'failsafe', uniqueKeys: false, merge: false });
    const documents: ConfigEntry[][] = [];
    for (const { errors, contents } of composer.compose(tokensOf(yaml, lines), true, file.text.length)) {
      if (errors[0]) throw syntaxError(errors[0], lines);
      const entries = flattenTree(trees.ofDocument(contents), lines);
      if (entries.length > 0) documents.push(entries);
    }
    return documents;
  }
}

/** Feeds the parser one token at a time, to stop at a limit before memory or the stack runs out. */
function* tokensOf(yaml: Yaml, lines: Lines): Iterable<CST.Token> {
  const parser = new yaml.Parser();
  let count = 0;
  for (const lexeme of new yaml.Lexer().lex(lines.file.text)) {
    yield* parser.next(lexeme);
    // Besides the collections, the stack holds the document and a scalar.
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(lines, parser.offset);
    if (lexeme !== yaml.CST.SCALAR && ++count > MAX_TOKENS) {
      throw new ConfigLimitError(lines.file.name, 'has more than 600,000 YAML tokens', MAX_TOKENS);
    }
  }
  yield* parser.end();
}

function syntaxError({ code, message, pos: [offset] }: YAMLError, lines: Lines): Error {
  if (code === 'TAB_AS_INDENT') return lines.syntaxError(offset, 'a tab is used as indentation', 'Indent with spaces.');
  // Some messages end with a piece of the file, which may be a secret.
  const reason = message.replace(/: .*/s, '').replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
  const quotable = code === 'BAD_SCALAR_START' || code === 'BLOCK_AS_IMPLICIT_KEY';
  return lines.syntaxError(offset, reason, quotable ? `Check the indentation. ${QUOTE_IT}` : undefined);
}

import type * as Ast from 'oxc-parser';
import { errorAt } from '../project/compile-error.js';
import { Scope } from './scope.js';

/** A file's syntax tree, with what its top level declares. */
export interface ParsedFile {
  readonly program: Ast.Program;
  readonly scope: Scope;
}

const latest = new Map<string, ParsedFile>();

/** oxc's parser. A run that finds every file in the cache never loads it. */
export function loadParser(): typeof Ast {
  return require('oxc-parser') as typeof Ast;
}

/** Parses a file, unless it was last parsed with this very text. */
export function parse(file: string, text: string): ParsedFile {
  let parsed = latest.get(file);
  if (parsed?.scope.text !== text) {
    const { program, errors } = loadParser().parseSync(file, text, {
      sourceType: 'unambiguous',
      preserveParens: false,
    });
    const scope = new Scope(file, text, program.body);
    // The parser is stricter than the compilers that wrote published declarations, and it recovers.
    const error = scope.isAmbient && program.body.length > 0 ? undefined : errors[0];
    if (error) throw errorAt(file, text, error.labels[0]?.start ?? 0, error.message);
    latest.set(file, (parsed = { program, scope }));
  }
  return parsed;
}

import { dirname, join, resolve } from 'node:path';
import { allTokenLists, type SourceToken, splitAtCommas } from './tokenizer.js';

/** A name that an import statement declares. */
export interface ImportedName {
  /** The name in the importing file. */
  readonly local: string;
  /** The name in the imported module, `default` or `*`. */
  readonly imported: string;
  readonly isTypeOnly: boolean;
}

/** A place where source code loads another module. */
export interface SourceImport {
  /** The module as written, without quotes. */
  readonly specifier: string;
  /** `static` is an `import` or `export ... from` statement, and `dynamic` an `import()` call. */
  readonly kind: 'static' | 'require' | 'dynamic';
  /** Whether the whole statement is `import type` or `export type`. */
  readonly isTypeOnly: boolean;
  /** Empty unless this is an `import` statement. */
  readonly names: readonly ImportedName[];
}

/** The imports, re-exports and `require` calls in a file, at any depth. */
export function findImports(tokens: readonly SourceToken[]): SourceImport[] {
  return allTokenLists(tokens).flatMap((list) => list.flatMap((_, index) => importAt(list, index) ?? []));
}

/** The files that a relative specifier can refer to, most likely first. Empty for a package. */
export function candidateFilesOf(specifier: string, importer: string): string[] {
  if (!/^\.\.?(\/|$)/.test(specifier)) return [];
  const path = resolve(dirname(importer), specifier);
  const withExtension = [path, join(path, 'index')].flatMap((stem) => [`${stem}.js`, `${stem}.ts`]);
  return [path, path.replace(/js(x?)$/, 'ts$1'), ...withExtension];
}

function importAt(tokens: readonly SourceToken[], index: number): SourceImport | undefined {
  const keyword = tokens[index]!.text;
  const next = tokens[index + 1];
  if (!next || tokens[index - 1]?.text === '.') return undefined;
  if (keyword !== 'import' && keyword !== 'export' && keyword !== 'require') return undefined;

  if (next.text === '(') {
    const [argument] = next.children;
    if (argument?.kind !== 'string' || keyword === 'export') return undefined;
    const kind = keyword === 'import' ? 'dynamic' : 'require';
    return { specifier: argument.text.slice(1, -1), kind, isTypeOnly: false, names: [] };
  }

  let end = index + 1;
  while (isPartOfClause(tokens[end])) end++;
  const clause = tokens.slice(index + 1, end);
  const source = tokens[end];
  const isSideEffectImport = keyword === 'import' && clause.length === 0;
  if (source?.kind !== 'string' || (clause.pop()?.text !== 'from' && !isSideEffectImport)) return undefined;
  const isTypeOnly = clause[0]?.text === 'type' && clause.length > 1 && clause[1]!.text !== ',';
  const names = keyword === 'import' ? namesIn(clause.slice(isTypeOnly ? 1 : 0), isTypeOnly) : [];
  return { specifier: source.text.slice(1, -1), kind: 'static', isTypeOnly, names };
}

function isPartOfClause(token: SourceToken | undefined): boolean {
  if (token?.kind === 'name') return token.text !== 'import' && token.text !== 'export';
  return token?.text === '{' || token?.text === '*' || token?.text === ',';
}

function namesIn(clause: readonly SourceToken[], isTypeOnly: boolean): ImportedName[] {
  return splitAtCommas(clause).flatMap((item) => {
    const first = item[0]!;
    if (first.kind !== 'group') {
      return { local: item.at(-1)!.text, imported: first.text === '*' ? '*' : 'default', isTypeOnly };
    }
    return splitAtCommas(first.children).map((words) => {
      // `type A` and `type A as B` have an even number of words; `A` and `A as B` an odd one.
      const hasTypeModifier = words.length % 2 === 0;
      const imported = words[hasTypeModifier ? 1 : 0]!.text;
      return { local: words.at(-1)!.text, imported, isTypeOnly: isTypeOnly || hasTypeModifier };
    });
  });
}

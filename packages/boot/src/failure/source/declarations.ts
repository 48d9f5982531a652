import type { SourcePosition } from '@vernal/core';
import { allTokenLists, angleBracketChange, type SourceToken, splitAtCommas } from '@vernal/core/internal';
import type { SourceFiles } from './source-files.js';

type Tokens = readonly SourceToken[];

interface ClassTokens {
  readonly keyword: SourceToken;
  readonly body: Tokens;
}

/** The classes of a file by name. A bundle is searched once, however many beans it declares. */
const classesByFile = new WeakMap<Tokens, Map<string, ClassTokens[]>>();

/** A class, a member or a parameter in a source file. */
export interface Declaration extends SourcePosition {
  /** For a parameter or a field whose type annotation is a single name, that name. */
  readonly typeName?: string | undefined;
}

/**
 * Finds a bean's declaration, or the injection point or method that `point` names. A source map is not enough: it maps
 * the call of the decorator, not the parameter, and some compilers map that call to the end of the class.
 */
export function findDeclaration(files: SourceFiles, near: SourcePosition, label: string, point = ''): Declaration {
  const positionOf = ({ start }: SourceToken): SourcePosition => positionAt(files.text(near.file)!, start, near.file);
  const [className = '', beanMethod] = label.split('.');
  const classes = findClasses(files.tokens(near.file), className);
  const found = classes.findLast(({ keyword }) => positionOf(keyword).line <= near.line) ?? classes[0];
  if (!found) return near;

  const { member, parameter } = parsePoint(point);
  const index = findMember(found.body, beanMethod ?? member);
  if (index < 0) return positionOf(found.keyword);
  const memberTokens = found.body.slice(index);
  if (parameter === undefined) return { ...positionOf(memberTokens[0]!), typeName: typeNameIn(memberTokens) };

  const parameters = findGroup(memberTokens, '(')?.children ?? [];
  const tokens = withoutDecorators(splitAtCommas(parameters, { typeArguments: true })[parameter] ?? []);
  return { ...positionOf(tokens[0] ?? memberTokens[0]!), typeName: typeNameIn(tokens) };
}

/** Whether a file declares a class of this name. */
export function declaresClass(tokens: Tokens, name: string): boolean {
  return findClasses(tokens, name).length > 0;
}

/** Whether a file declares an interface or a type alias of this name. */
export function declaresType(tokens: Tokens, name: string): boolean {
  return allTokenLists(tokens).some((list) =>
    list.some(({ text }, index) => {
      const isAlias = text === 'type' && /^[=<]$/.test(list[index + 2]?.text ?? '');
      return (isAlias || text === 'interface') && list[index + 1]?.text === name;
    }),
  );
}

/** A point is `field mailer`, `constructor parameter 2`, `parameter 1`, `its constructor` or `connect()`. */
function parsePoint(point: string): { member: string | undefined; parameter: number | undefined } {
  const [, field, method] = /^field (.+)$|^([\w$#]+)\(\)$/.exec(point) ?? [];
  const [, number] = /parameter (\d+)$/.exec(point) ?? [];
  return {
    member: field ?? method ?? (point.includes('constructor') ? 'constructor' : undefined),
    parameter: number === undefined ? undefined : Number(number) - 1,
  };
}

function findClasses(tokens: Tokens, name: string): ClassTokens[] {
  if (!classesByFile.has(tokens)) classesByFile.set(tokens, indexClasses(tokens));
  return (
    classesByFile
      .get(tokens)!
      .get(name)
      ?.toSorted((a, b) => a.keyword.start - b.keyword.start) ?? []
  );
}

function indexClasses(tokens: Tokens): Map<string, ClassTokens[]> {
  const classes = new Map<string, ClassTokens[]>();
  for (const list of allTokenLists(tokens)) {
    for (const [index, keyword] of list.entries()) {
      const name = keyword.text === 'class' ? list[index + 1]?.text : undefined;
      if (name === undefined) continue;
      const body = findGroup(list.slice(index), '{')?.children ?? [];
      classes.set(name, [...(classes.get(name) ?? []), { keyword, body }]);
    }
  }
  return classes;
}

/** The first group with this bracket that is not inside type parameters. */
function findGroup(tokens: Tokens, bracket: string): SourceToken | undefined {
  let depth = 0;
  return tokens.find((token) => (depth += angleBracketChange(token)) <= 0 && token.text === bracket);
}

/** The index of a member's name in a class body, or -1. */
function findMember(body: Tokens, name: string | undefined): number {
  return body.findIndex(({ text }, index) => {
    if (text !== name || /^(@|\??\.|:|=|=>|new)$/.test(body[index - 1]?.text ?? '')) return false;
    const next = body[index + 1];
    return !next || next.isFirstOnLine || /^[(<!?:;=]$/.test(next.text);
  });
}

function withoutDecorators(tokens: Tokens): Tokens {
  let index = 0;
  while (tokens[index]?.text === '@') {
    index += 2;
    while (tokens[index]?.text === '.') index += 2;
    if (tokens[index]?.text === '(') index++;
  }
  return tokens.slice(index);
}

function typeNameIn(declaration: Tokens): string | undefined {
  const colon = declaration.findIndex(({ text }) => /^[:;=(]$/.test(text));
  const [name, next] = declaration.slice(colon + 1);
  if (declaration[colon]?.text !== ':' || name?.kind !== 'name') return undefined;
  return !next || next.isFirstOnLine || next.text === ';' || next.text === '=' ? name.text : undefined;
}

function positionAt(source: string, offset: number, file: string): SourcePosition {
  const lines = source.slice(0, offset).split('\n');
  return { file, line: lines.length, column: lines.at(-1)!.length + 1 };
}

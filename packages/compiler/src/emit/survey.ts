import type * as Ast from 'oxc-parser';
import { loadParser, type ParsedFile } from '../types/parse.js';
import type { Scope } from '../types/scope.js';

/** A class, with the scope inside it. */
export interface FoundClass {
  readonly node: Ast.Class;
  readonly scope: Scope;
  /** Whether a function declares it, so that there may be any number of such classes. */
  readonly isNested: boolean;
}

/** The parts of a file that the compiler adds to. */
export interface Survey {
  readonly classes: FoundClass[];
  /** The calls that are written like `tokenOf<T>()`. */
  readonly calls: { readonly node: Ast.CallExpression; readonly scope: Scope }[];
  /** The names that running code uses. An import of one of them is kept. */
  readonly usedNames: Set<string>;
  /** The first `await` outside a function. */
  topLevelAwait?: Ast.Node;
}

const TYPE_KEYS = new Set([
  'typeAnnotation',
  'returnType',
  'typeArguments',
  'typeParameters',
  'superTypeArguments',
  'implements',
]);
const WITHOUT_CODE = new Set([
  'ImportDeclaration',
  'TSInterfaceDeclaration',
  'TSTypeAliasDeclaration',
  'TSDeclareFunction',
]);

/** Walks the code of a file, and none of its types. */
export function survey({ program, scope: top }: ParsedFile): Survey {
  const { visitorKeys } = loadParser();
  const found: Survey = { classes: [], calls: [], usedNames: new Set() };

  function visit(node: Ast.Node, outer: Scope, isNested: boolean): void {
    if (!hasCode(node)) return;
    const scope = outer.enter(node);
    if (node.type === 'Identifier' || node.type === 'JSXIdentifier') found.usedNames.add(node.name);
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression')
      found.classes.push({ node, scope, isNested });
    if (node.type === 'CallExpression' && node.arguments.length === 0 && node.typeArguments?.params.length === 1) {
      found.calls.push({ node, scope });
    }
    if (node.type === 'AwaitExpression' && !isNested) found.topLevelAwait ??= node;
    for (const key of visitorKeys[node.type] ?? []) {
      if (TYPE_KEYS.has(key) || isPlainName(node, key)) continue;
      const children = [Reflect.get(node, key) as Ast.Node | (Ast.Node | null)[] | null].flat();
      for (const child of children) if (child) visit(child, scope, isNested || node.type.includes('Function'));
    }
  }

  visit(program, top, false);
  return found;
}

function hasCode(node: Ast.Node): boolean {
  if (WITHOUT_CODE.has(node.type) || (node.type === 'ExportNamedDeclaration' && node.source)) return false;
  if (node.type === 'ExportSpecifier') return node.exportKind !== 'type';
  if (node.type === 'ExportNamedDeclaration' && !node.declaration) return node.exportKind !== 'type';
  return !(node.type !== 'PropertyDefinition' && 'declare' in node && node.declare);
}

/** The `b` of `a.b` or of `{ b: 1 }` refers to no variable. */
function isPlainName(node: Ast.Node, key: string): boolean {
  return (key === 'property' || key === 'key') && 'computed' in node && !node.computed;
}

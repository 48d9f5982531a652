import type * as Ast from 'oxc-parser';
import { isDeclarationFile } from '../project/paths.js';

/** A name that comes from another module. `name` is absent where it stands for the whole module. */
export interface Import {
  readonly specifier: string;
  readonly name: string | undefined;
  readonly isTypeOnly: boolean;
}

/** An exported name that stands for something in the same file, such as `['Mail', 'Sender']`. */
export interface LocalExport {
  readonly path: readonly string[];
  readonly isTypeOnly: boolean;
}

/** What a file, a namespace, a block or a list of type parameters declares. */
export class Scope {
  /** A name has several declarations where they merge, or where a value and a type share it. */
  readonly declarations = new Map<string, Ast.Node[]>();
  readonly imports = new Map<string, Import>();
  readonly exports = new Map<string, (Import | LocalExport)[]>();
  /** Each `export * from`. */
  readonly stars: Import[] = [];
  /** Each `import A = B.C`. */
  readonly aliases = new Map<string, readonly string[]>();
  /** What `export =` names. */
  exportAssignment: readonly string[] | undefined;
  readonly #children = new Map<Ast.Node, Scope>();

  constructor(
    readonly file: string,
    /** The text of the whole file. */
    readonly text: string,
    statements: readonly Ast.Node[],
    readonly parent?: Scope,
    /** Keeps its names apart from equal ones elsewhere in the file: `Mail.` in a namespace of that name. */
    readonly prefix = '',
    /** Whether it only describes code that exists elsewhere. */
    readonly isAmbient = isDeclarationFile(file),
  ) {
    for (const statement of statements) this.#add(statement);
    // Ambient declarations are exported without saying so, unless their scope lists its exports.
    if (isAmbient && !statements.some(listsExports)) {
      for (const name of this.declarations.keys()) if (!this.exports.has(name)) this.#exportLocal(name, name);
    }
  }

  /** The scope that a node opens inside this one. It is this one where the node opens none. */
  enter(node: Ast.Node): Scope {
    const statements = statementsOf(node);
    if (!statements) return this;
    let child = this.#children.get(node);
    if (!child) {
      const isNamespace = node.type === 'TSModuleDeclaration';
      const prefix = isNamespace ? `${this.prefix}${namespaceNameOf(node)}.` : `${node.start}:`;
      child = new Scope(
        this.file,
        this.text,
        statements,
        this,
        prefix,
        this.isAmbient || (isNamespace && node.declare),
      );
      this.#children.set(node, child);
    }
    return child;
  }

  #add(node: Ast.Node): void {
    switch (node.type) {
      case 'ImportDeclaration':
        return this.#addImports(node);
      case 'TSImportEqualsDeclaration':
        return this.#addImportEquals(node);
      case 'ExportNamedDeclaration':
        return this.#addExports(node);
      case 'ExportDefaultDeclaration':
        return this.#addDefaultExport(node.declaration);
      case 'ExportAllDeclaration': {
        const whole = { specifier: node.source.value, name: undefined, isTypeOnly: node.exportKind === 'type' };
        return node.exported ? append(this.exports, nameOf(node.exported), whole) : void this.stars.push(whole);
      }
      case 'TSExportAssignment':
        this.exportAssignment = pathOf(node.expression);
        return;
      default:
        for (const name of namesDeclaredBy(node)) append(this.declarations, name, node);
    }
  }

  #addImports({ source, specifiers, importKind }: Ast.ImportDeclaration): void {
    for (const each of specifiers) {
      const isNamed = each.type === 'ImportSpecifier';
      const name = isNamed ? nameOf(each.imported) : each.type === 'ImportDefaultSpecifier' ? 'default' : undefined;
      const isTypeOnly = importKind === 'type' || (isNamed && each.importKind === 'type');
      this.imports.set(each.local.name, { specifier: source.value, name, isTypeOnly });
    }
  }

  #addImportEquals({ id, moduleReference: target, importKind }: Ast.TSImportEqualsDeclaration): void {
    if (target.type !== 'TSExternalModuleReference') this.aliases.set(id.name, pathOf(target) ?? []);
    else
      this.imports.set(id.name, {
        specifier: target.expression.value,
        name: undefined,
        isTypeOnly: importKind === 'type',
      });
  }

  #addExports({ declaration, specifiers, source, exportKind }: Ast.ExportNamedDeclaration): void {
    if (declaration) {
      this.#add(declaration);
      const names =
        declaration.type === 'TSImportEqualsDeclaration' ? [declaration.id.name] : namesDeclaredBy(declaration);
      for (const name of names) this.#exportLocal(name, name);
    }
    for (const each of specifiers) {
      const name = nameOf(each.local);
      const isTypeOnly = exportKind === 'type' || each.exportKind === 'type';
      const target = source ? { specifier: source.value, name, isTypeOnly } : { path: [name], isTypeOnly };
      append(this.exports, nameOf(each.exported), target);
    }
  }

  #addDefaultExport(node: Ast.Node): void {
    const path = pathOf(node);
    if (path) return append(this.exports, 'default', { path, isTypeOnly: false });
    const [name = 'default'] = namesDeclaredBy(node);
    append(this.declarations, name, node);
    this.#exportLocal('default', name);
  }

  #exportLocal(exported: string, name: string): void {
    append(this.exports, exported, { path: [name], isTypeOnly: false });
  }
}

/** The names in `A` or `A.B.C`, whether written as a type or as an expression. */
export function pathOf(node: Ast.Node): string[] | undefined {
  if (node.type === 'Identifier') return [node.name];
  const [left, right] =
    node.type === 'TSQualifiedName'
      ? [node.left, node.right]
      : node.type === 'MemberExpression' && !node.computed
        ? [node.object, node.property]
        : [];
  const start = left && pathOf(left);
  return start && [...start, right!.name];
}

/** The name that an import, an export or a member has, as an identifier or in quotes. */
export function nameOf(node: Ast.ModuleExportName): string {
  return node.type === 'Literal' ? node.value : node.name;
}

/** `A.B` for a namespace, and the specifier in quotes for `declare module`. */
function namespaceNameOf({ id }: Ast.TSModuleDeclaration | Ast.TSGlobalDeclaration): string {
  return id.type === 'Literal' ? JSON.stringify(id.value) : pathOf(id)!.join('.');
}

function namesDeclaredBy(node: Ast.Node): string[] {
  switch (node.type) {
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id }) => (id.type === 'Identifier' ? [id.name] : []));
    case 'TSModuleDeclaration':
      return [namespaceNameOf(node)];
    case 'TSTypeParameter':
      return [node.name.name];
    case 'ClassDeclaration':
    case 'FunctionDeclaration':
    case 'TSDeclareFunction':
    case 'TSEnumDeclaration':
    case 'TSInterfaceDeclaration':
    case 'TSTypeAliasDeclaration':
      return node.id ? [node.id.name] : [];
    default:
      return [];
  }
}

function statementsOf(node: Ast.Node): readonly Ast.Node[] | undefined {
  if (node.type === 'BlockStatement' || node.type === 'StaticBlock') return node.body;
  if (node.type === 'SwitchStatement') return node.cases.flatMap(({ consequent }) => consequent);
  if (node.type === 'TSModuleDeclaration') return node.body?.body ?? [];
  return 'typeParameters' in node ? node.typeParameters?.params : undefined;
}

function listsExports(node: Ast.Node): boolean {
  return node.type === 'TSExportAssignment' || (node.type === 'ExportNamedDeclaration' && !node.declaration);
}

function append<V>(lists: Map<string, V[]>, key: string, value: V): void {
  lists.set(key, [...(lists.get(key) ?? []), value]);
}

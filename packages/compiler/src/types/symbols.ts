import { isBuiltin } from 'node:module';
import type * as Ast from 'oxc-parser';
import { isDeclarationFile, isSourceFile } from '../project/paths.js';
import type { Project } from '../project/project.js';
import { parse } from './parse.js';
import type { Import, LocalExport, Scope } from './scope.js';

/** The import through which running code reaches a declaration's value. */
export interface Route {
  readonly importer: string;
  readonly specifier: string;
  /** The export, and then any members of it. */
  readonly path: readonly string[];
  /** The source file that the import leads to. It is absent for compiled code, where only the entry point is known. */
  readonly source: string | undefined;
  /** Whether the value is exported as a type alone. */
  readonly isErased: boolean;
}

/** The declarations of one name. There is no route to those that were found without leaving a file. */
export interface Declared {
  readonly kind: 'declared';
  readonly name: string;
  readonly nodes: readonly Ast.Node[];
  readonly scope: Scope;
  readonly route: Route | undefined;
}

/** What a name stands for. */
export type Resolution =
  | Declared
  | { readonly kind: 'module'; readonly scope: Scope; readonly route: Route }
  /** It comes from code that has no declarations to read: JavaScript, or a module of Node.js. */
  | { readonly kind: 'untyped'; readonly route: Route }
  | { readonly kind: 'global'; readonly path: readonly string[] }
  | { readonly kind: 'missing'; readonly reason: string };

/** A name can stand for a type and for a value, and an inner scope may hide only one of them. */
export type Meaning = 'type' | 'value';

const VALUES_ONLY = ['VariableDeclaration', 'FunctionDeclaration', 'TSDeclareFunction'];
const TYPES_ONLY = ['TSInterfaceDeclaration', 'TSTypeAliasDeclaration', 'TSTypeParameter'];

/** Whether one of these declarations gives its name this meaning. */
export function hasMeaning(nodes: readonly Ast.Node[], meaning: Meaning): boolean {
  return nodes.some(({ type }) => !(meaning === 'type' ? VALUES_ONLY : TYPES_ONLY).includes(type));
}

/** Follows names through scopes, imports, re-exports and namespaces to their declarations. */
export class Symbols {
  /** The names that are being followed, since re-exports may form a cycle. */
  readonly #following = new Set<string>();

  constructor(
    private readonly project: Project,
    private readonly meaning: Meaning,
  ) {}

  /** What `A` or `A.B.C` stands for in a scope. */
  lookUp(path: readonly string[], scope: Scope, route?: Route): Resolution {
    const [name = '', ...members] = path;
    const owner = this.scopeOf(name, scope);
    return owner ? this.membersOf(this.#own(name, owner, route), members) : { kind: 'global', path };
  }

  /** The nearest scope that declares or imports a name. */
  scopeOf(name: string, scope: Scope | undefined): Scope | undefined {
    if (!scope || scope.imports.has(name) || scope.aliases.has(name)) return scope;
    return hasMeaning(scope.declarations.get(name) ?? [], this.meaning) ? scope : this.scopeOf(name, scope.parent);
  }

  /** What an import in a file stands for. `route` is how that file was reached. */
  follow({ specifier, name, isTypeOnly }: Import, importer: string, route?: Route): Resolution {
    const isInCompiledCode = route !== undefined && route.source === undefined;
    const file = isBuiltin(specifier) ? undefined : this.project.resolve('types', specifier, importer);
    const isSource = file && isSourceFile(file) && file === this.project.resolve('code', specifier, importer);
    const next: Route = isInCompiledCode
      ? { ...route, isErased: route.isErased || isTypeOnly }
      : { importer, specifier, path: name ? [name] : [], source: isSource ? file : undefined, isErased: false };

    const scope = file && (isSourceFile(file) || isDeclarationFile(file)) && this.#moduleIn(file, specifier);
    if (scope) return name ? this.#export(name, scope, next) : this.#whole(scope, next);
    if (isBuiltin(specifier) || this.project.resolve('code', specifier, importer))
      return { kind: 'untyped', route: next };
    return { kind: 'missing', reason: `the module '${specifier}' cannot be found` };
  }

  /** What `.A.B` stands for after a module or a namespace. */
  membersOf(owner: Resolution, members: readonly string[]): Resolution {
    return members.reduce((found, name) => {
      if (found.kind === 'missing' || found.kind === 'global') return found;
      const route = found.route && { ...found.route, path: [...found.route.path, name] };
      return this.#member(found, name, route);
    }, owner);
  }

  /** Every name that a module exports a value under. */
  exportedValues(scope: Scope, seen = new Set([scope])): string[] {
    const inherited = scope.stars.flatMap((star) => {
      const found = star.isTypeOnly ? undefined : this.follow(star, scope.file);
      if (found?.kind !== 'module' || seen.has(found.scope)) return [];
      return this.exportedValues(found.scope, seen.add(found.scope)).filter((name) => name !== 'default');
    });
    return [...new Set([...scope.exports.keys(), ...inherited])];
  }

  #own(name: string, scope: Scope, route: Route | undefined): Resolution {
    const nodes = scope.declarations.get(name) ?? [];
    const imported = scope.imports.get(name);
    const alias = scope.aliases.get(name);
    if (hasMeaning(nodes, this.meaning) || !(imported ?? alias)) return { kind: 'declared', name, nodes, scope, route };
    if (imported) return this.follow(imported, scope.file, route);
    return this.#once(scope, `=${name}`, () => this.lookUp(alias!, scope, route));
  }

  #member(owner: Resolution, name: string, route: Route | undefined): Resolution {
    if (owner.kind === 'untyped') return { kind: 'untyped', route: route! };
    if (owner.kind === 'module') return this.#export(name, owner.scope, route);
    if (owner.kind !== 'declared') return owner;
    const namespaces = owner.nodes.filter(({ type }) => type === 'TSModuleDeclaration');
    const found = namespaces.map((node) => this.#export(name, owner.scope.enter(node), route));
    return found.find(isFound) ?? { kind: 'missing', reason: `${owner.name} has no type named ${name}` };
  }

  #whole(scope: Scope, route: Route): Resolution {
    return scope.exportAssignment
      ? this.#local(scope.exportAssignment, scope, route)
      : { kind: 'module', scope, route };
  }

  #export(name: string, scope: Scope, route: Route | undefined): Resolution {
    return this.#once(scope, name, () => {
      const listed = (scope.exports.get(name) ?? []).map((target) => this.#target(target, scope, route));
      const meant = listed.find((each) => each.kind !== 'declared' || hasMeaning(each.nodes, this.meaning));
      if (listed.length > 0) return meant ?? listed[0]!;
      if (scope.exportAssignment) {
        const whole = this.#local(scope.exportAssignment, scope, route);
        return name === 'default' ? whole : this.#member(whole, name, route);
      }
      // The default import of a CommonJS package is its `exports` object.
      if (name === 'default')
        return scope.isAmbient && route ? { kind: 'module', scope, route } : notExported(name, scope);
      return this.#fromStars(name, scope, route);
    });
  }

  #fromStars(name: string, scope: Scope, route: Route | undefined): Resolution {
    let untyped: Resolution | undefined;
    for (const star of scope.stars) {
      const found = this.follow({ ...star, name }, scope.file, route);
      if (found.kind === 'untyped') untyped ??= found;
      else if (isFound(found)) return found;
    }
    return untyped ?? notExported(name, scope);
  }

  #target(target: Import | LocalExport, scope: Scope, route: Route | undefined): Resolution {
    if ('specifier' in target) return this.follow(target, scope.file, route);
    return this.#local(target.path, scope, route && { ...route, isErased: route.isErased || target.isTypeOnly });
  }

  /** An exported path is one name to the importer, so its members do not lengthen the route. */
  #local([name = '', ...members]: readonly string[], scope: Scope, route: Route | undefined): Resolution {
    const owner = scope.declarations.has(name) ? scope : this.scopeOf(name, scope);
    if (!owner) return { kind: 'global', path: [name, ...members] };
    const first = this.#own(name, owner, route);
    const hasOwnRoute = 'route' in first && first.route?.path !== route?.path;
    if (hasOwnRoute) return this.membersOf(first, members);
    return members.reduce((found, member) => this.#member(found, member, route), first);
  }

  /** Older packages wrap their declarations in `declare module 'name' { }`. */
  #moduleIn(file: string, specifier: string): Scope | undefined {
    const text = this.project.read(file);
    if (text === undefined) return undefined;
    const { scope, program } = parse(file, text);
    const isModule = program.body.some(({ type }) => /^(Import|Export|TSExport)/.test(type));
    const wrapper = isModule ? undefined : scope.declarations.get(JSON.stringify(specifier))?.[0];
    return wrapper ? scope.enter(wrapper) : scope;
  }

  #once(scope: Scope, name: string, resolve: () => Resolution): Resolution {
    const key = `${scope.file}#${scope.prefix}${name}`;
    if (this.#following.has(key)) return notExported(name, scope);
    this.#following.add(key);
    try {
      return resolve();
    } finally {
      this.#following.delete(key);
    }
  }
}

function isFound({ kind }: Resolution): boolean {
  return kind !== 'missing';
}

function notExported(name: string, { file }: Scope): Resolution {
  return { kind: 'missing', reason: `${file.split(/[\\/]/).at(-1)} does not export ${name}` };
}

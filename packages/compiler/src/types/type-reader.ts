import { isBuiltin } from 'node:module';
import type * as Ast from 'oxc-parser';
import { isRelative } from '../project/paths.js';
import type { Project } from '../project/project.js';
import { enumOf, heritageOf, literalOf } from './syntax.js';
import { identityOf } from './identity.js';
import { pathOf, type Scope } from './scope.js';
import { isDescriptive, type NamedShape, type Shape, unionOf, unknown, type ValueReference } from './shape.js';
import { type Declared, hasMeaning, type Resolution, type Route, Symbols } from './symbols.js';

/** Where a type is written. */
interface Place {
  readonly scope: Scope;
  /** What the type parameters of the alias around it stand for. */
  readonly typeArguments?: ReadonlyMap<Ast.Node, Shape>;
  /** The import that led into the compiled code which it describes. */
  readonly entry?: Route | undefined;
}

const PRIMITIVES = {
  TSStringKeyword: 'string',
  TSTemplateLiteralType: 'string',
  TSNumberKeyword: 'number',
  TSBooleanKeyword: 'boolean',
  TSBigIntKeyword: 'bigint',
  TSSymbolKeyword: 'symbol',
} as const;

/** Global types that all manner of values have. */
const TOO_GENERAL = ['Object', 'Function', 'String', 'Number', 'Boolean', 'BigInt', 'Symbol'];

/** Reads the types that are written at one place of the file being compiled. */
export class TypeReader {
  readonly #symbols: Symbols;
  /** The aliases that are being read, since one may refer to itself. */
  readonly #reading = new Set<Ast.Node>();

  constructor(
    private readonly project: Project,
    /** The scope that generated code will run in. */
    private readonly scope: Scope,
  ) {
    this.#symbols = new Symbols(project, 'type');
  }

  /** The shape of a type. */
  read(type: Ast.TSType, scope = this.scope): Shape {
    return this.#type(type, { scope });
  }

  /** The interfaces and abstract classes that a class is declared to implement, directly or not. */
  implementedBy(node: Ast.Class): NamedShape[] {
    return this.#supertypes([node], { scope: this.scope }, new Set());
  }

  /** The same for a class or interface that a type names. */
  supertypesOf({ declared, entry }: NamedShape, seen = new Set<Ast.Node>()): NamedShape[] {
    return declared ? this.#supertypes(declared.nodes, { scope: declared.scope, entry }, seen) : [];
  }

  #supertypes(nodes: readonly Ast.Node[], place: Place, seen: Set<Ast.Node>): NamedShape[] {
    return nodes.flatMap((node) => {
      if (seen.has(node)) return [];
      seen.add(node);
      const inner = { ...place, scope: place.scope.enter(node) };
      return heritageOf(node).flatMap(({ type, isBaseClass }) => {
        const path = pathOf(type);
        const shape = path ? this.#reference(path, [], inner) : this.#type(type, inner);
        if (shape.kind !== 'named') return [];
        const classNode = shape.declared?.nodes.find((each): each is Ast.Class => each.type === 'ClassDeclaration');
        const isProvided = !isBaseClass && (shape.id !== undefined || classNode?.abstract);
        return [...(isProvided ? [shape] : []), ...this.supertypesOf(shape, seen)];
      });
    });
  }

  #type(node: Ast.Node, place: Place): Shape {
    if (node.type in PRIMITIVES) return { kind: 'primitive', name: PRIMITIVES[node.type as keyof typeof PRIMITIVES] };
    switch (node.type) {
      case 'TSArrayType':
        return { kind: 'array', of: this.#type(node.elementType, place) };
      case 'TSTypeOperator':
        if (node.operator !== 'readonly') break;
        return this.#type(node.typeAnnotation, place);
      case 'TSUnionType':
        return this.#union(node, place);
      case 'TSLiteralType':
        return literalOf(node.literal) ?? unknown(`${this.#textOf(node, place)} is a literal type`);
      case 'TSFunctionType':
        if (node.params.length > 0) return unknown(`${this.#textOf(node, place)} is a function that takes arguments`);
        return {
          kind: 'provider',
          of: this.#type(node.returnType.typeAnnotation, { ...place, scope: place.scope.enter(node) }),
        };
      case 'TSTypeReference':
        return this.#reference(pathOf(node.typeName) ?? ['this'], node.typeArguments?.params ?? [], place);
      case 'TSImportType':
        return this.#importType(node, place);
    }
    return unknown(`${this.#textOf(node, place)} is not the name of a class or an interface`);
  }

  #union(node: Ast.TSUnionType, place: Place): Shape {
    const members = node.types
      .filter(({ type }) => type !== 'TSUndefinedKeyword' && type !== 'TSNullKeyword')
      .map((each) => this.#type(each, place));
    const present = members.map((each) => (each.kind === 'optional' ? each.of : each));
    const shape = unionOf(present, this.#textOf(node, place));
    const isOptional =
      node.types.some(({ type }) => type === 'TSUndefinedKeyword') || members.some(({ kind }) => kind === 'optional');
    return isOptional ? { kind: 'optional', of: shape } : shape;
  }

  #importType(node: Ast.TSImportType, place: Place): Shape {
    const path = (node.qualifier && pathOf(node.qualifier)) ?? [];
    const whole = { specifier: node.source.value, name: undefined, isTypeOnly: true };
    const found = this.#symbols.membersOf(this.#symbols.follow(whole, place.scope.file), path);
    return this.#resolved(found, path.join('.') || whole.specifier, undefined, node.typeArguments?.params ?? [], place);
  }

  #reference(path: readonly string[], typeArguments: readonly Ast.TSType[], place: Place): Shape {
    const found = this.#symbols.lookUp(path, place.scope);
    const owner = this.#symbols.scopeOf(path[0]!, place.scope);
    const isVisible =
      owner === this.#symbols.scopeOf(path[0]!, this.scope) && !owner?.imports.get(path[0]!)?.isTypeOnly;
    return this.#resolved(found, path.join('.'), isVisible ? path : undefined, typeArguments, place);
  }

  /** `path` is how generated code can write the name, if it can. */
  #resolved(
    found: Resolution,
    name: string,
    path: readonly string[] | undefined,
    typeArguments: readonly Ast.TSType[],
    place: Place,
  ): Shape {
    switch (found.kind) {
      case 'missing':
        return unknown(`${name} cannot be followed, because ${found.reason}`);
      case 'module':
        return unknown(`${name} is a module`);
      case 'global':
        return this.#global(found.path, typeArguments, place);
      case 'untyped': {
        const { specifier, path: exported } = found.route;
        const member = exported.filter((each) => each !== 'default').join('.');
        const id = isBuiltin(specifier) ? `node:${specifier.replace(/^node:/, '')}#${member}` : undefined;
        return { kind: 'named', name, id, value: { path, route: found.route } };
      }
      case 'declared':
        return this.#declared(found, path, typeArguments, place);
    }
  }

  #global(path: readonly string[], typeArguments: readonly Ast.TSType[], place: Place): Shape {
    const name = path.join('.');
    const argument = (index: number): Shape =>
      typeArguments[index] ? this.#type(typeArguments[index], place) : unknown(`${name} lacks a type argument`);
    if (name === 'Array' || name === 'ReadonlyArray') return { kind: 'array', of: argument(0) };
    if (name === 'Promise' || name === 'PromiseLike') return { kind: 'promise', of: argument(0) };
    if (name === 'Record') return { kind: 'record', of: argument(1) };
    if (name === 'Readonly') return argument(0);
    if (TOO_GENERAL.includes(name)) return unknown(`${name} is too general to name a bean`);
    if (typeof Reflect.get(globalThis, name) === 'function')
      return { kind: 'named', name, value: { path: ['globalThis', name] } };
    // `Partial<A>` and `Partial<B>` have nothing in common.
    if (typeArguments.length > 0) return unknown(`${name}<...> is computed from other types`);
    return { kind: 'named', name, id: `global#${name}` };
  }

  #declared(
    found: Declared,
    path: readonly string[] | undefined,
    typeArguments: readonly Ast.TSType[],
    place: Place,
  ): Shape {
    const { nodes, route } = found;
    const name = found.name === 'default' ? (path?.at(-1) ?? 'the default export') : found.name;
    const find = <T extends Ast.Node['type']>(type: T) =>
      nodes.find((node) => node.type === type) as (Ast.Node & { type: T }) | undefined;
    const parameter = find('TSTypeParameter');
    if (parameter) return place.typeArguments?.get(parameter) ?? unknown(`${name} is a type parameter`);
    const enumeration = find('TSEnumDeclaration');
    if (enumeration) return enumOf(enumeration);
    if (!hasMeaning(nodes, 'type')) return unknown(`${name} is a value, not a type`);

    const entry = route && !route.source && !(place.entry && isRelative(route.specifier)) ? route : place.entry;
    const isClass = find('ClassDeclaration') !== undefined;
    const value = isClass || find('VariableDeclaration') ? this.#valueOf(found, path, place) : undefined;
    if (isClass && value) return { kind: 'named', name, value, declared: found, entry };
    if (isClass && !entry && !found.scope.isAmbient) return unknown(`the class ${name} is not exported as a value`);

    const named: NamedShape = {
      kind: 'named',
      name,
      id: identityOf(found, this.project),
      value,
      declared: found,
      entry,
    };
    const alias = find('TSTypeAliasDeclaration');
    if (!alias) return named;
    const given = typeArguments.map((each) => this.#type(each, place));
    const target = this.#alias(alias, given, { scope: found.scope, entry });
    // An alias is known by its own name where a token may share that, or where what it stands for has no name.
    if (value) return target.kind === 'literals' || target.kind === 'primitive' ? target : named;
    if (isDescriptive(target)) return target;
    const isComputed = alias.typeParameters && !['TSTypeLiteral', 'TSFunctionType'].includes(alias.typeAnnotation.type);
    return isComputed ? unknown(`${name}<...> is computed from other types`) : named;
  }

  #alias(node: Ast.TSTypeAliasDeclaration, given: readonly Shape[], place: Place): Shape {
    if (this.#reading.has(node)) return unknown(`${node.id.name} refers to itself`);
    this.#reading.add(node);
    const parameters = node.typeParameters?.params ?? [];
    const typeArguments = new Map(
      given.flatMap((shape, index) => (parameters[index] ? [[parameters[index], shape]] : [])),
    );
    const shape = this.#type(node.typeAnnotation, { ...place, scope: place.scope.enter(node), typeArguments });
    this.#reading.delete(node);
    return shape;
  }

  #valueOf(found: Declared, path: readonly string[] | undefined, { entry }: Place): ValueReference | undefined {
    const { nodes, scope } = found;
    if (scope.file === this.scope.file && !found.route) {
      return path && !nodes.some((node) => 'declare' in node && node.declare) ? { path } : undefined;
    }
    const isOwnRoute = found.route && !(entry && isRelative(found.route.specifier));
    const route = isOwnRoute ? found.route : entry ? this.#routeThrough(entry, found) : routeToExport(found);
    if (!route || route.isErased) return undefined;
    const hasCode = route.source ?? this.project.resolve('code', route.specifier, route.importer);
    return hasCode ? { path, route } : undefined;
  }

  /** A name that a package uses inside itself can be reached only if its entry point exports that too. */
  #routeThrough({ specifier, importer }: Route, { name, nodes }: Declared): Route | undefined {
    const exported = this.#symbols.follow({ specifier, name, isTypeOnly: false }, importer);
    return exported.kind === 'declared' && exported.nodes === nodes ? exported.route : undefined;
  }

  #textOf({ start, end }: Ast.Node, { scope }: Place): string {
    const written = scope.text.slice(start, end).replace(/\s+/g, ' ');
    return written.length > 60 ? `${written.slice(0, 57)}...` : written;
  }
}

/** The route to a declaration of a source file, through that file's own exports. */
function routeToExport({ name, scope }: Declared): Route | undefined {
  const isIt = (target: object): boolean =>
    'path' in target && String(target.path) === name && !Reflect.get(target, 'isTypeOnly');
  const [exported] = [...scope.exports].find(([, targets]) => targets.some(isIt)) ?? [];
  if (exported === undefined || scope.parent || scope.isAmbient) return undefined;
  return { importer: scope.file, specifier: scope.file, source: scope.file, path: [exported], isErased: false };
}

import { UNDEFINED_ARGUMENT } from '../decorators/inject.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { erasureOf } from '../definitions/erasure.js';
import { preferGivenNames, type Registry } from '../definitions/registry.js';
import { Logger } from '../support/diagnostics/logger.js';
import type { StartupWarnings } from '../support/diagnostics/startup-warnings.js';
import type { Environment } from '../environment/environment.js';
import { MissingPropertyError } from '../environment/errors.js';
import { propertyTypeOf } from '../environment/property-type.js';
import type { BeanQuery, ErasureCause } from '../definitions/errors/wiring-errors.js';
import { DependencyForm, type DependencySpec, type DependencyRequest } from '../definitions/dependency.js';
import { isToken, type Token } from '../support/token.js';
import type { TsyringeBridge } from './tsyringe/bridge.js';
import { type DependencyDescriptor, NOT_EMITTED } from './dependency-descriptors.js';
import { NOTHING, type InjectionPoint, type ResolvedDependency } from './planned-bean.js';
import { meets, queryFor, preferredCandidates } from './selection.js';
import { hasDefaultValue } from './source-text.js';

/** Why a demand has no dependency. It becomes an error once the plan can tell which beans lead to it. */
export type Fault =
  | { readonly kind: 'missing'; readonly query: BeanQuery }
  | { readonly kind: 'ambiguous'; readonly query: BeanQuery; readonly rivals: readonly BeanDefinition[] }
  | { readonly kind: 'erased'; readonly erasure: ErasureCause }
  | { readonly kind: 'setting'; readonly cause: unknown };

/** What became of one dependency. */
export interface Resolution {
  readonly point: InjectionPoint;
  readonly dependency: ResolvedDependency | Fault;
}

/** What dependencies are resolved against. */
export interface Sources {
  readonly registry: Registry;
  readonly environment: Environment;
  readonly fallback: TsyringeBridge;
  readonly getLogger: (name: string) => Logger;
  readonly warnings: StartupWarnings;
}

const BARE_KEY = /^[\w-]+(\.[\w-]+)+$/;

/** Whether resolving failed. */
export function isFault(result: ResolvedDependency | Fault): result is Fault {
  return (
    result.kind === 'missing' || result.kind === 'ambiguous' || result.kind === 'erased' || result.kind === 'setting'
  );
}

/** Resolves the demands of one bean. */
export class Resolver {
  constructor(
    private readonly sources: Sources,
    private readonly asker: BeanDefinition,
  ) {}

  /** The dependency for a demand. A parameter with a default value gets nothing in place of what is absent. */
  resolve({ point, isExplicit, need, emitted, callable }: DependencyDescriptor): ResolvedDependency | Fault {
    const result = isExplicit ? this.#need(need, emitted) : this.#emitted(emitted);
    const isUnmet = isAbsent(result) || (result.kind === 'erased' && !isExplicit);
    return isUnmet && callable && hasDefaultValue(callable, point as number) ? NOTHING : result;
  }

  /** What has to come first although it is no argument: `dependsOn`, and the bean that makes this one. */
  resolvePrerequisites(): Resolution[] {
    const { recipe, dependsOn } = this.asker;
    const resolved: Resolution[] = [];
    dependsOn.forEach((key) =>
      resolved.push(...this.#dependsOn(key).map((dependency) => ({ point: 'dependsOn' as const, dependency }))),
    );
    if (recipe.kind === 'method' && !recipe.member.isStatic) resolved.push(wired('owner', recipe.owner));
    if (recipe.kind === 'product') resolved.push(wired('owner', recipe.factory));
    if (recipe.kind === 'foreign') resolved.push(...recipe.uses.map((used) => wired('dependsOn', used)));
    return resolved;
  }

  /** The wires of one entry of `dependsOn`, which waits for every bean of a token. */
  #dependsOn(key: Token | string | undefined): (ResolvedDependency | Fault)[] {
    if (key === undefined) return [{ kind: 'erased', erasure: 'undefined' }];
    const found = this.sources.registry.find(key);
    if (found.length === 0) return [{ kind: 'missing', query: queryFor(key) }];
    const others = found.filter((definition) => definition !== this.asker);
    return (others.length > 0 ? others : found).map((definition) => this.#link(definition, undefined));
  }

  #emitted(type: unknown): ResolvedDependency | Fault {
    const erasure = type === NOT_EMITTED ? 'no-metadata' : erasureOf(type);
    return erasure ? { kind: 'erased', erasure } : this.#one(type as Token);
  }

  #need(need: DependencySpec | undefined, emitted: unknown, isLate = false): ResolvedDependency | Fault {
    if (need instanceof DependencyForm) return this.#request(need.request, emitted, isLate);
    return keyFault(need) ?? this.#one(need!);
  }

  #request(request: DependencyRequest, emitted: unknown, isLate: boolean): ResolvedDependency | Fault {
    switch (request.kind) {
      case 'all':
        return keyFault(request.key) ?? this.#all(request.key, isLate);
      case 'named':
        return keyFault(request.token) ?? this.#one(request.token, request.name);
      case 'optional': {
        const result = this.#need(request.of, emitted, isLate);
        if (isLate && result.kind === 'supplied') return { kind: 'supplied', get: () => unlessUnset(result.get) };
        return isAbsent(result) ? NOTHING : result;
      }
      case 'provider': {
        const result = this.#need(request.of, NOT_EMITTED, true);
        return isFault(result) ? result : { kind: 'provider', of: direct(result) };
      }
      case 'lazy': {
        const need = request.of();
        const result = this.#need(need, NOT_EMITTED, true);
        if (isFault(result) || result === NOTHING || result.kind === 'proxy') return result;
        return { kind: 'proxy', of: result, type: isToken(need) ? need : undefined };
      }
      case 'value': {
        const type = request.type ?? (emitted === NOT_EMITTED ? undefined : propertyTypeOf(emitted));
        const get = (): unknown => this.sources.environment.resolveValue(request.expression, type);
        try {
          if (BARE_KEY.test(request.expression)) this.#warnIfSet(request.expression);
          // A setting behind a provider may appear only after the start, as the server's port does.
          if (!isLate) get();
          return { kind: 'supplied', get };
        } catch (cause) {
          return { kind: 'setting', cause };
        }
      }
    }
  }

  /** Text without a placeholder is injected as it is, which is hardly meant where it is the key of a setting. */
  #warnIfSet(key: string): void {
    const { environment, getLogger } = this.sources;
    if (!environment.containsProperty(key)) return;
    getLogger(this.asker.label).warn(`'${key}' is injected as that very text. For the setting, write '\${${key}}'.`);
  }

  #one(key: Token | string | symbol, name?: string): ResolvedDependency | Fault {
    const { registry, fallback: tsyringe, getLogger } = this.sources;
    let found = tsyringe.beansFor(key);
    if (name !== undefined) found = preferGivenNames(found.filter((definition) => meets(definition, { name })));
    if (found.length > 1 && isToken(key)) found = preferredCandidates(this.#preferOthers(found), registry);
    if (found.length === 1) return this.#link(found[0]!, isToken(key) ? key : undefined);

    const query = { ...queryFor(typeof key === 'symbol' ? String(key) : key), ...(name !== undefined && { name }) };
    if (found.length > 1) return { kind: 'ambiguous', query, rivals: found };
    if (key === Logger && name === undefined) {
      const { recipe, label } = this.asker;
      return { kind: 'supplied', get: () => getLogger(recipe.kind === 'method' ? recipe.host.name : label) };
    }
    const foreign = name === undefined ? tsyringe.findInRoot(key, false, this.asker) : undefined;
    return foreign ? { kind: 'bean', definition: foreign } : { kind: 'missing', query };
  }

  #all(key: Token | string | symbol, isLate: boolean): ResolvedDependency {
    const { fallback: tsyringe } = this.sources;
    const elements = tsyringe.beansFor(key).filter((definition) => definition !== this.asker);
    const found = isLate ? elements : this.#preferOthers(elements);
    const foreign = found.length === 0 ? tsyringe.findInRoot(key, true, this.asker) : undefined;
    if (foreign) return { kind: 'bean', definition: foreign };
    const type = isToken(key) ? key : undefined;
    return {
      kind: 'list',
      items: found.map((definition) => ({ definition, dependency: this.#link(definition, type) })),
    };
  }

  /** A bean of a shorter scope is reached through a stand-in, so that the asker never holds on to one of them. */
  #link(definition: BeanDefinition, type: Token | undefined): ResolvedDependency {
    const { scope } = definition;
    const dependency: ResolvedDependency = { kind: 'bean', definition };
    if (scope === 'singleton' || scope === 'prototype' || scope === this.asker.scope) return dependency;
    return { kind: 'proxy', of: dependency, type: typeof definition.type === 'function' ? definition.type : type };
  }

  /** A bean is given itself, or what its own methods make, only where nothing else will do. */
  #preferOthers(found: readonly BeanDefinition[]): readonly BeanDefinition[] {
    const { asker } = this;
    const others = found.filter(
      (each) => each !== asker && !(each.recipe.kind === 'method' && each.recipe.owner === asker),
    );
    return others.length > 0 ? others : found;
  }
}

function wired(point: InjectionPoint, definition: BeanDefinition): Resolution {
  return { point, dependency: { kind: 'bean', definition } };
}

/** Whether there is no such bean or setting. */
function isAbsent(result: ResolvedDependency | Fault): boolean {
  return result.kind === 'missing' || (result.kind === 'setting' && isUnset(result.cause));
}

/** A setting that refers to a missing one is broken, rather than unset. */
function isUnset(error: unknown): boolean {
  return error instanceof MissingPropertyError && !error.neededBy;
}

function unlessUnset(get: () => unknown): unknown {
  try {
    return get();
  } catch (error) {
    if (isUnset(error)) return undefined;
    throw error;
  }
}

/** A provider looks its beans up on each call, so it needs no stand-in for a scoped one. */
function direct(dependency: ResolvedDependency): ResolvedDependency {
  if (dependency.kind === 'list')
    return { kind: 'list', items: dependency.items.map((item) => ({ ...item, dependency: direct(item.dependency) })) };
  return dependency.kind === 'proxy' ? dependency.of : dependency;
}

function keyFault(key: unknown): Fault | undefined {
  if (key === undefined || key === null || key === UNDEFINED_ARGUMENT) return { kind: 'erased', erasure: 'undefined' };
  if (key === Object || key === Function) return { kind: 'erased', erasure: erasureOf(key)! };
  return undefined;
}

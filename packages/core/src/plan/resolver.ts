import { UNDEFINED_ARGUMENT } from '../decorators/inject.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { erasureOf } from '../definitions/erasure.js';
import { preferGivenNames, type Registry } from '../definitions/registry.js';
import { Logger } from '../support/diagnostics/logger.js';
import type { StartupWarnings } from '../support/diagnostics/startup-warnings.js';
import type { Environment } from '../environment/environment.js';
import { MissingPropertyError } from '../environment/errors.js';
import type { BeanQuery, ErasureCause } from '../definitions/errors/wiring-errors.js';
import { DependencyForm, type DependencySpec, type DependencyRequest } from '../definitions/dependency.js';
import { type Class, isToken, type Token } from '../support/token.js';
import type { DependencyKey, FallbackResolver } from './fallback-resolver.js';
import { type DependencyDescriptor, NOT_EMITTED } from './dependency-descriptors.js';
import { NOTHING, type InjectionPoint, type ResolvedDependency } from './planned-bean.js';
import { matchesQuery, queryFor, preferredCandidates } from './selection.js';
import { warnIfNameMayBeMinified } from '../collect/checks/minified-names.js';
import { declarationOf } from '../definitions/declarations/declaration.js';
import { isErasedByImportCycle, warnIfBeanWasMeant } from './checks/default-values.js';
import { warnIfComponentOfOtherFramework } from './checks/other-frameworks.js';
import { type Callable, hasDefaultValue } from './parameters.js';
import { targetTypeOf, valueDependency } from './value-injection.js';
import { dependencyOfType, Unwired } from '../definitions/compiled-wiring.js';
import { isCompiledType } from '../metadata/compiled-type.js';

/** Why a dependency was not resolved. It becomes an error once the plan shows which beans depend on this one. */
export type ResolutionFailure =
  | { readonly kind: 'missing'; readonly query: BeanQuery }
  | { readonly kind: 'ambiguous'; readonly query: BeanQuery; readonly candidates: readonly BeanDefinition[] }
  | { readonly kind: 'erased'; readonly erasure: ErasureCause; readonly reason?: string | undefined }
  | { readonly kind: 'setting'; readonly cause: unknown };

/** The result of resolving one dependency. */
export interface Resolution {
  readonly point: InjectionPoint;
  readonly dependency: ResolvedDependency | ResolutionFailure;
}

/** What dependencies are resolved against. */
export interface ResolverInputs {
  readonly registry: Registry;
  readonly environment: Environment;
  readonly fallback: FallbackResolver;
  readonly getLogger: (name: string) => Logger;
  readonly warnings: StartupWarnings;
}

const BARE_KEY = /^[\w-]+(\.[\w-]+)+$/;

/** Whether resolving failed. */
export function isFailure(result: ResolvedDependency | ResolutionFailure): result is ResolutionFailure {
  return (
    result.kind === 'missing' || result.kind === 'ambiguous' || result.kind === 'erased' || result.kind === 'setting'
  );
}

/** Resolves the dependencies of one bean. */
export class Resolver {
  constructor(
    private readonly inputs: ResolverInputs,
    private readonly dependent: BeanDefinition,
  ) {}

  /** Resolves one dependency. A parameter with a default value receives `undefined` if its dependency is absent. */
  resolve(descriptor: DependencyDescriptor): ResolvedDependency | ResolutionFailure {
    const { point, isExplicit, spec, emitted, callable } = descriptor;
    const result = isExplicit ? this.#resolveSpec(spec, targetTypeOf(descriptor)) : this.#resolveEmitted(emitted);
    const isUnmet =
      isAbsent(result) ||
      (!isExplicit && result.kind === 'list' && result.items.length === 0) ||
      (result.kind === 'erased' && !isExplicit);
    if (!isUnmet || !callable || !hasDefaultValue(callable, point as number)) return result;
    // The compiler package knows the real type, so what it could not resolve is certainly not a bean.
    const isTypeUnknown = result.kind === 'erased' && !isCompiledType(emitted);
    return isTypeUnknown ? this.#keepDefault(callable, point as number, result.erasure) : this.#absent(result);
  }

  /** A parameter of unknown type keeps its default value, unless an import cycle has hidden the class of a bean. */
  #keepDefault(callable: Callable, index: number, erasure: ErasureCause): ResolvedDependency | ResolutionFailure {
    if (erasure === 'primitive' || erasure === 'array' || erasure === 'promise') return NOTHING;
    const { registry, warnings } = this.inputs;
    const { position } = declarationOf(callable as Class)?.origin ?? this.dependent;
    if (erasure !== 'no-metadata' && isErasedByImportCycle(position, index, registry)) {
      return { kind: 'erased', erasure: 'undefined' };
    }
    warnIfBeanWasMeant(this.dependent, callable, index, registry, warnings);
    return NOTHING;
  }

  /** The value of an optional dependency that is absent. */
  #absent(result: ResolvedDependency | ResolutionFailure): ResolvedDependency {
    if (result.kind === 'missing' && result.query.name !== undefined) {
      const { registry, warnings } = this.inputs;
      const { name, token } = result.query;
      warnIfNameMayBeMinified(this.dependent, name, token ? registry.find(token) : registry.definitions, warnings);
    }
    return NOTHING;
  }

  /** The beans that must exist first but are not injected: `dependsOn`, and the bean that creates this one. */
  resolvePrerequisites(): Resolution[] {
    const { recipe, dependsOn } = this.dependent;
    const resolved: Resolution[] = [];
    dependsOn.forEach((key) =>
      resolved.push(...this.#resolveDependsOn(key).map((dependency) => ({ point: 'dependsOn' as const, dependency }))),
    );
    if (recipe.kind === 'method' && !recipe.member.isStatic) resolved.push(directDependency('owner', recipe.owner));
    if (recipe.kind === 'product') resolved.push(directDependency('owner', recipe.factory));
    if (recipe.kind === 'foreign') resolved.push(...recipe.uses.map((used) => directDependency('dependsOn', used)));
    return resolved;
  }

  /** Resolves one entry of `dependsOn` to every bean that matches it. */
  #resolveDependsOn(key: Token | string | undefined): (ResolvedDependency | ResolutionFailure)[] {
    if (key === undefined) return [{ kind: 'erased', erasure: 'undefined' }];
    const found = this.inputs.registry.find(key);
    if (found.length === 0) return [{ kind: 'missing', query: queryFor(key) }];
    const others = found.filter((definition) => definition !== this.dependent);
    return (others.length > 0 ? others : found).map((definition) => this.#referenceTo(definition, undefined));
  }

  #resolveEmitted(type: unknown): ResolvedDependency | ResolutionFailure {
    if (isCompiledType(type)) {
      const dependency = dependencyOfType(type);
      return dependency instanceof Unwired ? dependency : this.#resolveSpec(dependency, NOT_EMITTED);
    }
    const erasure = type === NOT_EMITTED ? 'no-metadata' : erasureOf(type);
    return erasure ? { kind: 'erased', erasure } : this.#resolveOne(type as Token);
  }

  #resolveSpec(
    spec: DependencySpec | undefined,
    emitted: unknown,
    isDeferred = false,
  ): ResolvedDependency | ResolutionFailure {
    if (spec instanceof DependencyForm) return this.#resolveRequest(spec.request, emitted, isDeferred);
    return checkKeyIsUsable(spec) ?? this.#resolveOne(spec!);
  }

  #resolveRequest(
    request: DependencyRequest,
    emitted: unknown,
    isDeferred: boolean,
  ): ResolvedDependency | ResolutionFailure {
    switch (request.kind) {
      case 'all':
        return checkKeyIsUsable(request.key) ?? this.#resolveAll(request.key, isDeferred);
      case 'named':
        return checkKeyIsUsable(request.token) ?? this.#resolveOne(request.token, request.name);
      case 'optional': {
        const result = this.#resolveSpec(request.of, emitted, isDeferred);
        if (isDeferred && result.kind === 'supplied') return { kind: 'supplied', get: () => unlessUnset(result.get) };
        return isAbsent(result) ? this.#absent(result) : result;
      }
      case 'provider': {
        const result = this.#resolveSpec(request.of, NOT_EMITTED, true);
        return isFailure(result) ? result : { kind: 'provider', of: withoutProxies(result) };
      }
      case 'lazy': {
        const spec = request.of();
        const result = this.#resolveSpec(spec, NOT_EMITTED, true);
        if (isFailure(result) || result === NOTHING || result.kind === 'proxy') return result;
        return { kind: 'proxy', of: result, type: isToken(spec) ? spec : undefined };
      }
      case 'value': {
        const dependency = valueDependency(request, emitted, this.inputs, this.dependent);
        try {
          if (BARE_KEY.test(request.expression)) this.#warnIfSet(request.expression);
          // A setting behind a provider may appear only after the start, as the server's port does.
          if (!isDeferred) dependency.get();
          return dependency;
        } catch (cause) {
          return { kind: 'setting', cause };
        }
      }
    }
  }

  /** Text without a placeholder is injected as it is. That is probably a mistake if a setting has this key. */
  #warnIfSet(key: string): void {
    const { environment, getLogger } = this.inputs;
    if (!environment.containsProperty(key)) return;
    getLogger(this.dependent.label).warn(
      `'${key}' is injected as that very text. For the setting, write '\${${key}}'.`,
    );
  }

  #resolveOne(key: DependencyKey, name?: string): ResolvedDependency | ResolutionFailure {
    const { registry, fallback } = this.inputs;
    let found = this.#beansOf(key);
    if (name !== undefined) {
      found = preferGivenNames(found.filter((definition) => matchesQuery(definition, { name })));
    } else if (key === Logger && found.length === 0) {
      return this.#ownLogger();
    } else if (fallback.has(key)) {
      found = fallback.find(key, found, this.dependent);
    }
    if (found.length > 1 && isToken(key)) found = preferredCandidates(key, this.#preferOthers(found), registry);
    if (found.length === 1) return this.#referenceTo(found[0]!, isToken(key) ? key : undefined);

    if (found.length === 0 && typeof key === 'function')
      warnIfComponentOfOtherFramework(key, this.dependent, this.inputs.warnings);
    const query = { ...queryFor(typeof key === 'symbol' ? String(key) : key), ...(name !== undefined && { name }) };
    return found.length > 1 ? { kind: 'ambiguous', query, candidates: found } : { kind: 'missing', query };
  }

  #resolveAll(key: DependencyKey, isDeferred: boolean): ResolvedDependency {
    const { fallback } = this.inputs;
    const others = this.#beansOf(key).filter((definition) => definition !== this.dependent);
    const beans = isDeferred ? others : this.#preferOthers(others);
    const found = fallback.has(key) ? fallback.findAll(key, beans, this.dependent) : { items: beans };
    if ('array' in found) return { kind: 'bean', definition: found.array };
    const type = isToken(key) ? key : undefined;
    const items = found.items.map((definition) => ({ definition, dependency: this.#referenceTo(definition, type) }));
    // A factory in the other container may return one of the beans.
    return { kind: 'list', items, isDistinct: found.items !== beans };
  }

  #beansOf(key: DependencyKey): readonly BeanDefinition[] {
    return typeof key === 'symbol' ? [] : this.inputs.registry.find(key);
  }

  #ownLogger(): ResolvedDependency {
    const { recipe, label } = this.dependent;
    const { getLogger } = this.inputs;
    return { kind: 'supplied', get: () => getLogger(recipe.kind === 'method' ? recipe.host.name : label) };
  }

  /** A bean of another scope is injected as a proxy, so that the dependent bean never keeps one instance of it. */
  #referenceTo(definition: BeanDefinition, type: Token | undefined): ResolvedDependency {
    const { scope } = definition;
    const dependency: ResolvedDependency = { kind: 'bean', definition };
    if (scope === 'singleton' || scope === 'prototype' || scope === this.dependent.scope) return dependency;
    return { kind: 'proxy', of: dependency, type: typeof definition.type === 'function' ? definition.type : type };
  }

  /** Excludes the dependent bean and the beans of its own `@Bean` methods, unless nothing else matches. */
  #preferOthers(found: readonly BeanDefinition[]): readonly BeanDefinition[] {
    const { dependent } = this;
    const others = found.filter(
      (each) => each !== dependent && !(each.recipe.kind === 'method' && each.recipe.owner === dependent),
    );
    return others.length > 0 ? others : found;
  }
}

function directDependency(point: InjectionPoint, definition: BeanDefinition): Resolution {
  return { point, dependency: { kind: 'bean', definition } };
}

/** Whether there is no such bean or setting. */
function isAbsent(result: ResolvedDependency | ResolutionFailure): boolean {
  return result.kind === 'missing' || (result.kind === 'setting' && isUnset(result.cause));
}

/** Whether a setting is missing. One whose value refers to a missing setting is invalid instead. */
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

/** A provider looks its beans up on each call, so it needs no proxy for a scoped bean. */
function withoutProxies(dependency: ResolvedDependency): ResolvedDependency {
  if (dependency.kind === 'list')
    return {
      ...dependency,
      items: dependency.items.map((item) => ({ ...item, dependency: withoutProxies(item.dependency) })),
    };
  return dependency.kind === 'proxy' ? dependency.of : dependency;
}

function checkKeyIsUsable(key: unknown): ResolutionFailure | undefined {
  if (key === undefined || key === null || key === UNDEFINED_ARGUMENT) return { kind: 'erased', erasure: 'undefined' };
  if (key === Object || key === Function) return { kind: 'erased', erasure: erasureOf(key)! };
  return undefined;
}

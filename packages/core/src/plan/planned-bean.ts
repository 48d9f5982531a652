import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { MemberDeclaration } from '../definitions/declarations/declaration.js';
import type { AnnotationPlan } from './annotations/annotation-planner.js';
import type { Token } from '../support/token.js';

/** A resolved dependency: what to inject, with every choice already made. */
export type ResolvedDependency =
  | { readonly kind: 'bean'; readonly definition: BeanDefinition }
  | {
      readonly kind: 'list';
      /** Whether an object that several items give is included only once. */
      readonly isDistinct?: boolean;
      readonly items: readonly { readonly definition: BeanDefinition; readonly dependency: ResolvedDependency }[];
    }
  | { readonly kind: 'provider'; readonly of: ResolvedDependency }
  | { readonly kind: 'proxy'; readonly of: ResolvedDependency; readonly type: Token | undefined }
  /** A value that is not a bean: a setting, a logger or `undefined`. */
  | {
      readonly kind: 'supplied';
      readonly get: () => unknown;
      /** Replaces `get` for a field whose initial value decides the type of a setting. */
      readonly getFor?: (initial: unknown) => unknown;
    };

/** Where a bean has a dependency: a parameter's index, a field, or a relation that injects nothing. */
export type InjectionPoint = number | MemberDeclaration | 'interceptor' | 'dependsOn' | 'owner';

/** One resolved dependency of a bean. */
export interface Injection {
  readonly point: InjectionPoint;
  readonly dependency: ResolvedDependency;
}

/** One bean in the plan. */
export interface PlannedBean {
  readonly definition: BeanDefinition;
  /** Interceptors and `dependsOn`, then the owner, the parameters and the fields. */
  readonly injections: readonly Injection[];
  /**
   * The beans that must be ready first, in the order of `injections`. Those behind a provider or proxy are left out.
   */
  readonly needs: readonly BeanDefinition[];
  /** Absent if its declared class has no annotation. */
  readonly annotations: AnnotationPlan | undefined;
  /** The instance that was read from settings. */
  readonly settings: object | undefined;
  /** The beans that it is created together with, in order, because their fields form an allowed cycle. */
  cycle?: readonly PlannedBean[];
}

/** Every bean with its resolved dependencies, in registration order. */
export type Plan = ReadonlyMap<BeanDefinition, PlannedBean>;

/** The result for an optional dependency that is absent. */
export const NOTHING: ResolvedDependency = { kind: 'supplied', get: () => undefined };

/** The beans that a dependency refers to. Those behind a provider or a proxy are included only if `deferred` is set. */
export function beansOf(dependency: ResolvedDependency, deferred: boolean): BeanDefinition[] {
  if (dependency.kind === 'bean') return [dependency.definition];
  if (dependency.kind === 'list') return dependency.items.flatMap((item) => beansOf(item.dependency, deferred));
  return dependency.kind !== 'supplied' && deferred ? beansOf(dependency.of, deferred) : [];
}

/** The beans that must be ready before these injections can be made. */
export function needsOf(injections: readonly Injection[]): BeanDefinition[] {
  return injections.every(isDirect)
    ? injections.map(({ dependency }) => dependency.definition)
    : injections.flatMap(({ dependency }) => beansOf(dependency, false));
}

/** Every bean that a planned bean may use, now or later. */
export function usesOf({ injections, needs }: PlannedBean): readonly BeanDefinition[] {
  return injections.every(isDirect) ? needs : injections.flatMap(({ dependency }) => beansOf(dependency, true));
}

function isDirect(injection: Injection): injection is Injection & { dependency: { kind: 'bean' } } {
  return injection.dependency.kind === 'bean';
}

/** An injection point as messages name it. */
export function describePoint(definition: BeanDefinition, point: InjectionPoint): string {
  const { recipe } = definition;
  if (typeof point === 'number') return `${recipe.kind === 'class' ? 'constructor ' : ''}parameter ${point + 1}`;
  return typeof point === 'string' ? point : `field ${String(point.name)}`;
}

/** A list in which each object appears once. Equal primitives are kept, since they can come from different sources. */
export function withoutRepeatedObjects(values: readonly unknown[]): unknown[] {
  return values.filter((value, index) => Object(value) !== value || values.indexOf(value) === index);
}

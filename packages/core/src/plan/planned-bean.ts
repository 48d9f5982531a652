import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { MemberDeclaration } from '../definitions/declarations/declaration.js';
import type { Token } from '../support/token.js';

/** A dependency once it is resolved: what to hand over, with every choice already made. */
export type ResolvedDependency =
  | { readonly kind: 'bean'; readonly definition: BeanDefinition }
  | {
      readonly kind: 'list';
      readonly items: readonly { readonly definition: BeanDefinition; readonly wire: ResolvedDependency }[];
    }
  | { readonly kind: 'provider'; readonly of: ResolvedDependency }
  | { readonly kind: 'stand-in'; readonly of: ResolvedDependency; readonly type: Token | undefined }
  /** No bean: a setting, a logger, or nothing. */
  | { readonly kind: 'supplied'; readonly get: () => unknown };

/** Where a bean takes a dependency: a parameter's index, a field, or a reason that involves no injection. */
export type Point = number | MemberDeclaration | 'dependsOn' | 'owner';

/** One resolved dependency of a bean. */
export interface Injection {
  readonly point: Point;
  readonly wire: ResolvedDependency;
}

/** One bean in the plan. */
export interface PlannedBean {
  readonly definition: BeanDefinition;
  /** `dependsOn`, then the owner, the parameters and the fields. */
  readonly injections: readonly Injection[];
  /** The beans that must be ready first: one for each `bean` wire that is not deferred, in the same order. */
  readonly needs: readonly BeanDefinition[];
  /** The instance that was read from settings. */
  readonly settings: object | undefined;
  /** The beans that it is created together with, in order, because their fields form an allowed cycle. */
  circle?: readonly PlannedBean[];
}

/** Every bean with its resolved dependencies, in registration order. */
export type Plan = ReadonlyMap<BeanDefinition, PlannedBean>;

/** The wire of a dependency that may go unmet and does. */
export const NOTHING: ResolvedDependency = { kind: 'supplied', get: () => undefined };

/** The beans that a wire leads to. Those behind a provider or a stand-in count only if `deferred` is set. */
export function beansOf(wire: ResolvedDependency, deferred: boolean): BeanDefinition[] {
  if (wire.kind === 'bean') return [wire.definition];
  if (wire.kind === 'list') return wire.items.flatMap((item) => beansOf(item.wire, deferred));
  return wire.kind !== 'supplied' && deferred ? beansOf(wire.of, deferred) : [];
}

/** The beans that must be ready before these injections can be made. */
export function needsOf(injections: readonly Injection[]): BeanDefinition[] {
  return injections.every(isDirect)
    ? injections.map(({ wire }) => wire.definition)
    : injections.flatMap(({ wire }) => beansOf(wire, false));
}

/** Every bean that a planned bean may use, now or later. */
export function usesOf({ injections, needs }: PlannedBean): readonly BeanDefinition[] {
  return injections.every(isDirect) ? needs : injections.flatMap(({ wire }) => beansOf(wire, true));
}

function isDirect(injection: Injection): injection is Injection & { wire: { kind: 'bean' } } {
  return injection.wire.kind === 'bean';
}

/** A point as messages name it. */
export function describePoint(definition: BeanDefinition, point: Point): string {
  const { recipe } = definition;
  if (typeof point === 'number') return `${recipe.kind === 'class' ? 'constructor ' : ''}parameter ${point + 1}`;
  return typeof point === 'string' ? point : `field ${String(point.name)}`;
}

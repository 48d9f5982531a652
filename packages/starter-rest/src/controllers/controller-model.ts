import type { AnnotationUse, BeanDefinition, BeanFactory, Environment } from '@vernal/boot';
import {
  ControllerAnnotation,
  ROUTE_ANNOTATIONS,
  type RouteDeclaration,
  SkipGlobalGuards,
  UseGuards,
} from './annotations.js';
import { joinPaths } from './paths.js';
import type { GuardKey } from './route-options.js';

/** One route of a controller, as its decorators declare it. */
export interface ControllerRoute extends RouteDeclaration {
  /** The controller's prefix and the route's own path, without `vernal.rest.base-path`. */
  readonly path: string;
  /** Such as `Articles.find`. */
  readonly name: string;
  readonly use: AnnotationUse<RouteDeclaration>;
  /** Those on the controller, then those on the method. */
  readonly guards: readonly GuardKey[];
  readonly skipsGlobalGuards: boolean;
}

/** Every use of a route decorator, whether or not it is in a controller. */
export function findRouteUses(beanFactory: BeanFactory): AnnotationUse<RouteDeclaration>[] {
  return Object.values(ROUTE_ANNOTATIONS).flatMap((annotation) => beanFactory.findAnnotated(annotation));
}

/** The routes of a context's controllers, read from the definitions alone. `onError` gets a route that cannot be read. */
export function findRoutes(
  beanFactory: BeanFactory,
  environment: Environment,
  onError?: (use: AnnotationUse, error: unknown) => void,
): ControllerRoute[] {
  const routes = byDefinition(findRouteUses(beanFactory));
  const guards = byDefinition(beanFactory.findAnnotated(UseGuards));
  const skips = byDefinition(beanFactory.findAnnotated(SkipGlobalGuards));

  function toRoute(prefix: string, use: AnnotationUse<RouteDeclaration>): ControllerRoute {
    const { definition, method, options: declaration } = use;
    if (typeof declaration.path !== 'string') throw new TypeError("It takes its path first: ('/', { ... }).");
    const applying = <T>(uses: readonly AnnotationUse<T>[] = []): AnnotationUse<T>[] =>
      [undefined, method].flatMap((place) => uses.filter((each) => each.method === place));
    return {
      ...declaration,
      path: joinPaths(environment.resolvePlaceholders(prefix), environment.resolvePlaceholders(declaration.path)),
      name: `${classNameOf(definition)}.${String(method)}`,
      use,
      guards: applying(guards.get(definition)).flatMap(({ options }) => options.guards),
      skipsGlobalGuards: applying(skips.get(definition)).length > 0,
    };
  }

  return beanFactory.findAnnotated(ControllerAnnotation).flatMap(({ definition, options: { prefix } }) =>
    (routes.get(definition) ?? []).flatMap((use) => {
      try {
        return toRoute(prefix, use);
      } catch (error) {
        if (!onError) throw error;
        onError(use, error);
        return [];
      }
    }),
  );
}

/** The definitions of a context's controllers. */
export function findControllers(beanFactory: BeanFactory): Set<BeanDefinition> {
  return new Set(beanFactory.findAnnotated(ControllerAnnotation).map(({ definition }) => definition));
}

/** The name of a bean's class, or its label if it is known by a token. */
export function classNameOf({ type, label }: BeanDefinition): string {
  return (typeof type === 'function' && type.name) || label;
}

function byDefinition<T>(uses: readonly AnnotationUse<T>[]): Map<BeanDefinition, AnnotationUse<T>[]> {
  const grouped = new Map<BeanDefinition, AnnotationUse<T>[]>();
  for (const use of uses) grouped.set(use.definition, [...(grouped.get(use.definition) ?? []), use]);
  return grouped;
}

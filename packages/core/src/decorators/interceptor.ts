import type { AnnotationKey, MethodInterceptor } from '../definitions/annotations/annotation.js';
import { annotationTypeOf } from '../definitions/annotations/declared-annotations.js';
import type { ComponentOptions } from '../definitions/bean-definition.js';
import type { Dependency, ResolvedAll } from '../definitions/dependency.js';
import { UsageError } from '../support/errors/vernal-error.js';
import type { Class } from '../support/token.js';
import { componentDecorator } from './component.js';
import type { Accepting, ClassAnnotation } from './decorator-types.js';

/** Declares a component whose `intercept(call)` runs around each method that carries the annotation. */
export function Interceptor<Options, const D extends readonly Dependency[]>(
  annotation: AnnotationKey<Options>,
  options: Omit<ComponentOptions, 'inject'> & { inject: D },
): <C extends Class<MethodInterceptor<Options>>>(
  type: C & Accepting<ConstructorParameters<C>, ResolvedAll<D>>,
  context?: ClassDecoratorContext,
) => void;
/** Declares a component whose `intercept(call)` runs around each method that carries the annotation. */
export function Interceptor<Options>(
  annotation: AnnotationKey<Options>,
  options?: Omit<ComponentOptions, 'inject'> & { inject?: undefined },
): ClassAnnotation<MethodInterceptor<Options>>;
export function Interceptor(annotation: AnnotationKey, options?: ComponentOptions): ClassAnnotation {
  const { intercepted, interceptorClasses } = annotationTypeOf(annotation, '@Interceptor');
  return componentDecorator('Interceptor', options, ({ type }) => {
    if (!intercepted) {
      const { annotationName } = annotation;
      throw new UsageError(
        `${type.name} would never run, because @${annotationName} is not intercepted. ` +
          `Declare it as annotation('${annotationName}', { intercepted: true }).`,
      );
    }
    interceptorClasses.add(type);
  });
}

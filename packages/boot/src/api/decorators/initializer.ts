import type { ApplicationContext, Class, ClassAnnotation } from '@vernal/core';
import { declarationOf, defineDecorator, isClassDecoratorCall, markDiscoverable, withOptionalParentheses } from '@vernal/core/internal';

/** Changes a context before its sources are registered and it is refreshed. */
export interface ApplicationContextInitializer {
  /** Set it on one that a manifest lists and that `setInitializers` must keep, because its package cannot work without it. */
  readonly isInfrastructure?: boolean;
  /** A promise is awaited before the next initializer is called. */
  initialize(context: ApplicationContext): unknown;
}

const INITIALIZER = Symbol('Initializer');

/** Whether `@Initializer` is on exactly this class. */
export function isInitializer(type: Class): boolean {
  return declarationOf(type)?.annotations?.has(INITIALIZER) ?? false;
}

/** Lets scanning find a class whose `initialize(context)` is called before `refresh()`. It is not a bean. */
export const Initializer = withOptionalParentheses(
  () =>
    defineDecorator('Initializer', ['class'], (site, decorator) => {
      site.declaration.annotate(INITIALIZER, true);
      markDiscoverable(site, decorator);
    }),
  isClassDecoratorCall,
) as ClassAnnotation<ApplicationContextInitializer> & (() => ClassAnnotation<ApplicationContextInitializer>);

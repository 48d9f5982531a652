import type { ClassAnnotation, ComponentDecorator, ConfigurationOptions } from '@vernal/boot';
import { componentDecorator, isClassDecoratorCall, withOptionalParentheses } from '@vernal/boot/internal';
import { toReferenceList, EXCLUSIONS, type Ordering, ORDERING, type References } from './metadata.js';
import { autoConfigurationSelector } from './selector.js';

/** The options of `@AutoConfiguration`. */
export interface AutoConfigurationOptions extends Omit<ConfigurationOptions, 'scan'> {
  /** Auto-configurations that come after this one, so that its defaults win over theirs. */
  before?: References;
  /** Auto-configurations that come before this one, so that their defaults win over its own. */
  after?: References;
  /** Low first; the default is 0. `before` and `after` win over it. */
  order?: number;
}

/** The options of `@EnableAutoConfiguration`. */
export interface EnableAutoConfigurationOptions {
  /** Auto-configurations to leave out. */
  exclude?: References;
}

/**
 * Declares a configuration that a package lists in its manifest. It is registered after the application's own classes,
 * can be excluded, and is skipped by scanning.
 */
export const AutoConfiguration = withOptionalParentheses(
  ({ before, after, order = 0, ...options }: AutoConfigurationOptions = {}) =>
    componentDecorator('AutoConfiguration', options, ({ type, declaration }) => {
      const ordering: Ordering = {
        before: toReferenceList(before, 'before', type),
        after: toReferenceList(after, 'after', type),
        order,
      };
      declaration.deferredImportSelector = autoConfigurationSelector;
      declaration.annotate(ORDERING, ordering);
    }),
  isClassDecoratorCall,
) as ComponentDecorator<AutoConfigurationOptions>;

/** Makes a class a configuration that switches auto-configuration on, as `@Application` does, but scans nothing. */
export const EnableAutoConfiguration = withOptionalParentheses(
  ({ exclude }: EnableAutoConfigurationOptions = {}) =>
    componentDecorator('EnableAutoConfiguration', { imports: [autoConfigurationSelector] }, ({ type, declaration }) => {
      declaration.annotate(EXCLUSIONS, toReferenceList(exclude, 'exclude', type));
    }),
  isClassDecoratorCall,
) as ((options?: EnableAutoConfigurationOptions) => ClassAnnotation) & ClassAnnotation;

import {
  type Class,
  type ClassAnnotation,
  type ComponentDecorator,
  type ConfigurationOptions,
  composeDecorators,
  UsageError,
} from '@vernal/boot';
import {
  type AnyDecorator,
  componentDecorator,
  defineDecorator,
  isClassDecoratorCall,
  orBare,
} from '@vernal/boot/internal';
import { type AutoConfigurationReference, ENABLEMENT, type Placement, PLACEMENT } from './placement.js';
import { autoConfigurationSelector } from './selector.js';

type References = AutoConfigurationReference | readonly AutoConfigurationReference[];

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
 * Declares a configuration that a package lists in its manifest. It is taken in after the application's own classes,
 * can be excluded, and is skipped by scanning.
 */
export const AutoConfiguration = orBare((options: AutoConfigurationOptions = {}) => {
  const { before, after, order = 0, ...configuration } = options;
  return composeDecorators(
    componentDecorator('AutoConfiguration', configuration),
    defineDecorator('AutoConfiguration', ['class'], ({ type, declaration }) => {
      const placement: Placement = {
        before: listed(before, 'before', type),
        after: listed(after, 'after', type),
        order,
      };
      declaration.admittedBy = autoConfigurationSelector;
      (declaration.annotations ??= new Map()).set(PLACEMENT, placement);
    }),
  ) as AnyDecorator;
}, isClassDecoratorCall) as ComponentDecorator<AutoConfigurationOptions>;

/** Makes a class a configuration that switches auto-configuration on, as `@Application` does, but scans nothing. */
export const EnableAutoConfiguration = orBare(
  ({ exclude }: EnableAutoConfigurationOptions = {}) =>
    composeDecorators(
      componentDecorator('EnableAutoConfiguration', { imports: [autoConfigurationSelector] }),
      defineDecorator('EnableAutoConfiguration', ['class'], ({ type, declaration }) => {
        (declaration.annotations ??= new Map()).set(ENABLEMENT, listed(exclude, 'exclude', type));
      }),
    ) as AnyDecorator,
  isClassDecoratorCall,
) as ((options?: EnableAutoConfigurationOptions) => ClassAnnotation) & ClassAnnotation;

function listed(given: References | undefined, key: string, owner: Class): AutoConfigurationReference[] {
  const references = [given ?? []].flat();
  if (references.every((each) => typeof each === 'function' || typeof each === 'string')) return references;
  throw new UsageError(
    `"${key}" on ${owner.name} lists something that is not a class or a name. Look for an import cycle.`,
  );
}

import type { PropertyType, PropertyValue } from '../environment/property-type.js';
import { UsageError } from '../support/errors/vernal-error.js';
import { type AnyDecorator, defineDecorator, withOptionalParentheses } from '../definitions/declarations/decorator.js';
import { type Dependency, DependencyForm, type DependencySpec } from '../definitions/dependency.js';
import { requireBean } from '../definitions/declarations/requires-bean.js';
import type { InjectionAnnotation } from './decorator-types.js';

/** The overloads of `@Inject`. */
export interface InjectDecorator extends InjectionAnnotation {
  <T>(dependency: Dependency<T>): InjectionAnnotation<T>;
  (beanName?: string): InjectionAnnotation;
}

/** Marks an argument that was `undefined` when the decorator ran, to tell it apart from no argument. */
export const UNDEFINED_ARGUMENT = Symbol('undefined');

function injection(name: string, spec: DependencySpec | undefined): AnyDecorator {
  return defineDecorator(name, ['parameter', 'field'], (site, decorator) => {
    if (site.kind === 'parameter') {
      (site.declaration.parameters ??= new Map()).set(site.index, spec);
    } else if (site.declaration.isStatic) {
      throw new UsageError(`@${name} cannot set the static field ${String(site.declaration.name)}: contexts share it.`);
    } else {
      site.declaration.injection = { spec };
    }
    requireBean(site, name, decorator);
  });
}

/**
 * Specifies what a constructor parameter, a `@Bean` parameter or a field receives. With no argument, the emitted type
 * is used. Fields are set after construction and before any init hook.
 */
export const Inject = withOptionalParentheses((...args: (DependencySpec | undefined)[]) =>
  injection('Inject', args.length > 0 ? (args[0] ?? UNDEFINED_ARGUMENT) : undefined),
) as InjectDecorator;

/** Another name for {@link Inject}. */
export const Autowired: InjectDecorator = Inject;

/** Injects a setting, written `${key}` or `${key:default}`. With no type given, the emitted one is used, else text. */
export function Value(expression: string): InjectionAnnotation<string>;
/** Injects a setting, converted to a type. */
export function Value<P extends PropertyType>(expression: string, type: P): InjectionAnnotation<PropertyValue<P>>;
export function Value(expression: string, type?: PropertyType): InjectionAnnotation {
  return injection('Value', new DependencyForm({ kind: 'value', expression, type }));
}

import { UsageError, type FieldContext, type PropertyType, type PropertyValue } from '@vernal/core';
import {
  declareField,
  defineDecorator,
  isDecoratorCall,
  withOptionalParentheses,
  shapeOf,
} from '@vernal/core/internal';

/** The options of `@Property`. */
export interface PropertyOptions {
  /** class-validator's decorators, such as `Max(100)`. Given here, they work under standard decorators too. */
  readonly rules?: readonly ((prototype: object, field: string) => void)[];
  /** A field that is still `undefined` after binding is an error. */
  readonly required?: boolean;
  /** What the setting means, for schemas and documentation. */
  readonly description?: string;
}

/** A decorator for a field that holds a `T`. Standard decorators check the field's type. */
export interface PropertyAnnotation<T = never> {
  (prototype: object, name: string, descriptor?: PropertyDescriptor): void;
  <V>(field: unknown, context: FieldContext<V> & ([T] extends [V] ? unknown : { mustAccept: T })): void;
}

/**
 * The overloads of `@Property`. The form without parentheses is first, or a standard decorator call would match as a
 * type.
 */
export type FieldDecorator = PropertyAnnotation & {
  <P extends PropertyType>(type: P, options?: PropertyOptions): PropertyAnnotation<PropertyValue<P>>;
  (options?: PropertyOptions): PropertyAnnotation;
};

/**
 * Sets the type and rules of a bound field. Without a type, the emitted type or the type of the default value is used.
 */
export const Property = withOptionalParentheses((...args: [(PropertyType | PropertyOptions)?, PropertyOptions?]) => {
  const typed = args.length > 0 && !isOptions(args[0]);
  const type = typed ? (args[0] as PropertyType) : undefined;
  const options = (typed ? args[1] : args[0]) as PropertyOptions | undefined;

  return defineDecorator('Property', ['field'], ({ declaration }) => {
    const { name, isStatic, isPrivate } = declaration;
    if (isStatic || isPrivate || typeof name === 'symbol') {
      throw new UsageError(`@Property cannot bind ${String(name)}: it needs a public field of the instance.`);
    }
    if (typed) shapeOf(type!, `The type given to @Property for ${name}`);
    declareField(declaration, { ...options, type });
  });
}, isDecoratorCall) as FieldDecorator;

function isOptions(argument: unknown): boolean {
  return (
    typeof argument === 'object' &&
    argument !== null &&
    !Array.isArray(argument) &&
    !('convert' in argument) &&
    !('kind' in argument)
  );
}

import type { Resolved } from '../definitions/dependency.js';
import type { Class } from '../support/token.js';

/** Any function. */
export type Method = (...args: never[]) => unknown;

/** A decorator for a class, under legacy or standard decorators. */
export type ClassAnnotation<T = unknown> = (type: Class<T>, context?: ClassDecoratorContext) => void;

/** A decorator for a method, under legacy or standard decorators. */
export interface MethodAnnotation {
  (owner: object, name: string | symbol, descriptor: PropertyDescriptor): void;
  (method: Method, context: ClassMethodDecoratorContext): void;
}

/** A decorator for a class or a method. */
export type ClassOrMethodAnnotation<T = unknown> = ClassAnnotation<T> & MethodAnnotation;

/** A decorator for a field or a parameter that receives a `T`. Standard decorators check the field's type. */
export interface InjectionAnnotation<T = never> {
  (owner: object, name: string | symbol | undefined, index?: number | PropertyDescriptor): void;
  <V>(field: unknown, context: FieldContext<V> & ([T] extends [V] ? unknown : { mustAccept: T })): void;
}

/** What a standard decorator gets for a field, an accessor or a setter of type `V`. */
export type FieldContext<V> =
  | ClassFieldDecoratorContext<never, V>
  | ClassAccessorDecoratorContext<never, V>
  | ClassSetterDecoratorContext<never, V>;

/**
 * `unknown` if the parameters `P` accept the arguments `A`. Otherwise a type that shows both in the compiler's error.
 */
export type Accepting<P extends readonly unknown[], A> = A extends P ? unknown : { parameters: P; injectGives: A };

/** The type that a bean must have to provide the tokens `P`. For a `FactoryBean` they describe its product. */
export type Provided<P> = MembersOfAll<P> | { getObject(): MembersOfAll<P> | Promise<MembersOfAll<P>> };

type MembersOfAll<P> = P extends readonly [infer First, ...infer Rest]
  ? PublicPart<Resolved<First>> & MembersOfAll<Rest>
  : unknown;

/** Private members are left out, because no other class could have them. */
type PublicPart<T> = T extends object ? { [K in keyof T]: T[K] } : T;

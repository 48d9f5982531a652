import type { BeanOptions } from '../definitions/bean-definition.js';
import { UsageError } from '../support/errors/vernal-error.js';
import { CallStack } from '../metadata/call-stack.js';
import { defineDecorator, withOptionalParentheses } from '../definitions/declarations/decorator.js';
import type { Dependency, ResolvedAll } from '../definitions/dependency.js';
import { isToken, type Token } from '../support/token.js';
import { requireBean } from '../definitions/declarations/requires-bean.js';
import type { Accepting, MethodAnnotation, Provided } from './decorator-types.js';

/** A decorator for a method that returns a `T`. If the arguments `A` are known, the parameters must accept them. */
export interface FactoryAnnotation<T, A = never> {
  <F extends (...args: never[]) => T | Promise<T>>(
    owner: object,
    name: string | symbol,
    descriptor: TypedPropertyDescriptor<F> & ([A] extends [never] ? unknown : Accepting<Parameters<F>, A>),
  ): void;
  <F extends (...args: never[]) => T | Promise<T>>(
    method: F & ([A] extends [never] ? unknown : Accepting<Parameters<F>, A>),
    context: ClassMethodDecoratorContext,
  ): void;
}

/** The overloads of `@Bean`. */
export interface BeanDecorator extends MethodAnnotation {
  <T, const D extends readonly Dependency[], const P extends readonly Token[] = []>(
    type: Token<T>,
    options: Omit<BeanOptions, 'inject' | 'provides'> & { inject: D; provides?: P },
  ): FactoryAnnotation<T & Provided<P>, ResolvedAll<D>>;
  <T, const P extends readonly Token[] = []>(
    type: Token<T>,
    options?: Omit<BeanOptions, 'provides'> & { provides?: P },
  ): FactoryAnnotation<T & Provided<P>>;
  <const D extends readonly Dependency[], const P extends readonly Token[] = []>(
    options: Omit<BeanOptions, 'inject' | 'provides'> & { inject: D; provides?: P },
  ): FactoryAnnotation<Provided<P>, ResolvedAll<D>>;
  <const P extends readonly Token[]>(
    options: Omit<BeanOptions, 'provides'> & { provides: P },
  ): FactoryAnnotation<Provided<P>>;
  (options?: BeanOptions): MethodAnnotation;
  (type: undefined, options: BeanOptions): MethodAnnotation;
}

/**
 * Declares a method, sync or async, whose result is a bean. Give the type where the compiler does not emit it: for a
 * promise, an interface, or under a compiler that emits no types.
 */
export const Bean = withOptionalParentheses((first?: Token | BeanOptions, second?: BeanOptions) =>
  defineDecorator('Bean', ['method'], (site, decorator) => {
    const { declaration } = site;
    if (typeof first === 'string') {
      throw new UsageError(`@Bean on ${String(declaration.name)} takes its name as an option: { name: '…' }.`);
    }
    if (isToken(first)) declaration.beanType = first;
    declaration.declareBean(isToken(first) ? second : (first ?? second));
    declaration.origin ??= new CallStack(decorator);
    requireBean(site, 'Bean', decorator, { needsRegistration: true });
  }),
) as BeanDecorator;

import type { AnnotationUse, MethodInterceptor } from '../../definitions/annotations/annotation.js';
import { describeUse } from '../../definitions/annotations/invalid-annotation-error.js';
import { hasMethod } from '../../definitions/callbacks.js';
import { UsageError } from '../../support/errors/vernal-error.js';

/** Any method of a bean. */
export type BeanMethod = (this: unknown, ...args: unknown[]) => unknown;

/** One interceptor in the chain of a method. */
export interface ChainLink {
  readonly interceptor: MethodInterceptor;
  readonly use: AnnotationUse;
  /** If given, it receives each result of the rest of the chain. */
  readonly onResult?: ((result: unknown) => void) | undefined;
}

type Invoker = (receiver: unknown, args: readonly unknown[]) => unknown;

/** A function that looks like the method, and passes each call through the chain, first link outermost. */
export function interceptedMethod(target: object, method: BeanMethod, chain: readonly ChainLink[]): BeanMethod {
  const callMethod: Invoker = (receiver, args) => Reflect.apply(method, receiver, args) as unknown;
  const invoke = chain.reduceRight((next, link) => {
    const invoker = invokerOf(target, link, link.onResult ? observed(next, link.onResult) : next);
    return link.use.isAsync ? promising(invoker) : invoker;
  }, callMethod);
  return copyMetadata(method, function intercepted(...args) {
    return invoke(this ?? target, args);
  });
}

function invokerOf(target: object, { interceptor, use }: ChainLink, next: Invoker): Invoker {
  const { options } = use;
  const method = use.method!;
  return (receiver, args) => {
    const proceed = (otherArgs?: readonly unknown[]): unknown =>
      next(receiver, otherArgs === undefined ? args : checkArguments(otherArgs, use));
    return interceptor.intercept({ target, method, args, options, use, proceed });
  };
}

/** Without this check, `run(call.proceed)` would call the method with whatever `run` passes to its callback. */
function checkArguments(args: unknown, use: AnnotationUse): readonly unknown[] {
  if (Array.isArray(args)) return args;
  throw new UsageError(
    `proceed() takes the arguments of ${describeUse(use)} as an array, or nothing. As a callback, write () => call.proceed().`,
  );
}

/** An async method always gives a promise, also where an interceptor returns a plain value or throws. */
function promising(invoke: Invoker): Invoker {
  return (receiver, args) => {
    try {
      const result = invoke(receiver, args);
      return result instanceof Promise || hasMethod(result, 'then') ? result : Promise.resolve(result);
    } catch (error) {
      return Promise.reject(error);
    }
  };
}

function observed(invoke: Invoker, onResult: (result: unknown) => void): Invoker {
  return (receiver, args) => {
    const result = invoke(receiver, args);
    onResult(result);
    return result;
  };
}

/** Copies the name, the length, and what other libraries' decorators have stored on the function. */
function copyMetadata(from: BeanMethod, to: BeanMethod): BeanMethod {
  for (const key of Reflect.ownKeys(from)) {
    if (key === 'prototype' || key === 'arguments' || key === 'caller') continue;
    Reflect.defineProperty(to, key, Reflect.getOwnPropertyDescriptor(from, key)!);
  }
  for (const key of Reflect.getOwnMetadataKeys(from))
    Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, from), to);
  // Libraries recognise an async function by its constructor's name.
  Reflect.setPrototypeOf(to, Reflect.getPrototypeOf(from));
  return to;
}

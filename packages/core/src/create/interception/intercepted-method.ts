import type { AnnotationUse, MethodCall, MethodInterceptor } from '../../definitions/annotations/annotation.js';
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
  const invoke = chain.reduceRight((next, link) => {
    const invoker = invokerOf(target, link, link.onResult ? observed(next, link.onResult) : next);
    return link.use.isAsync ? promising(invoker) : invoker;
  }, callerOf(method));
  return copyMetadata(method, function intercepted(...args) {
    return invoke(this ?? target, args);
  });
}

/** V8 inlines a call with a fixed number of arguments, and then needs no array for them. It cannot inline `apply`. */
function callerOf(method: BeanMethod): Invoker {
  return (receiver, args) => {
    if (args.length === 0) return method.call(receiver);
    if (args.length === 1) return method.call(receiver, args[0]);
    if (args.length === 2) return method.call(receiver, args[0], args[1]);
    return method.apply(receiver, args as unknown[]);
  };
}

function invokerOf(target: object, { interceptor, use }: ChainLink, next: Invoker): Invoker {
  // A use has a getter of its own, which makes its fields slow to read.
  const { method, options } = use;
  return (receiver, args) => interceptor.intercept(new Call(target, method!, args, options, use, receiver, next));
}

class Call implements MethodCall {
  readonly #receiver: unknown;
  readonly #next: Invoker;

  constructor(
    readonly target: object,
    readonly method: string | symbol,
    readonly args: readonly unknown[],
    readonly options: unknown,
    readonly use: AnnotationUse,
    receiver: unknown,
    next: Invoker,
  ) {
    this.#receiver = receiver;
    this.#next = next;
  }

  /** A getter, because V8 then inlines `call.proceed()` with no allocation, and it can still be destructured. */
  get proceed(): MethodCall['proceed'] {
    return (args) => this.#next(this.#receiver, args === undefined ? this.args : checkArguments(args, this.use));
  }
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

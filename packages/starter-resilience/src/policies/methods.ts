import { types } from 'node:util';
import type { AnnotationUse, Class } from '@vernal/boot';

/** Whether a method's result is awaitable. */
export function isPromiseLike(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

/**
 * Says why a use could have no effect on the methods that it covers. `syncAdvice` is given if the use needs async
 * methods, and says why.
 */
export function methodProblem(use: AnnotationUse, syncAdvice?: string): string | undefined {
  const { isOnClass, isAsync, declaringClass, definition, method } = use;
  if (isOnClass) {
    const type = typeof definition.type === 'function' ? definition.type : declaringClass;
    // A subclass or a factory's result may add methods to a class that has none.
    if (isAsync || hasAsyncMethod(type) || hasAsyncMethod(declaringClass)) return undefined;
    return 'On a class it applies to the async methods, and there is none. Move it to the methods that need it.';
  }
  if (types.isGeneratorFunction(Reflect.get(declaringClass.prototype as object, method!))) {
    return `${String(method)}() is a generator, whose body runs after the call has returned. Move it to a method that the generator calls.`;
  }
  return isAsync === false && syncAdvice ? `${String(method)}() is sync, ${syncAdvice}` : undefined;
}

function hasAsyncMethod(type: Class): boolean {
  for (let each = type.prototype as object | null; each; each = Reflect.getPrototypeOf(each)) {
    for (const name of Reflect.ownKeys(each)) {
      const method: unknown = Reflect.getOwnPropertyDescriptor(each, name)!.value;
      if (types.isAsyncFunction(method) || Reflect.getOwnMetadata('design:returntype', each, name) === Promise)
        return true;
    }
  }
  return false;
}

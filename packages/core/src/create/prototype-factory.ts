import { referTo } from '../definitions/errors/bean-reference.js';
import { BeanCreationError } from '../definitions/errors/runtime-errors.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import type { BeanHolder } from './bean-holder.js';

/** Creates one instance. */
export type PrototypeFactory = () => unknown;

/** These factories call each other, so a deeper tree uses the general path, which needs no call stack. */
const MAX_DEPTH = 32;

/**
 * A fast path for a prototype that needs only its constructor, with existing singletons and other such prototypes as
 * arguments. It gives the same result as the general path, without the state that async creation needs.
 */
export function compilePrototypeFactory(
  holder: BeanHolder,
  path: readonly string[] = [],
): PrototypeFactory | undefined {
  if (holder.isReady) {
    const bean = holder.creation!.result;
    return () => bean;
  }
  const { recipe, scope, label } = holder.definition;
  if (!holder.needsOnlyConstructor || scope !== 'prototype' || recipe.kind !== 'class' || path.length > MAX_DEPTH)
    return undefined;
  if (mergedMetadataOf(recipe.type).beanMethods.length > 0) return undefined;

  const here = [...path, label];
  const factories: PrototypeFactory[] = [];
  for (const { point, dependency } of holder.plan.injections) {
    const factory =
      dependency.kind === 'bean'
        ? compilePrototypeFactory(holder.creator.holderOf(dependency.definition), here)
        : dependency.kind === 'supplied' && dependency.get;
    if (!factory || typeof point !== 'number') return undefined;
    factories.push(factory);
  }
  const fail = (error: unknown): never => {
    throw error instanceof BeanCreationError
      ? error
      : new BeanCreationError(referTo(holder.definition), 'its constructor', here, error);
  };
  return construct(recipe.type as new (...args: unknown[]) => unknown, factories, fail);
}

/**
 * Each common number of arguments has its own function. Spreading an array costs more than a small constructor, and V8
 * inlines a tree of factories only if they are different functions.
 */
function construct(
  Type: new (...args: unknown[]) => unknown,
  factories: PrototypeFactory[],
  fail: (error: unknown) => never,
): PrototypeFactory {
  const [a, b, c] = factories as [PrototypeFactory, PrototypeFactory, PrototypeFactory];
  switch (factories.length) {
    case 0:
      return () => {
        try {
          return new Type();
        } catch (error) {
          return fail(error);
        }
      };
    case 1:
      return () => {
        try {
          return new Type(a());
        } catch (error) {
          return fail(error);
        }
      };
    case 2:
      return () => {
        try {
          return new Type(a(), b());
        } catch (error) {
          return fail(error);
        }
      };
    case 3:
      return () => {
        try {
          return new Type(a(), b(), c());
        } catch (error) {
          return fail(error);
        }
      };
    default:
      return () => {
        try {
          return new Type(...factories.map((create) => create()));
        } catch (error) {
          return fail(error);
        }
      };
  }
}

import { UNDEFINED_ARGUMENT } from '../../decorators/inject.js';
import { UsageError } from '../../support/errors/vernal-error.js';
import { DependencyForm, type DependencySpec } from '../../definitions/dependency.js';
import type { Class } from '../../support/token.js';
import type { DependencyKey } from '../fallback-resolver.js';

/** What tsyringe's `delay()` returns. */
interface Delayed {
  readonly wrap: () => Class;
}

/** What tsyringe's parameter decorators write. */
export interface Descriptor {
  readonly token: DependencyKey | Delayed | undefined;
  readonly multiple?: boolean;
  readonly isOptional?: boolean;
  readonly transform?: unknown;
}

/** The descriptors on a class's constructor parameters, by position. Reading them does not load tsyringe. */
export function descriptorsOf(type: Class): Record<number, Descriptor> | undefined {
  return Reflect.getOwnMetadata('injectionTokens', type) as Record<number, Descriptor> | undefined;
}

/** What tsyringe's `@inject` and `@injectAll` ask for, by position. */
export function tsyringeParametersOf(type: Class): Map<number, DependencySpec> | undefined {
  const descriptors = descriptorsOf(type);
  return (
    descriptors && new Map(Object.entries(descriptors).map(([index, each]) => [Number(index), toSpec(each, type)]))
  );
}

function toSpec(
  { token = UNDEFINED_ARGUMENT, multiple, isOptional, transform }: Descriptor,
  type: Class,
): DependencySpec {
  if (transform) {
    throw new UsageError(`${type.name} uses tsyringe's injectWithTransform. Make the value in a @Bean method instead.`);
  }
  if (typeof token === 'object' && 'wrap' in token) return new DependencyForm({ kind: 'lazy', of: token.wrap });
  if (multiple) return new DependencyForm({ kind: 'all', key: token });
  return isOptional ? new DependencyForm({ kind: 'optional', of: token }) : token;
}

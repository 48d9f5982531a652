import { types } from 'node:util';
import { type Class, UsageError } from '@vernal/boot';

/** Chooses the errors that a decorator acts on. By default that is every error. */
export interface ErrorFilterOptions {
  /** If given, only an error of one of these classes counts, or one that has such a `cause`. */
  readonly includes?: Class | readonly Class[];
  /** An error of one of these classes never counts, nor does one that has such a `cause`. */
  readonly excludes?: Class | readonly Class[];
  /** Decides for the errors that `includes` and `excludes` let through. */
  predicate?(this: void, error: unknown): boolean;
}

/** The names of the {@link ErrorFilterOptions}. */
export const FILTER_NAMES = ['includes', 'excludes', 'predicate'];

/** Throws for a filter that could not work. */
export function checkErrorFilter(options: ErrorFilterOptions): void {
  for (const name of ['includes', 'excludes'] as const) {
    // An import cycle leaves a class `undefined`, which must not read as an option that was left out.
    if (!(name in options) || [options[name]].flat().every((type) => typeof type === 'function' && type.prototype)) {
      continue;
    }
    throw new UsageError(
      `Its ${name} must be classes of errors. If they are, look for an import cycle. For a function, use predicate.`,
    );
  }
  const { predicate } = options;
  if (predicate !== undefined && (typeof predicate !== 'function' || types.isAsyncFunction(predicate))) {
    throw new UsageError('Its predicate must be a sync function that takes the error.');
  }
}

/** Whether the options choose an error. */
export function matchesFilter(
  error: unknown,
  { includes = [], excludes = [], predicate }: ErrorFilterOptions,
): boolean {
  const chain = causeChainOf(error);
  const isInChain = (type: Class): boolean => chain.some((each) => each instanceof type);
  const included = [includes].flat();
  if ([excludes].flat().some(isInChain) || (included.length > 0 && !included.some(isInChain))) return false;
  return predicate ? predicate(error) : true;
}

/** An error, followed by its `cause`, the cause of that, and so on. */
export function causeChainOf(error: unknown): unknown[] {
  const chain = new Set([error]);
  for (const each of chain) {
    const { cause } = Object(each) as Error;
    if (cause !== undefined) chain.add(cause);
  }
  return [...chain];
}

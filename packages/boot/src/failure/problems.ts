import {
  AmbiguousBeanError,
  BeanCreationError,
  ErasedTypeError,
  type InjectionSite,
  NoSuchBeanError,
  ProblemsError,
  SettingInjectionError,
} from '@vernal/core';
import { messageOf } from '@vernal/core/internal';

/** One thing to fix. */
export interface Problem {
  /** The error and its causes, outermost first. */
  readonly errors: readonly Error[];
  /** Other injection points that fail because of the same mistake. */
  readonly otherSites: InjectionSite[];
}

const MAX_CAUSES = 32;

/** Splits what was thrown into problems, and merges those that have the same fix. */
export function problemsOf(thrown: unknown): Problem[] {
  const problems: Problem[] = [];
  const byMistake = new Map<unknown, Map<string, Problem>>();
  for (const errors of split(thrown, [])) {
    const [subject, mistake, site] = mistakeOf(errors);
    const known = byMistake.get(subject) ?? new Map<string, Problem>();
    byMistake.set(subject, known);
    if (!known.has(mistake)) {
      known.set(mistake, { errors, otherSites: [] });
      problems.push(known.get(mistake)!);
    } else if (site) known.get(mistake)!.otherSites.push(site);
  }
  return problems;
}

/** Whether an error only adds the bean in which its cause was thrown. */
export function isWrapper(error: unknown): error is BeanCreationError | SettingInjectionError {
  return error instanceof BeanCreationError || error instanceof SettingInjectionError;
}

function split(thrown: unknown, wrappers: readonly Error[]): Error[][] {
  if (thrown instanceof ProblemsError && thrown.problems.length > 0) {
    return thrown.problems.flatMap((problem) => split(problem, wrappers));
  }
  if (isWrapper(thrown)) return split(thrown.cause, [...wrappers, thrown]);
  return [[...wrappers, ...causesOf(thrown)]];
}

/** An error and all its causes, including the members of an `AggregateError`. */
function causesOf(thrown: unknown): Error[] {
  const found = new Set([thrown]);
  for (const each of found) {
    const { cause, errors } = Object(each) as { cause?: unknown; errors?: unknown };
    const members: unknown[] = Array.isArray(errors) ? errors.filter(isError) : [];
    for (const next of [cause ?? [], members].flat()) if (found.size < MAX_CAUSES) found.add(next);
  }
  return [...found].map(toError);
}

/** The two values that problems share if they are one mistake, and this problem's injection point. */
function mistakeOf(errors: readonly Error[]): [subject: unknown, mistake: string, site?: InjectionSite] {
  const [error, cause] = errors as [Error, Error?];
  if ((error instanceof NoSuchBeanError || error instanceof AmbiguousBeanError) && error.site) {
    return [error.query.token, `${error.code} ${error.query.name}`, error.site];
  }
  if (error instanceof ErasedTypeError && error.erasure === 'no-metadata' && error.site.point !== 'result') {
    return [undefined, error.code, error.site];
  }
  if (error instanceof SettingInjectionError) return [undefined, `${error.code} ${cause?.message}`, error.site];
  return [error, errors.map(({ message }) => message).join('\n')];
}

/** Tests the shape, because `instanceof` fails for an error from another realm. */
function isError(value: unknown): value is Error {
  return typeof value === 'object' && typeof (value as Partial<Error> | null)?.message === 'string';
}

/** Analyzers always receive an `Error`, even if another value was thrown. */
function toError(thrown: unknown): Error {
  if (isError(thrown)) return thrown;
  const { inspect } = require('node:util') as typeof import('node:util');
  const message = typeof thrown === 'object' ? inspect(thrown, { breakLength: Infinity }) : messageOf(thrown);
  return Object.assign(new Error(message), { name: '', stack: undefined });
}

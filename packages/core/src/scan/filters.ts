import type picomatch from 'picomatch';
import type { ClassFilter, ScanFilter } from '../definitions/contracts/scan-options.js';
import type { StartupWarning } from '../support/diagnostics/startup-warnings.js';
import { UsageError } from '../support/errors/vernal-error.js';
import { type Class, isClassSyntax } from '../support/token.js';

const SOURCE_FILE = /\.[cm]?[jt]s$|\.[jt]sx$/;
const NEVER_SCANNED =
  /(^|\/)(node_modules|__tests__|__mocks__|tests?)\/|\.(\w+-)?(test|spec)\.\w+$|\.d(\.\w+)?\.[cm]?ts$/;
/** Excluding what is never scanned is harmless, so such a pattern need not match a file. */
const NAMES_UNSCANNED_FILES = /\b(node_modules|__tests__|__mocks__|tests?|spec|d)\b|(^|\/)\.\w/;

/** Tests a path that has forward slashes and is relative to the scanned folder. */
export type PathFilter = (path: string) => boolean;

/** Gives the test of whether a file is scanned. A pattern for `.ts` also matches the compiled `.js`. */
export function createFilter({ include, exclude }: ScanFilter): PathFilter {
  const isIncluded = include === undefined ? () => true : createMatcher(include);
  const isExcluded = exclude === undefined ? () => false : createMatcher(exclude);
  return (path) => SOURCE_FILE.test(path) && !NEVER_SCANNED.test(path) && isIncluded(path) && !isExcluded(path);
}

/** A warning for each pattern that matches none of `paths`, which are the files below `folders`. */
export function checkPatterns(filter: ScanFilter, paths: readonly string[], folders: string): StartupWarning[] {
  return (['include', 'exclude'] as const).flatMap((option) =>
    [filter[option] ?? []]
      .flat()
      .filter((pattern) => option === 'include' || !NAMES_UNSCANNED_FILES.test(pattern))
      .filter((pattern) => !paths.some(createMatcher(pattern)))
      .map((pattern) => ({
        code: 'UNMATCHED_PATTERN',
        message: `The scan's ${option} pattern "${pattern}" matches no file in ${folders}.`,
        fix: 'Correct it or remove it. A pattern is relative to that folder, and needs **/ to match in subfolders.',
      })),
  );
}

/** Gives the test of whether a class matches one of the filters of an option. */
export function createClassMatcher(
  options: ScanFilter,
  option: 'includeClasses' | 'excludeClasses',
): (type: Class) => boolean {
  const filters = [options[option] ?? []].flat();
  const createError = (): UsageError =>
    new UsageError(
      `scan.${option} takes classes, and predicates that return true or false, but no names or decorators. ` +
        'If a class in it is undefined, look for an import cycle.',
    );
  if (filters.some((filter) => typeof filter !== 'function')) throw createError();
  return (type) =>
    filters.some((filter) => {
      if (!isConstructor(filter)) {
        const result: unknown = filter(type);
        if (typeof result !== 'boolean') throw createError();
        return result;
      }
      // A base class that is named to include its subclasses is usually abstract, which cannot be seen at run time.
      return type.prototype instanceof filter || (type === filter && option === 'excludeClasses');
    });
}

/** Node's own base classes, such as `EventEmitter`, are plain functions with a capitalised name. */
function isConstructor(filter: ClassFilter): filter is Class {
  return isClassSyntax(filter) || (filter.prototype !== undefined && /^[A-Z]/.test(filter.name));
}

function createMatcher(patterns: string | readonly string[]): PathFilter {
  const globs = [patterns]
    .flat()
    .map((pattern) => pattern.replace(/^\.\/|\/$/g, '').replace(/\.([cm]?)[jt]s$/, '.$1[jt]s'));
  const isMatch = (require('picomatch') as typeof picomatch)(globs.flatMap((glob) => [glob, `${glob}/**`]));
  return (path) => isMatch(path);
}

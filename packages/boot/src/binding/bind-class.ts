import { type Environment, type StartupWarning, type StartupWarnings, UsageError } from '@vernal/core';
import { isPromise, oneError, relax, Setting } from '@vernal/core/internal';
import type { BoundClass } from './bound-classes.js';
import { BoundInstance } from './bound-instance.js';
import { hasDeclaredAsyncRules } from './class-validator.js';
import { applySchema } from './schema/apply-schema.js';
import { unknownKeysOf, unknownKeyWarnings } from './unknown-keys.js';
import { validate, validateAsync } from './validate.js';
import { settingWarning } from './warnings.js';

/** How `bindClass` reports what it finds. */
export interface BindClassOptions {
  /** Without it, nothing that is only a warning is looked for. */
  readonly warnings?: StartupWarnings | undefined;
  /** The classes that the same context binds. */
  readonly otherClasses?: () => readonly BoundClass[];
  /**
   * Receives asynchronous validation, which rejects with the problems. The instance must not be used until it resolves.
   * Without it, asynchronous rules are not run.
   */
  readonly defer?: ((validation: Promise<void>) => void) | undefined;
}

/** Binds and validates a class, and checks for unknown keys. Throws one error with all problems. */
export function bindClass(environment: Environment, bound: BoundClass, options: BindClassOptions = {}): object {
  const result = new BoundInstance(environment, bound);
  if (!result.complete) throw oneError(result.problems);

  const schemaProblems = bound.schema ? applySchema(result, bound.schema) : [];
  if (!isPromise(schemaProblems)) {
    const validation = check(result, schemaProblems, options);
    if (validation) options.defer!(validation);
  } else if (options.defer) {
    options.defer(schemaProblems.then((problems) => check(result, problems, options)));
  } else {
    schemaProblems.catch(() => {});
    throw new UsageError(
      `The schema of ${bound.type.name} is asynchronous. Make the class a singleton, or bind it with Binder.bindAsync().`,
    );
  }
  return result.instance;
}

/** Throws the problems that are known at once. Returns a promise if asynchronous rules have yet to run. */
function check(
  result: BoundInstance,
  schemaProblems: readonly Error[],
  { warnings, otherClasses, defer }: BindClassOptions,
): Promise<void> | undefined {
  const { strict, type } = result.bound;
  const problems = [...result.problems, ...schemaProblems, ...validate(result)];
  if (strict) problems.push(...unknownKeysOf(result, otherClasses));
  if (warnings) {
    const unknown = strict ? [] : unknownKeyWarnings(unknownKeysOf(result, otherClasses));
    for (const warning of [...unknown, ...alteredKeyWarnings(result), ...missingSpaceWarnings(result)])
      warnings.add(warning);
  }
  if (problems.length > 0) throw oneError(problems);

  if (defer) {
    return validateAsync(result)?.then((violations) => {
      if (violations.length > 0) throw oneError(violations);
    });
  }
  if (warnings && [...result.objects.keys()].some(hasDeclaredAsyncRules)) {
    const message = `${type.name} has asynchronous rules, which Binder.bind() does not run.`;
    warnings.add({ code: 'SKIPPED_VALIDATION', message, fix: 'Use bindAsync().' });
  }
  return undefined;
}

/** In YAML, `name:tea` with no space is text. If all lines of a group are so, that text is the value of the prefix. */
function missingSpaceWarnings({ view: { setting }, objects, instance }: BoundInstance): StartupWarning[] {
  const name = setting?.origin.file === undefined ? undefined : /^([\w-]+)[\w.-]*[:=]/.exec(setting.text)?.[1];
  if (!name || !objects.get(instance)!.fields.some(({ key }) => relax(key) === relax(name))) return [];
  const description = `${setting!.key} is one text instead of a group of settings, so ${name} is not set.`;
  const fix = 'Write each setting as "key: value", with a space after the colon.';
  return [settingWarning('UNKNOWN_PROPERTY', description, setting!.origin, fix)];
}

function alteredKeyWarnings({ alteredMapKeys }: BoundInstance): StartupWarning[] {
  return alteredMapKeys.map(({ source, key, written, name }) => {
    const description = `${key} names the map entry "${name}", because a name keeps such characters only in brackets.`;
    const fix = `Write the name as [${written}], and in YAML as "[${written}]".`;
    return settingWarning('ALTERED_MAP_KEY', description, Setting.read(source, key)?.origin, fix);
  });
}

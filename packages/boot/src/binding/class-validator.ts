import { UsageError } from '@vernal/core';
import { declaredFieldsOf, prototypesOf } from '@vernal/core/internal';
import type { MetadataStorage, ValidationError } from 'class-validator';

/** One of class-validator's decorators, as it has recorded it. */
export type RecordedRule = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

const prepared = new WeakSet<object>();

/**
 * The rules on an object's class. They are read from class-validator's global storage, so the library is not loaded.
 */
export function rulesOf(object: object): RecordedRule[] {
  const prototypes = prototypesOf(object);
  for (const prototype of prototypes) applyListedRules(prototype);
  const storage = metadataStorage();
  if (!storage || prototypes.length === 0) return [];
  return storage.getTargetValidationMetadatas(object.constructor, '', false, false);
}

/** The fields of an object that break a rule, with the messages of those rules. Nested objects are not looked at. */
export function violatedRulesOf(object: object): Map<string, string[]> {
  return messagesByField(rulesOf(object).length > 0 ? loadLibrary(object).validateSync(object) : []);
}

/** Like `violatedRulesOf`, but it also waits for asynchronous rules. */
export async function violatedRulesOfAsync(object: object): Promise<Map<string, string[]>> {
  return messagesByField(await loadLibrary(object).validate(object));
}

/** Whether an object has a custom rule. Such a rule may return a promise without being declared `async`. */
export function mayHaveAsyncRules(object: object): boolean {
  const rules = rulesOf(object).filter(({ constraintCls }) => constraintCls);
  if (rules.length === 0) return false;
  const library = loadLibrary(object);
  return hasDeclaredAsyncRules(object) || rules.some(({ name }) => !name || !(name in library));
}

/** Whether an object has a rule that is declared `async`. */
export function hasDeclaredAsyncRules(object: object): boolean {
  return rulesOf(object).some(({ constraintCls }) =>
    metadataStorage()!
      .getTargetValidatorConstraints(constraintCls)
      .some(({ async }) => async),
  );
}

function metadataStorage(): MetadataStorage | undefined {
  return (globalThis as { classValidatorMetadataStorage?: MetadataStorage }).classValidatorMetadataStorage;
}

function messagesByField(errors: readonly ValidationError[]): Map<string, string[]> {
  return new Map(
    errors.flatMap(({ property, constraints = {} }) => {
      const messages = Object.values(constraints);
      return messages.length > 0 ? [[property, messages]] : [];
    }),
  );
}

/**
 * Applies the `rules` option on first use. With standard decorators the class does not exist yet when `@Property` runs.
 */
function applyListedRules(prototype: object): void {
  if (prepared.has(prototype)) return;
  prepared.add(prototype);
  for (const [name, field] of declaredFieldsOf(prototype)) for (const rule of field?.rules ?? []) rule(prototype, name);
}

function loadLibrary(object: object): typeof import('class-validator') {
  try {
    // Bundlers allow a missing module inside `try`.
    return require('class-validator') as typeof import('class-validator');
  } catch (cause) {
    const message = `${object.constructor.name} has rules, but class-validator cannot be loaded. Add it to the application's dependencies.`;
    throw new UsageError(message, { cause });
  }
}

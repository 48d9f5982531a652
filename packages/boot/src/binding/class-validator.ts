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
  const storage = (globalThis as { classValidatorMetadataStorage?: MetadataStorage }).classValidatorMetadataStorage;
  if (!storage || prototypes.length === 0) return [];
  return storage.getTargetValidationMetadatas(object.constructor, '', false, false);
}

/** The fields of an object that break a rule, with the messages of those rules. Nested objects are not looked at. */
export function violatedRulesOf(object: object): Map<string, string[]> {
  const errors = rulesOf(object).length > 0 ? validateSync(object) : [];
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

function validateSync(object: object): ValidationError[] {
  let library: typeof import('class-validator');
  try {
    // Bundlers allow a missing module inside `try`.
    library = require('class-validator') as typeof library;
  } catch (cause) {
    const message = `${object.constructor.name} has rules, but class-validator cannot be loaded. Add it to the application's dependencies.`;
    throw new UsageError(message, { cause });
  }
  return library.validateSync(object);
}

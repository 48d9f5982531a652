import type { StandardSchemaV1 } from '@standard-schema/spec';
import { type Class, UsageError } from '@vernal/boot';
import type { ValidationError } from 'class-validator';
import { type ClassField, fieldsOf, loadTransformer } from './class-fields.js';

/** What a class validates: a JSON body, the text of a path, query or headers, or a result. */
export type ClassUse = 'body' | 'text' | 'response';

const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;

/** Makes a class with class-validator's rules a Standard Schema. It gives an instance with only the fields that have rules. */
export function classSchema(type: Class<object>, use: ClassUse): StandardSchemaV1.Props {
  fieldsOf(type);
  const { validate } = loadValidator();
  const transformer = loadTransformer();

  return {
    version: 1,
    vendor: 'class-validator',
    async validate(value) {
      if (!isRecord(value)) return { issues: [{ message: 'must be an object' }] };
      const source = transformer && use !== 'response' ? transformer.plainToInstance(type, value) : value;
      const issues: StandardSchemaV1.Issue[] = [];
      const instance = instantiate(type, source, { use, issues, path: [] });
      collectIssues(await validate(instance), [], issues);
      if (issues.length > 0) return { issues };
      return { value: transformer && use === 'response' ? transformer.instanceToPlain(instance) : instance };
    },
  };
}

function loadValidator(): typeof import('class-validator') {
  try {
    // Bundlers allow a missing module inside `try`.
    return require('class-validator') as typeof import('class-validator');
  } catch (cause) {
    throw new UsageError("class-validator cannot be loaded. Add it to the application's dependencies.", { cause });
  }
}

interface Conversion {
  readonly use: ClassUse;
  readonly issues: StandardSchemaV1.Issue[];
  readonly path: readonly (string | number)[];
}

function instantiate(type: Class<object>, source: object, conversion: Conversion): object {
  const instance = new (type as new () => object)();
  for (const field of fieldsOf(type)) {
    const value: unknown = Reflect.get(source, field.name);
    if (value === undefined) continue;
    const path = [...conversion.path, field.name];
    const isList = field.isList && (Array.isArray(value) || conversion.use === 'text');
    const converted = isList
      ? (Array.isArray(value) ? value : [value]).map((item, index) =>
          convert(item, field, { ...conversion, path: [...path, index] }),
        )
      : convert(value, field, { ...conversion, path });
    Reflect.set(instance, field.name, converted);
  }
  return instance;
}

/** A value that cannot be converted is left as it is, for its rule to refuse. */
function convert(value: unknown, { type, nested }: ClassField, conversion: Conversion): unknown {
  // class-validator would take a list for its items, so an empty one would pass for any class.
  if (nested && Array.isArray(value)) conversion.issues.push({ message: 'must be an object', path: conversion.path });
  if (nested) return isRecord(value) ? instantiate(nested, value, conversion) : value;
  if (typeof value !== 'string') return value;
  if (type === 'date') return /^\d{4}-\d\d-\d\d/.test(value) ? new Date(value) : value;
  if (conversion.use !== 'text') return value;
  if (type === 'number' && NUMBER.test(value)) return Number(value);
  if (type === 'boolean' && (value === 'true' || value === 'false')) return value === 'true';
  return value;
}

function collectIssues(errors: readonly ValidationError[], parent: string[], issues: StandardSchemaV1.Issue[]): void {
  for (const { property, constraints = {}, children = [] } of errors) {
    const path = property === undefined ? parent : [...parent, property];
    for (const message of Object.values(constraints)) issues.push({ message, path });
    collectIssues(children, path, issues);
  }
}

function isRecord(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

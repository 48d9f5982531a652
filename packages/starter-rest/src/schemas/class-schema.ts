import type { StandardSchemaV1 } from '@standard-schema/spec';
import { type Class, UsageError } from '@vernal/boot';
import type { ValidationError } from 'class-validator';
import { type ClassField, fieldsOf, loadTransformer, type Rule } from './class-fields.js';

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
    // A rule with `each` would take a single value for a list.
    if (field.isList && !isList && isSingleValue(value, field))
      conversion.issues.push({ message: 'must be an array', path });
    const converted = isList
      ? (Array.isArray(value) ? value : [value]).map((item, index) =>
          convert(item, field, { ...conversion, path: [...path, index] }),
        )
      : convert(value, field, { ...conversion, path });
    Reflect.set(instance, field.name, converted);
  }
  return instance;
}

/** Whether a list's field holds no collection, and no rule of its own says so. */
function isSingleValue(value: unknown, { rules }: ClassField): boolean {
  const isCollection = typeof value === 'object' && (value === null || Symbol.iterator in value);
  return !isCollection && !rules.some(({ name, each }) => name === 'isArray' && !each);
}

/** A value that cannot be converted is left as it is, for its rule to refuse. */
function convert(value: unknown, { type, nested, rules }: ClassField, conversion: Conversion): unknown {
  // class-validator would take a list for its items, so an empty one would pass for any class.
  if (nested && Array.isArray(value)) conversion.issues.push({ message: 'must be an object', path: conversion.path });
  if (nested) return isRecord(value) ? instantiate(nested, value, conversion) : value;
  if (typeof value !== 'string') return value;
  if (type === 'date') return startsWithRealDay(value) ? new Date(value) : value;
  if (conversion.use !== 'text') return value;
  if (type === 'number' && isExactNumber(value)) return Number(value);
  if (type === 'boolean' && (value === 'true' || value === 'false')) return value === 'true';
  return rules.flatMap(choicesOf).find((choice) => String(choice) === value) ?? value;
}

/** `Date` would take the 31st of February for a day in March. */
function startsWithRealDay(text: string): boolean {
  const day = /^\d{4}-\d\d-\d\d/.exec(text)?.[0];
  return day !== undefined && new Date(day).getUTCDate() === Number(day.slice(-2));
}

/** A whole number that is too large would be rounded to another one, such as another row's id. */
function isExactNumber(text: string): boolean {
  return /^-?\d+$/.test(text) ? Number.isSafeInteger(Number(text)) : NUMBER.test(text);
}

/** The values that a rule lists, which may be numbers or booleans. */
function choicesOf({ name, constraints }: Rule): unknown[] {
  if (name === 'equals') return constraints as unknown[];
  return name === 'isIn' || name === 'isEnum' ? (constraints.at(-1) as unknown[]) : [];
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

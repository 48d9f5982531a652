import type { Class } from '@vernal/core';
import { declarationOf, findEntryFile, isClassSyntax } from '@vernal/core/internal';
import { applicationOptionsOf } from '../api/decorators/application.js';

/** Whether a function is meant to be built with `new`, rather than called. */
export function isClass(value: unknown): value is Class {
  if (typeof value !== 'function') return false;
  return declarationOf(value as Class) !== undefined || isClassSyntax(value);
}

/** The first source with `@Application`, else the first that is a class. */
export function mainClassOf(sources: readonly unknown[]): Class | undefined {
  const classes = sources.filter(isClass);
  return classes.find(applicationOptionsOf) ?? classes[0];
}

/** The file that declares a class, if a decorator has recorded it. */
export function fileOf(type: Class | undefined): string | undefined {
  return type && declarationOf(type)?.origin?.file;
}

/** The file that Node was told to run, unless it is an installed tool such as a test runner. */
export function entryFile(): string | undefined {
  const file = findEntryFile();
  return file && !/[\\/]node_modules[\\/]/.test(file) ? file : undefined;
}

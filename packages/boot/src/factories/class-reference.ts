import { statSync } from 'node:fs';
import { extname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { UsageError } from '@vernal/core';
import type { FactoryClass } from './manifest.js';

const EXTENSIONS = ['.js', '.mjs', '.cjs', '.ts', '.mts', '.cts'];

/** The two parts of `module#Export`. Without a `#` the default export is meant. */
export function parseClassReference(text: string): { path: string; exportName: string } {
  const hash = text.lastIndexOf('#');
  const path = (hash < 0 ? text : text.slice(0, hash)).trim();
  const exportName = hash < 0 ? 'default' : text.slice(hash + 1).trim();
  if (path === '' || exportName === '') throw new UsageError('it must be written as "./path/to/module#Export".');
  return { path, exportName };
}

/** Whether `path` is `root` or is below it. */
export function isInside(root: string, path: string): boolean {
  const relativePath = relative(root, path);
  return relativePath !== '..' && !relativePath.startsWith(`..${sep}`) && !isAbsolute(relativePath);
}

/**
 * The module that the relative `path` names, which must be inside `root`. The extension is optional, and `.js` also
 * finds the TypeScript source, as it does in an import.
 */
export function resolveModuleFile(path: string, from: string, root: string, preferredExtension = '.js'): string {
  if (!/^\.\.?\//.test(path)) throw new UsageError('the path must start with "./".');
  const target = resolve(from, path);
  if (!isInside(root, target)) throw new UsageError(`the path leads outside ${root}.`);
  const extensions = [preferredExtension, ...EXTENSIONS];
  const candidates = EXTENSIONS.includes(extname(target))
    ? [target, target.replace(/js$/, 'ts')]
    : [target, join(target, 'index')].flatMap((stem) => extensions.map((extension) => stem + extension));
  const file = candidates.find(isFile);
  if (file === undefined) throw new UsageError(`there is no module at ${target}.`);
  return file;
}

/** The class that a loaded module exports under `exportName`. */
export function exportedClass(module: unknown, exportName: string): FactoryClass {
  const exports = Object(module) as Record<string, unknown>;
  // `module.exports = class {}` is CommonJS's default export.
  const wholeModule = exportName === 'default' && typeof module === 'function' ? module : undefined;
  const value = Object.hasOwn(exports, exportName) ? exports[exportName] : wholeModule;
  if (value === undefined) {
    const classes = Object.keys(exports).filter((name) => isClass(exports[name]));
    const hint = classes.length > 0 ? ` It exports ${classes.slice(0, 10).join(', ')}.` : '';
    throw new UsageError(`the module has no export named ${exportName}.${hint}`);
  }
  if (!isClass(value)) throw new UsageError(`the export ${exportName} is not a class.`);
  return value;
}

/** Throws if an instance lacks one of these methods. */
export function assertMethods(instance: object, methods: readonly string[]): void {
  const missing = methods.find((method) => typeof Reflect.get(instance, method) !== 'function');
  if (missing !== undefined) throw new UsageError(`${instance.constructor.name} has no ${missing}() method.`);
}

function isClass(value: unknown): value is FactoryClass {
  return typeof value === 'function' && value.prototype !== undefined;
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false; // A part of the path is a file, or cannot be entered.
  }
}

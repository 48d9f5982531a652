import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';
import { InvalidPropertyError, listOf, UsageError } from '@vernal/core';
import { isPromise, messageOf, ModuleLoader } from '@vernal/core/internal';
import {
  assertMethods,
  exportedClass,
  isInside,
  parseClassReference,
  resolveModuleFile,
} from '../factories/class-reference.js';
import type { FactoryClass } from '../factories/manifest.js';
import { findInstalledPackage, readPackage } from '../factories/packages.js';
import type { Run } from './run.js';

/** The classes that a property lists as `./path#Export` or `package#Export`. Each must have `method`, if one is named. */
export async function loadListedClasses(run: Run, key: string, method?: string): Promise<FactoryClass[]> {
  const { environment } = run;
  const classes: FactoryClass[] = [];
  for (const [index, text] of (environment.getProperty(key, listOf(String)) ?? []).entries()) {
    if (text === '') continue;
    try {
      const { path, exportName } = parseClassReference(text);
      const module = new ModuleLoader().load(resolveListedFile(run, path));
      const type = exportedClass(isPromise(module) ? await module : module, exportName);
      if (method) assertMethods(type.prototype as object, [method]);
      classes.push(type);
    } catch (cause) {
      const reason = `lists "${text}", which cannot be used: ${messageOf(cause).replace(/\.$/, '')}`;
      const origin = environment.getOrigin(`${key}[${index}]`) ?? environment.getOrigin(key);
      throw new InvalidPropertyError({ key, reason, origin, cause });
    }
  }
  return classes;
}

/** A setting can come from anywhere, so it may name only code that the application already ships. */
function resolveListedFile(run: Run, path: string): string {
  if (/^[a-z][a-z0-9+.-]*:|^[\\/]/i.test(path)) {
    throw new UsageError('a URL or an absolute path is refused. Write ./path/from/the/main/file#Export.');
  }
  const [file, root] = path.startsWith('.') ? inApplication(run, path) : inDependency(run, path);
  const real = realpathSync(file);
  if (!isInside(realpathSync(root), real)) throw new UsageError(`the path leads outside ${root}.`);
  if (path.startsWith('.') && real.slice(root.length).split(/[\\/]/).includes('node_modules')) {
    throw new UsageError('the path leads into node_modules. Name the package instead.');
  }
  return real;
}

function inApplication({ mainFile, cwd, package: application }: Run, path: string): [file: string, root: string] {
  const from = mainFile ? dirname(mainFile) : cwd;
  const root = application?.directory ?? from;
  return [resolveModuleFile(path, from, root, mainFile && extname(mainFile)), root];
}

function inDependency({ package: application }: Run, specifier: string): [file: string, root: string] {
  const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
  const { dependencies, peerDependencies, optionalDependencies } = application?.json ?? {};
  if (!application || !Object.hasOwn({ ...dependencies, ...peerDependencies, ...optionalDependencies }, name)) {
    throw new UsageError(`${name} is not among the dependencies in the application's package.json.`);
  }
  const root = findInstalledPackage(name, application.directory);
  if (!root) throw new UsageError(`${name} is not installed.`);
  try {
    return [createRequire(join(application.directory, 'package.json')).resolve(specifier), root];
  } catch (error) {
    // `require` cannot see an entry that a package offers to `import` alone.
    const target = importTarget(readPackage(root).json.exports, `.${specifier.slice(name.length)}`);
    if (target) return [join(root, target), root];
    throw error;
  }
}

function importTarget(exports: unknown, subpath: string): string | undefined {
  if (typeof exports !== 'object' || exports === null) return typeof exports === 'string' ? exports : undefined;
  const entries = exports as Record<string, unknown>;
  return importTarget(entries[subpath] ?? entries.import ?? entries.node ?? entries.default, subpath);
}

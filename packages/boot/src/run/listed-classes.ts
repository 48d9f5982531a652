import { realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, extname, join, resolve } from 'node:path';
import { InvalidPropertyError, listOf, UsageError, type Environment } from '@vernal/core';
import { isBundled, isPromise, messageOf, ModuleLoader } from '@vernal/core/internal';
import {
  assertMethods,
  exportedClass,
  isInside,
  parseClassReference,
  resolveModuleFile,
} from '../factories/class-reference.js';
import type { FactoryClass } from '../factories/manifest.js';
import { findInstalledPackage, readPackage } from '../factories/packages.js';
import type { ApplicationRun } from '../api/application-run.js';
import type { Package } from '../factories/packages.js';

/** What loading the classes that a property lists needs from a run. */
export interface ListedClassInputs extends Pick<ApplicationRun, 'cwd'> {
  readonly environment: Environment;
  readonly mainFile: string | undefined;
  readonly package: Package | undefined;
}

/** The classes that a property lists as `./path#Export` or `package#Export`. Each must have `method`. */
export async function loadListedClasses(run: ListedClassInputs, key: string, method: string): Promise<FactoryClass[]> {
  const classes: FactoryClass[] = [];
  await forEachEntry(run.environment, key, async (text) => {
    const type = await loadClass(run, text);
    assertMethods(type.prototype as object, [method]);
    classes.push(type);
  });
  return classes;
}

/** The classes and the folders to scan that `vernal.main.sources` lists. */
export async function loadListedSources(
  run: ListedClassInputs,
): Promise<{ classes: FactoryClass[]; folders: string[] }> {
  const classes: FactoryClass[] = [];
  const folders: string[] = [];
  await forEachEntry(run.environment, 'vernal.main.sources', async (text) => {
    const folder = findFolder(run, text);
    if (!folder) return void classes.push(await loadClass(run, text));
    // `./plugins` also names the default export of `./plugins.js` or `./plugins/index.js`, which takes precedence.
    const type = text.endsWith('/') ? undefined : await findDefaultExport(run, text);
    if (type) classes.push(type);
    else if (isBundled()) throw new UsageError('a folder cannot be scanned from inside a bundle.');
    else folders.push(folder);
  });
  return { classes, folders };
}

/** Calls `use` for each entry of a list property. What it throws is reported with the entry and its origin. */
async function forEachEntry(
  environment: Environment,
  key: string,
  use: (text: string) => Promise<void>,
): Promise<void> {
  for (const [index, text] of (environment.getProperty(key, listOf(String)) ?? []).entries()) {
    if (text === '') continue;
    try {
      await use(text);
    } catch (cause) {
      const reason = `lists "${text}", which cannot be used: ${messageOf(cause).replace(/\.$/, '')}`;
      const origin = environment.getOrigin(`${key}[${index}]`) ?? environment.getOrigin(key);
      throw new InvalidPropertyError({ key, reason, origin, cause });
    }
  }
}

async function loadClass(run: ListedClassInputs, text: string): Promise<FactoryClass> {
  const { path, exportName } = parseClassReference(text);
  const module = new ModuleLoader().load(resolveListedFile(run, path));
  return exportedClass(isPromise(module) ? await module : module, exportName);
}

/** The class that `path` exports by default, if there is such a module and class. A module that throws is an error. */
async function findDefaultExport(run: ListedClassInputs, path: string): Promise<FactoryClass | undefined> {
  const file = orUndefined(() => resolveListedFile(run, path));
  if (!file) return undefined;
  const loading = new ModuleLoader().load(file);
  const module = isPromise(loading) ? await loading : loading;
  return orUndefined(() => exportedClass(module, 'default'));
}

function orUndefined<T>(find: () => T): T | undefined {
  try {
    return find();
  } catch {
    return undefined;
  }
}

/** The real path of the folder that an entry names, if it names one. */
function findFolder(run: ListedClassInputs, text: string): string | undefined {
  if (!/^\.\.?(\/|$)/.test(text) || text.includes('#')) return undefined;
  const { from, root } = applicationFolders(run);
  const folder = resolve(from, text);
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return confine(folder, root, text);
  if (text.endsWith('/')) throw new UsageError(`there is no folder at ${folder}.`);
  return undefined;
}

/** A setting can come from anywhere, so it may name only code that the application already ships. */
function resolveListedFile(run: ListedClassInputs, path: string): string {
  if (/^[a-z][a-z0-9+.-]*:|^[\\/]/i.test(path)) {
    throw new UsageError('a URL or an absolute path is refused. Write ./path/from/the/main/file#Export.');
  }
  const [file, root] = path.startsWith('.') ? inApplication(run, path) : inDependency(run, path);
  return confine(file, root, path);
}

/** The real path of `target`. Throws if it is outside `root`. `path` is the entry as it was written. */
function confine(target: string, root: string, path: string): string {
  const real = realpathSync(target);
  if (!isInside(realpathSync(root), real)) throw new UsageError(`the path leads outside ${root}.`);
  if (path.startsWith('.') && real.slice(root.length).split(/[\\/]/).includes('node_modules')) {
    throw new UsageError('the path leads into node_modules. Name the package instead.');
  }
  return real;
}

/** The folder that relative entries start from, and the folder that they must stay inside. */
function applicationFolders({ mainFile, cwd, package: application }: ListedClassInputs): {
  from: string;
  root: string;
} {
  const from = mainFile ? dirname(mainFile) : cwd;
  return { from, root: application?.directory ?? from };
}

function inApplication(run: ListedClassInputs, path: string): [file: string, root: string] {
  const { from, root } = applicationFolders(run);
  return [resolveModuleFile(path, from, root, run.mainFile && extname(run.mainFile)), root];
}

function inDependency({ package: application }: ListedClassInputs, specifier: string): [file: string, root: string] {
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

import { existsSync, readFileSync, realpathSync } from 'node:fs';
import Module from 'node:module';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { CommandError } from '../errors.js';

/** How Node evaluates a file. */
export type ModuleFormat = 'commonjs' | 'module';

/** The fields of a `package.json` that the command reads. */
export interface PackageManifest {
  readonly type?: ModuleFormat;
  readonly exports?: unknown;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
}

/** The part of Yarn's runtime that locates packages. */
interface PlugAndPlayApi {
  resolveToUnqualified(request: string, issuer: string): string | null;
}

/** The absolute path with its links resolved, as Node names a module. The file need not exist. */
export function realPath(path: string): string {
  const absolute = resolve(path);
  if (existsSync(absolute)) return realpathSync(absolute);
  return dirname(absolute) === absolute ? absolute : join(realPath(dirname(absolute)), basename(absolute));
}

/** The nearest path of this name in `folder` or above it. */
export function findUpwards(name: string, folder: string): string | undefined {
  if (existsSync(join(folder, name))) return join(folder, name);
  return dirname(folder) === folder ? undefined : findUpwards(name, dirname(folder));
}

/** The real folder of the package that code in `folder` gets by this name. */
export function findInstalled(name: string, folder: string): string | undefined {
  const plugAndPlay = (Module as { findPnpApi?(path: string): PlugAndPlayApi | null }).findPnpApi?.(folder + sep);
  if (plugAndPlay) {
    try {
      const location = plugAndPlay.resolveToUnqualified(name, folder + sep);
      return location ? resolve(location) : undefined;
    } catch {
      return undefined; // It is not a dependency.
    }
  }
  const found = findUpwards(join('node_modules', name), folder);
  return found && realpathSync(found);
}

/** The `package.json` in a folder. */
export function readManifest(folder: string): PackageManifest {
  const file = join(folder, 'package.json');
  try {
    return JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as PackageManifest;
  } catch (cause) {
    throw new CommandError(`${file} cannot be read: ${(cause as Error).message}`, { cause });
  }
}

/** The format that a file's extension or package states, if either does. */
export function moduleFormatOf(file: string): ModuleFormat | undefined {
  if (/\.[cm][jt]s$/.test(file)) return file.at(-3) === 'm' ? 'module' : 'commonjs';
  const manifest = findUpwards('package.json', dirname(file));
  return manifest === undefined ? undefined : readManifest(dirname(manifest)).type;
}

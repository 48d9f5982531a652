import { existsSync, readFileSync, realpathSync } from 'node:fs';
import Module from 'node:module';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { messageOf } from '@vernal/core/internal';
import { ManifestError } from './errors.js';

/** The fields of a `package.json` that boot reads. */
export interface PackageJson {
  readonly name?: string;
  readonly version?: string;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly peerDependencies?: Readonly<Record<string, string>>;
  readonly optionalDependencies?: Readonly<Record<string, string>>;
  readonly exports?: unknown;
  readonly vernal?: unknown;
}

/** A package on disk. */
export interface Package {
  readonly directory: string;
  readonly json: PackageJson;
}

/** The part of Yarn's runtime that locates packages. */
interface PlugAndPlayApi {
  resolveToUnqualified(request: string, issuer: string, options: { considerBuiltins: boolean }): string | null;
}

/** The package that `directory` belongs to. */
export function findEnclosingPackage(directory: string): Package | undefined {
  for (const folder of ancestorsOf(directory)) {
    if (!existsSync(join(folder, 'package.json'))) continue;
    const found = readPackage(folder);
    // Builds leave a `package.json` that holds only the module format in their output folder.
    if (Object.keys(found.json).join() !== 'type' || !hasPackageAbove(folder)) return found;
  }
  return undefined;
}

/**
 * The folder of the package that code in `from` gets by this name, in `node_modules` or through Yarn's Plug'n'Play.
 * Unlike `require.resolve`, this does not depend on the package's `exports`.
 */
export function findInstalledPackage(name: string, from: string): string | undefined {
  const plugAndPlay = (Module as { findPnpApi?(path: string): PlugAndPlayApi | null }).findPnpApi?.(from + sep);
  if (plugAndPlay) return findWithPlugAndPlay(plugAndPlay, name, from);
  for (const folder of ancestorsOf(from)) {
    if (basename(folder) === 'node_modules') continue;
    const candidate = join(folder, 'node_modules', name);
    if (existsSync(join(candidate, 'package.json'))) return realpathSync.native(candidate);
  }
  return undefined;
}

/** Reads the `package.json` in `directory`. */
export function readPackage(directory: string): Package {
  const file = join(directory, 'package.json');
  try {
    return { directory, json: Object(JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''))) as PackageJson };
  } catch (cause) {
    throw new ManifestError(file, messageOf(cause), { cause });
  }
}

function findWithPlugAndPlay(api: PlugAndPlayApi, name: string, from: string): string | undefined {
  try {
    const folder = api.resolveToUnqualified(name, from + sep, { considerBuiltins: false });
    return folder && existsSync(join(folder, 'package.json')) ? resolve(folder) : undefined;
  } catch {
    return undefined; // Not a dependency, or an optional peer dependency that is not installed.
  }
}

function hasPackageAbove(directory: string): boolean {
  return ancestorsOf(directory).some((folder, index) => index > 0 && existsSync(join(folder, 'package.json')));
}

function ancestorsOf(directory: string): string[] {
  const folders = [directory];
  for (let parent = dirname(directory); parent !== folders.at(-1); parent = dirname(parent)) folders.push(parent);
  return folders;
}

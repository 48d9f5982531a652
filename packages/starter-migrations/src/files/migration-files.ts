import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, join, relative, sep } from 'node:path';
import type { DatabaseKind } from '@vernal/autoconfigure/data';
import type { ResourceLoader } from '@vernal/boot';
import { MigrationFileError } from '../errors.js';
import { decodeSql } from './decode.js';
import { adviceOnName, type MigrationName, parseFileName } from './file-name.js';
import { compareVersions, identityOf } from './version.js';

/** A migration as it is on disk. */
export interface MigrationFile extends MigrationName {
  /** The path below its location, as the history table holds it. */
  readonly script: string;
  /** The path from the working directory, for messages. */
  readonly path: string;
  readonly text: string;
  /** False if its `.conf` file says `executeInTransaction=false`. */
  readonly allowsTransaction: boolean;
}

/** What the locations hold for one database. */
export interface FoundFiles {
  /** By version, and then the repeatable ones by description. */
  readonly files: readonly MigrationFile[];
  readonly problems: readonly MigrationFileError[];
  /** The locations that are no folder, as paths from the working directory. */
  readonly missingFolders: readonly string[];
}

interface FileSettings {
  readonly locations: readonly string[];
  readonly encoding?: string;
  readonly validateMigrationNaming: boolean;
}

const VENDORS: Record<DatabaseKind, string> = { postgres: 'postgresql', sqlite: 'sqlite' };

/** Reads every migration below the locations. */
export function findMigrationFiles(settings: FileSettings, resources: ResourceLoader, kind: DatabaseKind): FoundFiles {
  const display = (path: string): string => relative(resources.cwd, path).replaceAll(sep, '/') || '.';
  const files = new Map<string, MigrationFile>();
  const problems: MigrationFileError[] = [];
  const missingFolders: string[] = [];
  const visited = new Set<string>();

  function add(file: MigrationFile): void {
    const key = `${file.kind} ${identityOf(file)}`;
    const other = files.get(key);
    if (!other) return void files.set(key, file);
    const shared = file.version === undefined ? 'description' : 'version';
    throw new MigrationFileError(file.path, {
      description: `The migrations ${other.path} and ${file.path} have the same ${shared}.`,
      action: `Give another ${shared} to the one that has not been applied anywhere.`,
    });
  }

  for (const location of settings.locations) {
    const resolved = location.replaceAll('{vendor}', VENDORS[kind]).replace(/^filesystem:/, 'file:');
    const folder = resources.getResource(resolved).path;
    if (!isFolder(folder)) {
      missingFolders.push(display(folder));
      continue;
    }
    for (const script of listFiles(folder, visited)) {
      const absolute = join(folder, script);
      try {
        const file = readMigration(absolute, display(absolute), settings);
        if (file) add({ ...file, script });
      } catch (error) {
        problems.push(error instanceof MigrationFileError ? error : unreadable(display(absolute), error as Error));
      }
    }
  }
  return { files: [...files.values()].sort(inOrderOfApplication), problems, missingFolders };
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

/** It follows links, as in a mounted Kubernetes volume. A folder that two locations share is listed once. */
function listFiles(folder: string, visited: Set<string>): string[] {
  const real = realpathSync(folder);
  if (visited.has(real)) return [];
  visited.add(real);
  const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
  return names.sort().flatMap((name) => {
    const path = join(folder, name);
    return isFolder(path) ? listFiles(path, visited).map((below) => `${name}/${below}`) : name;
  });
}

function readMigration(absolute: string, path: string, settings: FileSettings) {
  const name = parseFileName(basename(absolute));
  if (name) {
    const text = decodeSql(readFileSync(absolute), path, settings.encoding);
    return { ...name, path, text, allowsTransaction: readScriptSettings(`${absolute}.conf`, `${path}.conf`) };
  }
  const action = settings.validateMigrationNaming && adviceOnName(basename(absolute));
  if (!action) return undefined;
  throw new MigrationFileError(path, { description: `${path} is misnamed, so it would never be applied.`, action });
}

/** The value of `executeInTransaction`, the one setting of a script that is supported. */
function readScriptSettings(absolute: string, path: string): boolean {
  if (!existsSync(absolute)) return true;
  let allowsTransaction = true;
  for (const [index, line] of decodeSql(readFileSync(absolute), path, undefined).split('\n').entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const value = /^\s*executeInTransaction\s*=\s*(true|false)\s*$/.exec(line)?.[1];
    if (value === undefined) {
      throw new MigrationFileError(path, {
        description: `${path} has a setting that is not supported.`,
        line: index + 1,
        action: 'It may only hold executeInTransaction=false or executeInTransaction=true.',
      });
    }
    allowsTransaction = value === 'true';
  }
  return allowsTransaction;
}

function unreadable(path: string, { message }: Error): MigrationFileError {
  const description = `The migration ${path} cannot be read: ${message}.`;
  return new MigrationFileError(path, { description, action: 'Make it a file that this user may read.' });
}

function inOrderOfApplication(a: MigrationFile, b: MigrationFile): number {
  if (a.version !== undefined && b.version !== undefined) return compareVersions(a.version, b.version);
  if (a.version !== b.version) return a.version === undefined ? 1 : -1;
  return a.description < b.description ? -1 : 1;
}

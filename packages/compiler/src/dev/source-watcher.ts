import { readFileSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { applicationPackageOf } from '../project/installed-packages.js';
import { isDeclarationFile, isSourceFile, relativePath } from '../project/paths.js';
import { hashOf, Project } from '../project/project.js';
import { ApplicationResources } from '../resources/application-resources.js';
import { findBuildDeclarations } from '../resources/declarations.js';
import { isDotenv } from '../resources/files.js';
import { FolderWatcher } from './folder-watcher.js';

const TEST = /(^|\/)(__tests__|__mocks__|tests?)\/|\.(\w+-)?(test|spec)\.\w+$/;
const PROJECT_FILE = /^(package|tsconfig(\..+)?)\.json$/;
const EMPTY = hashOf('');

/** Is called for a save. One that left the file as it was has `isChanged` false. */
export type SaveListener = (path: string, isChanged: boolean) => void;

/** Watches the files that an application is made of: its sources, what those import, and its resources. */
export class SourceWatcher {
  readonly #root: string;
  readonly #folders: FolderWatcher;
  /** The hash of each such file, as it was last seen. */
  readonly #hashes = new Map<string, string | undefined>();
  #resources: ApplicationResources;

  constructor(
    private readonly entry: string,
    private readonly onSave: SaveListener,
    onError: (error: Error) => void,
  ) {
    this.#root = applicationPackageOf(entry, new Project()).directory;
    this.#resources = this.#findResources();
    this.#folders = new FolderWatcher((path) => this.#handle(path), onError);
    // Config files are read from the working directory too.
    this.#folders.addFolder(process.cwd());
    for (const file of this.#folders.addTree(this.#root)) if (this.#isWatched(file)) this.add(file);
  }

  /** Watches a file that the application has loaded, wherever it lies. */
  add(file: string): void {
    if (this.#hashes.has(file)) return;
    this.#folders.addFolder(dirname(file));
    this.#hashes.set(file, hashFile(file));
  }

  /** Reads again which files are resources, since a changed config file or `package.json` may name others. */
  refresh(): void {
    try {
      this.#resources = this.#findResources();
    } catch {
      // The start that follows a change reports a broken file.
    }
  }

  close(): void {
    this.#folders.close();
  }

  #findResources(): ApplicationResources {
    const project = new Project();
    const declarations = findBuildDeclarations(applicationPackageOf(this.entry, project), project);
    const resources = new ApplicationResources(this.#root, declarations);
    for (const path of resources.list()) if (this.#hashes.size > 0) this.add(join(this.#root, path));
    return resources;
  }

  #handle(path: string): void {
    const below = [...this.#hashes.keys()].filter((file) => file.startsWith(path + sep));
    for (const file of this.#hashes.has(path) || this.#isWatched(path) ? [path, ...below] : below) {
      const [before, now] = [this.#hashes.get(file), hashFile(file)];
      if (before === undefined && now === undefined) continue;
      this.#hashes.set(file, now);
      // An editor creates a file before anything is typed, and a migration that is applied empty cannot be filled later.
      const isNewAndEmpty = before === undefined && now === EMPTY;
      if (!isNewAndEmpty) this.onSave(file, before !== now);
    }
  }

  #isWatched(file: string): boolean {
    const name = basename(file);
    if (isDotenv(file)) return true;
    // Editors keep locks and backups beside a file.
    if (/^[.#]|~$/.test(name)) return false;
    const path = relativePath(this.#root, file);
    if (path.startsWith('../')) return this.#resources.includes(name);
    if (PROJECT_FILE.test(name) || this.#resources.includes(path)) return true;
    const sources = dirname(this.entry);
    const isScript = /\.[cm]?js$/.test(name) && sources !== this.#root;
    const isScanned = file.startsWith(sources + sep) && !TEST.test(relativePath(sources, file));
    return isScanned
      ? isScript || isSourceFile(file) || isDeclarationFile(file)
      : isSourceFile(file) && !TEST.test(path) && path.includes('/');
  }
}

function hashFile(file: string): string | undefined {
  try {
    return hashOf(readFileSync(file, 'latin1'));
  } catch {
    return undefined;
  }
}

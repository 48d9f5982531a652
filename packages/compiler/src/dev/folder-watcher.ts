import { type FSWatcher, readdirSync, statSync, watch } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { BUILD_MARKER, isOwnFolder } from '../resources/files.js';

/**
 * Reports each path that may have changed. It watches folders rather than files, so that a file which an editor has
 * replaced is still followed, and it holds no event back, because the caller waits for a burst to end anyway.
 */
export class FolderWatcher {
  readonly #watchers = new Map<string, FSWatcher>();
  readonly #trees = new Set<string>();

  constructor(
    private readonly onChange: (path: string) => void,
    private readonly onError: (error: Error) => void,
  ) {}

  /** Watches a folder and those below it, also such as are added later. It gives the files that are there. */
  addTree(folder: string): string[] {
    this.#trees.add(folder);
    this.addFolder(folder);
    const entries = this.#attempt(() => readdirSync(folder, { withFileTypes: true })) ?? [];
    if (entries.some(({ name }) => name === BUILD_MARKER)) {
      this.#forget(folder);
      return [];
    }
    return entries.flatMap((entry) => {
      const path = join(folder, entry.name);
      return !entry.isDirectory() ? [path] : isOwnFolder(entry.name) ? this.addTree(path) : [];
    });
  }

  /** Watches the files directly in a folder. */
  addFolder(folder: string): void {
    if (this.#watchers.has(folder)) return;
    const watcher = this.#attempt(() => watch(folder, (_, name) => name && this.#handle(folder, join(folder, name))));
    if (watcher)
      this.#watchers.set(
        folder,
        watcher.on('error', () => this.#forget(folder)),
      );
  }

  close(): void {
    for (const watcher of this.#watchers.values()) watcher.close();
    this.#watchers.clear();
  }

  #handle(folder: string, path: string): void {
    // A folder of this name may be another one by now.
    if (this.#watchers.has(path)) this.#forget(path);
    const isNewTree =
      this.#trees.has(folder) && isOwnFolder(basename(path)) && this.#attempt(() => statSync(path))?.isDirectory();
    for (const each of [path, ...(isNewTree ? this.addTree(path) : [])]) this.onChange(each);
  }

  #forget(top: string): void {
    for (const [folder, watcher] of this.#watchers) {
      if (folder !== top && !folder.startsWith(top + sep)) continue;
      watcher.close();
      this.#watchers.delete(folder);
      this.#trees.delete(folder);
    }
  }

  /** A path can be gone by the time that it is looked at, or belong to another user. */
  #attempt<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (!['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM', 'ELOOP'].includes(code)) this.onError(error as Error);
      return undefined;
    }
  }
}

import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { threadId } from 'node:worker_threads';
import type { Output } from '../emit/lower.js';
import { memoize } from '../project/memoize.js';
import { ancestorsOf, isInstalled } from '../project/paths.js';
import { hashOf, type Inputs } from '../project/project.js';

/** A compiled file, with all that it was compiled from. */
export interface CacheEntry extends Output {
  /** Covers the file's text, its settings and the compiler. */
  readonly fingerprint: string;
  readonly inputs: Inputs;
}

/** Keeps the latest result for each file in `node_modules/.cache/vernal`. A cache that fails only costs time. */
export class DiskCache {
  readonly #folders = new Map<string, string | undefined>();

  /** `variant` tells apart the results that one file has for several tools. */
  read(file: string, variant: string): CacheEntry | undefined {
    const path = this.#pathOf(file, variant);
    try {
      return path === undefined ? undefined : (JSON.parse(readFileSync(path, 'utf8')) as CacheEntry);
    } catch {
      return undefined;
    }
  }

  /** Other processes see the whole entry or none of it. */
  write(file: string, variant: string, entry: CacheEntry): void {
    const path = this.#pathOf(file, variant);
    if (path === undefined) return;
    const draft = `${path}.${process.pid}-${threadId}`;
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(draft, JSON.stringify(entry));
      renameSync(draft, path);
    } catch {
      if (existsSync(draft)) rmSync(draft);
    }
  }

  #pathOf(file: string, variant: string): string | undefined {
    const folder = memoize(this.#folders, dirname(file), () =>
      ancestorsOf(dirname(file))
        .map((each) => join(each, 'node_modules'))
        .find((each) => !isInstalled(each) && existsSync(each)),
    );
    return folder && join(folder, '.cache', 'vernal', `${hashOf(variant)}.json`);
  }
}

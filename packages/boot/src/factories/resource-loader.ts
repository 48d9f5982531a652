import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError } from '@vernal/core';

/** A file or folder that a location names. It need not exist. */
export class Resource {
  constructor(
    /** The location as it was written. */
    readonly location: string,
    /** The absolute path. */
    readonly path: string,
  ) {}

  /** Whether there is a file or a folder at its path. */
  exists(): boolean {
    return existsSync(this.path);
  }

  /** The file's bytes. */
  read(): Uint8Array {
    return readFileSync(this.path);
  }

  /** The file as UTF-8 text, without a byte-order mark. */
  readText(): string {
    return readFileSync(this.path, 'utf8').replace(/^\uFEFF/, '');
  }
}

/** Turns `file:` and `classpath:` locations into files. It can be injected. */
export class ResourceLoader {
  /** The working directory, where `file:` locations and those with no prefix start. */
  readonly cwd: string;
  /** The folder of the application's `package.json`, where `classpath:` locations start. */
  readonly packageRoot: string;

  constructor({ cwd = '.', packageRoot = cwd }: { cwd?: string; packageRoot?: string } = {}) {
    this.cwd = resolve(cwd);
    this.packageRoot = resolve(packageRoot);
  }

  /** The resource at `location`. Any other prefix than `file:` and `classpath:` is an error. */
  getResource(location: string): Resource {
    // A single letter before the colon is a Windows drive.
    const [, prefix, path = location] = /^([a-z][a-z0-9+.-]+):(.*)$/is.exec(location) ?? [];
    switch (prefix) {
      case 'classpath':
        return new Resource(location, resolve(join(this.packageRoot, path)));
      case 'file':
      case undefined:
        return new Resource(
          location,
          resolve(this.cwd, location.startsWith('file:///') ? fileURLToPath(location) : path),
        );
      default:
        throw new UsageError(`The location "${location}" has the unknown prefix ${prefix}:. Use file: or classpath:.`);
    }
  }
}

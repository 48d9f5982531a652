import { readdirSync, readFileSync, statSync, type Stats } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import { ConfigLimitError, type StartupWarnings } from '@vernal/core';
import { MAX_SIZE, messageOf } from '@vernal/core/internal';
import { ConfigLocationError } from '../errors.js';
import { decodeText, encodingWarning } from '../formats/decode.js';
import type { ConfigFile } from '../formats/property-source-loader.js';

/** Reads files and folders for configuration. It enforces the size limit, and its errors name the file. */
export class ConfigFiles {
  readonly #stats = new Map<string, Stats | undefined>();

  constructor(
    private readonly cwd: string,
    private readonly warnings?: StartupWarnings,
  ) {}

  /** Formats a path for messages: relative to the working directory if it is inside it. */
  nameOf(path: string): string {
    const below = relative(this.cwd, path);
    return below.startsWith(`..${sep}`) || isAbsolute(below) ? path : below.replaceAll(sep, '/') || '.';
  }

  /** The status of a path, following links, or `undefined` if it does not exist. The result is cached. */
  stat(path: string): Stats | undefined {
    try {
      if (!this.#stats.has(path)) this.#stats.set(path, statSync(path, { throwIfNoEntry: false }));
      return this.#stats.get(path);
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code === 'ENOTDIR') return undefined;
      throw this.#unreadable(path, cause);
    }
  }

  /** The names in a folder, sorted, without the `..data` and `..<time>` entries that Kubernetes keeps there. */
  list(path: string): string[] {
    try {
      return readdirSync(path)
        .filter((name) => !name.startsWith('..'))
        .sort();
    } catch (cause) {
      throw this.#unreadable(path, cause);
    }
  }

  readBytes(path: string): Buffer {
    const stats = this.stat(path);
    if (stats && !stats.isFile()) {
      const advice = stats.isDirectory() ? 'Docker makes a folder when the source of a mount is missing.' : undefined;
      throw new ConfigLocationError(this.nameOf(path), 'is not a regular file', { advice });
    }
    if (stats && stats.size > MAX_SIZE) throw new ConfigLimitError(this.nameOf(path), 'is larger than 8 MB', MAX_SIZE);
    try {
      return readFileSync(path);
    } catch (cause) {
      throw this.#unreadable(path, cause);
    }
  }

  read(path: string): ConfigFile {
    return this.decode(this.readBytes(path), this.nameOf(path));
  }

  decode(bytes: Buffer, name: string): ConfigFile {
    const warning = encodingWarning(bytes, name);
    if (warning) this.warnings?.add(warning);
    return { name, text: decodeText(bytes, name) };
  }

  #unreadable(path: string, cause: unknown): Error {
    return new ConfigLocationError(this.nameOf(path), `cannot be read (${messageOf(cause)})`, { cause });
  }
}

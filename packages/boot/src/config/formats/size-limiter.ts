import { ConfigLimitError } from '@vernal/core';
import { MAX_DEPTH, MAX_SIZE, MAX_VALUES } from '@vernal/core/internal';
import type { Lines } from './lines.js';
import type { ConfigEntry } from './property-source-loader.js';

const MAX_KEY_PARTS = 5 * MAX_VALUES;

/** Creates the entries of one file, and throws as soon as they exceed a size limit. */
export class ConfigSizeLimiter {
  #values = 0;
  #keyParts = 0;
  /** A nested key repeats those of its parents, so a file's keys can be far longer than the file. */
  #keyCharacters = 0;

  constructor(private readonly lines: Lines) {}

  /** Counts a value. */
  count(offset: number): void {
    if (++this.#values > MAX_VALUES) throw this.#limitError('has more than 100,000 values', MAX_VALUES, offset);
  }

  /** The entry for a value that starts at an offset. */
  entry(key: string, value: string, offset: number): ConfigEntry {
    this.count(offset);
    if ((this.#keyCharacters += key.length) > MAX_SIZE)
      throw this.#limitError('has more than 8 MB of keys', MAX_SIZE, offset);
    const parts = key.split(/[.[]/, MAX_DEPTH + 1).length;
    if (parts > MAX_DEPTH) throw tooDeep(this.lines, offset);
    if ((this.#keyParts += parts) > MAX_KEY_PARTS) {
      throw this.#limitError('has keys of more than 500,000 parts in all', MAX_KEY_PARTS, offset);
    }
    const { line, column } = this.lines.positionOf(offset);
    return { key, value, line, column };
  }

  #limitError(excess: string, limit: number, offset: number): ConfigLimitError {
    return new ConfigLimitError(this.lines.file.name, excess, limit, this.lines.describe(offset));
  }
}

/** The error for a structure that is nested too deeply. */
export function tooDeep(lines: Lines, offset: number): ConfigLimitError {
  return new ConfigLimitError(lines.file.name, `nests more than ${MAX_DEPTH} deep`, MAX_DEPTH, lines.describe(offset));
}

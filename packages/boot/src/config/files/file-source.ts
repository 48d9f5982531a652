import { Origin, type PropertySource } from '@vernal/core';
import type { ConfigEntry } from '../formats/property-source-loader.js';

/** The values of one document of a config file. Of a repeated key the last counts. */
export class FileSource implements PropertySource {
  readonly #entries = new Map<string, ConfigEntry>();

  constructor(
    readonly name: string,
    private readonly file: string,
    entries: Iterable<ConfigEntry>,
  ) {
    for (const entry of entries) this.#entries.set(entry.key, entry);
  }

  getProperty(key: string): string | undefined {
    return this.#entries.get(key)?.value;
  }

  keys(): Iterable<string> {
    return this.#entries.keys();
  }

  getOrigin(key: string): Origin {
    const { line, column } = this.#entries.get(key) ?? {};
    return new Origin({ source: this.name, file: this.file, line, column });
  }
}

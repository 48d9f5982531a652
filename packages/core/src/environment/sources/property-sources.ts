import { UsageError } from '../../support/errors/vernal-error.js';
import type { PropertySource } from './property-source.js';

/** The sources of an environment, highest precedence first. Adding a source removes any other of the same name. */
export class PropertySources implements Iterable<PropertySource> {
  /** Replaced on every change, so that a running iteration is not affected. */
  #sources: readonly PropertySource[] = [];

  /** @internal */
  get all(): readonly PropertySource[] {
    return this.#sources;
  }

  [Symbol.iterator](): Iterator<PropertySource> {
    return this.#sources[Symbol.iterator]();
  }

  /** The source of that name, if there is one. */
  get(name: string): PropertySource | undefined {
    return this.#sources.find((source) => source.name === name);
  }

  /** Adds a source with the highest precedence. */
  addFirst(source: PropertySource): void {
    this.#insert(0, source);
  }

  /** Adds a source with the lowest precedence. */
  addLast(source: PropertySource): void {
    this.#insert(this.#sources.length, source);
  }

  /** Adds a source just above the one of that name. */
  addBefore(name: string, source: PropertySource): void {
    this.#insert(this.#indexOf(name), source);
  }

  /** Adds a source just below the one of that name. */
  addAfter(name: string, source: PropertySource): void {
    this.#insert(this.#indexOf(name) + 1, source);
  }

  /** Replaces the source of that name. */
  replace(name: string, source: PropertySource): void {
    this.addBefore(name, source);
    if (name !== source.name) this.remove(name);
  }

  /** Removes the source of that name and returns it, if there is one. */
  remove(name: string): PropertySource | undefined {
    const removed = this.get(name);
    this.#sources = this.#sources.filter((source) => source !== removed);
    return removed;
  }

  #insert(index: number, source: PropertySource): void {
    if (typeof source?.name !== 'string' || typeof source.getProperty !== 'function') {
      throw new UsageError('A property source needs a name and getProperty(). Wrap an object in a MapPropertySource.');
    }
    this.#sources = this.#sources
      .toSpliced(index, 0, source)
      .filter((it, at) => at === index || it.name !== source.name);
  }

  #indexOf(name: string): number {
    const index = this.#sources.findIndex((source) => source.name === name);
    if (index >= 0) return index;
    const names = this.#sources.map((source) => source.name).join(', ') || 'none';
    throw new UsageError(`No property source is named "${name}". The sources are: ${names}.`);
  }
}

/** The initializers or the listeners that were given in code. */
export class ExplicitExtensions<T> {
  readonly entries = new Set<T>();
  /** Whether they replace the discovered ones, instead of being added to them. */
  replacesDiscovered = false;

  add(entries: readonly T[]): void {
    for (const entry of entries) this.entries.add(entry);
  }

  replace(entries: readonly T[]): void {
    this.entries.clear();
    this.add(entries);
    this.replacesDiscovered = true;
  }
}

/** The initializers or the listeners that were given in code. */
export class ExplicitExtensions<T> {
  readonly given = new Set<T>();
  /** Whether they stand in place of the discovered ones, rather than beside them. */
  isExclusive = false;

  add(entries: readonly T[]): void {
    for (const entry of entries) this.given.add(entry);
  }

  replace(entries: readonly T[]): void {
    this.given.clear();
    this.add(entries);
    this.isExclusive = true;
  }
}

/** A version as the history table holds it, with dots for underscores, or `undefined` if the text is not one. */
export function parseVersion(text: string): string | undefined {
  return /^\d+([._]\d+)*$/.test(text) ? text.replaceAll('_', '.') : undefined;
}

/** Compares part by part, as numbers of any size. A part that is absent counts as 0, so `1` equals `1.0`. */
export function compareVersions(a: string, b: string): number {
  const [left, right] = [a.split('.'), b.split('.')];
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const difference = BigInt(left[index] ?? 0) - BigInt(right[index] ?? 0);
    if (difference !== 0n) return difference < 0n ? -1 : 1;
  }
  return 0;
}

/** The highest of some versions. */
export function highestVersion(versions: readonly (string | undefined)[]): string | undefined {
  return versions
    .filter((version) => version !== undefined)
    .sort(compareVersions)
    .at(-1);
}

/** A text that two migrations share exactly if they have equal versions, or are repeatable and have one description. */
export function identityOf({ version, description }: { version?: string | undefined; description: string }): string {
  if (version === undefined) return `R ${description}`;
  return `V ${version.replace(/\b0+\B/g, '').replace(/(\.0)+$/, '')}`;
}

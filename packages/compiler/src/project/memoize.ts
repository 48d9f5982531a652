/** The value of a key, which is computed and stored on first use. */
export function memoize<K, V>(values: Map<K, V>, key: K, compute: () => V): V {
  if (!values.has(key)) values.set(key, compute());
  return values.get(key)!;
}

type Path = readonly (string | number)[];

/** Nests values by their paths. A number in a path makes a list. Of two values whose paths clash, the first is kept. */
export function toTree(entries: Iterable<readonly [Path, unknown]>): Record<string, unknown> {
  // No prototype, so that a key such as `__proto__` is an ordinary one.
  const root = Object.create(null) as Record<string, unknown>;
  for (const [path, value] of entries) {
    let node: unknown = root;
    path.forEach((name, index) => {
      if (typeof node !== 'object' || node === null) return;
      const next = path[index + 1];
      const child: unknown = next === undefined ? value : typeof next === 'number' ? [] : Object.create(null);
      node = (node as Record<string, unknown>)[name] ??= child;
    });
  }
  return root;
}

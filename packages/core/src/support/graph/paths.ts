/** The shortest path of at least one step from `start` to a node that passes the test, both ends included. */
export function shortestPath<T>(
  start: T,
  successorsOf: (node: T) => Iterable<T>,
  isGoal: (node: T) => boolean,
): T[] | undefined {
  const cameFrom = new Map<T, T | undefined>([[start, undefined]]);
  for (const node of cameFrom.keys()) {
    for (const successor of successorsOf(node)) {
      if (isGoal(successor)) {
        const path = [successor];
        for (let each: T | undefined = node; each !== undefined; each = cameFrom.get(each)) path.push(each);
        return path.reverse();
      }
      if (!cameFrom.has(successor)) cameFrom.set(successor, node);
    }
  }
  return undefined;
}

/** The roots and every node that they lead to. */
export function reachable<T>(roots: Iterable<T>, successorsOf: (node: T) => Iterable<T>): Set<T> {
  const seen = new Set(roots);
  for (const node of seen) for (const successor of successorsOf(node)) seen.add(successor);
  return seen;
}

/** For each node, those that lead straight to it. */
export function predecessors<T>(nodes: Iterable<T>, successorsOf: (node: T) => Iterable<T>): (node: T) => T[] {
  const edges = new Map<T, T[]>();
  for (const node of nodes) for (const successor of successorsOf(node)) append(edges, successor, node);
  return (node) => edges.get(node) ?? [];
}

/** Adds a value to the list that a map keeps under a key. */
export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

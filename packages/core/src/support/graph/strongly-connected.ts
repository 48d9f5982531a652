/** One node's state. The algorithm's two stacks are linked lists of these, since V8 reallocates an array that often empties. */
interface Visit<T> {
  readonly node: T;
  readonly index: number;
  readonly successors: readonly T[];
  /** The visit that led here. */
  readonly from: Visit<T> | undefined;
  /** The latest earlier visit that had no group when this one began. */
  readonly below: Visit<T> | undefined;
  next: number;
  low: number;
  hasGroup: boolean;
}

/**
 * Groups the nodes that the roots reach into sets that reach each other, by Tarjan's method and without recursion.
 * A group comes after every group that it leads to. Without cycles, each group is one node, in depth-first post-order.
 */
export function stronglyConnected<T>(roots: Iterable<T>, successorsOf: (node: T) => readonly T[]): T[][] {
  const groups: T[][] = [];
  const visits = new Map<T, Visit<T>>();
  let ungrouped: Visit<T> | undefined;

  const enter = (node: T, from: Visit<T> | undefined): Visit<T> => {
    const index = visits.size;
    const successors = successorsOf(node);
    ungrouped = { node, index, successors, from, below: ungrouped, next: 0, low: index, hasGroup: false };
    visits.set(node, ungrouped);
    return ungrouped;
  };

  const leave = (visit: Visit<T>): Visit<T> | undefined => {
    const { from } = visit;
    if (from) from.low = Math.min(from.low, visit.low);
    if (visit.low === visit.index) groups.push(takeGroup(visit));
    return from;
  };

  const takeGroup = (first: Visit<T>): T[] => {
    const later: T[] = [];
    for (let member = ungrouped!; member !== first; member = member.below!) {
      member.hasGroup = true;
      later.push(member.node);
    }
    first.hasGroup = true;
    ungrouped = first.below;
    return later.length > 0 ? [first.node, ...later.reverse()] : [first.node];
  };

  for (const root of roots) {
    let visit = visits.has(root) ? undefined : enter(root, undefined);
    while (visit) {
      if (visit.next === visit.successors.length) {
        visit = leave(visit);
        continue;
      }
      const successor = visit.successors[visit.next++]!;
      const seen = visits.get(successor);
      if (!seen) visit = enter(successor, visit);
      else if (!seen.hasGroup) visit.low = Math.min(visit.low, seen.index);
    }
  }
  return groups;
}
